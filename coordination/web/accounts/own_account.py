"""Each user's own password and second factor."""

from typing import Any

from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp import views as totp
from django.http import HttpResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.services import credentials
from coordination.services.credentials import CredentialEvent
from coordination.web.accounts.sign_in import NEW_PASSWORD_LABELS, OurLook
from coordination.web.pages import Route

_WHICH_CODE = _("Type the code from your authenticator app, or one of your recovery codes.")
_OVERVIEW = reverse_lazy("mfa_index")


class ChangePassword(OurLook, account.PasswordChangeView, Route):
    title = _("Change your password")
    intro = _("This signs you out of every other browser.")
    button = _("Change the password")
    labels = {"oldpassword": _("Present password")} | NEW_PASSWORD_LABELS


class SetPassword(OurLook, account.PasswordSetView, Route):
    """For a user who has so far come in by single sign-on alone."""

    title = _("Choose your password")
    button = _("Set the password")
    labels = NEW_PASSWORD_LABELS


class ConfirmPassword(OurLook, account.ReauthenticateView, Route):
    title = _("Confirm that it is you")
    button = _("Confirm")


class ConfirmCode(OurLook, mfa.ReauthenticateView, Route):
    title = _("Confirm that it is you")
    button = _("Confirm")
    intro = _WHICH_CODE


class SecondStep(mfa.AuthenticateView):
    """Between the password and the desk, so nobody is signed in yet."""

    template_name = "accounts/second_step.html"
    title = _("Two-step sign-in")
    intro = _WHICH_CODE
    button = _("Sign in")


class SecondFactor(mfa.IndexView, Route):
    template_name = "accounts/second_factor.html"
    title = _("Two-step sign-in")
    intro = _("After your password, Borderdesk asks for a code from an authenticator app.")


class TurnOn(OurLook, totp.ActivateTOTPView, Route):
    template_name = "accounts/turn_on.html"
    title = _("Turn on two-step sign-in")
    button = _("Turn on")
    labels = {"code": _("Code that the app now shows")}
    back_url = _OVERVIEW

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        credentials.note(CredentialEvent.SECOND_FACTOR_ON, self.user, by=self.user)
        return response


class TurnOff(OurLook, totp.DeactivateTOTPView, Route):
    title = _("Turn off two-step sign-in")
    intro = _("Your password alone will then open your account.")
    button = _("Turn off")
    back_url = _OVERVIEW

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        credentials.note(CredentialEvent.SECOND_FACTOR_OFF, self.user, by=self.user)
        return response


class RecoveryCodes(codes.ViewRecoveryCodesView, Route):
    template_name = "accounts/recovery_codes.html"
    title = _("Recovery codes")
    intro = _("Each works once, in place of a code from the app. Keep them apart from your phone.")


class DownloadRecoveryCodes(codes.DownloadRecoveryCodesView, Route):
    pass


class NewRecoveryCodes(OurLook, codes.GenerateRecoveryCodesView, Route):
    title = _("Make new recovery codes")
    intro = _("The present ones will stop working.")
    button = _("Make new codes")
    back_url = _OVERVIEW

"""Where django-allauth meets our services."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.services import credentials, sealing

logger = logging.getLogger(__name__)

_WRONG = gettext_lazy("The name or the password is wrong.")
_KEPT_QUIET = {"account/messages/logged_in.txt", "mfa/messages/recovery_codes_generated.txt"}


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": _WRONG,
        "username_password_mismatch": _WRONG,
        "too_many_login_attempts": gettext_lazy("Too many tries. Wait five minutes."),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        credentials.set_password(user, password)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        credentials.mail_forgotten_password_link(user)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return self.get_login_redirect_url(request)

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        return _back_to_sign_in(request, _("This account is deactivated."))

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **more: Any
    ) -> None:
        if message_template not in _KEPT_QUIET:
            super().add_message(request, level, message_template, *args, **more)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **given: str) -> str:
        # allauth's key holds the Host header, whose port a guesser could vary for more tries.
        return given.get("email", given.get("username", "")).lower()


class TwoStepAdapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return sealing.seal(text)

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return sealing.unseal(encrypted_text)
        except sealing.WrongKey:
            message = _(
                "Your second step cannot be checked, because the server's key has changed. "
                "Ask an administrator to turn it off for you."
            )
            raise ImmediateHttpResponse(_back_to_sign_in(self.request, message)) from None


class SingleSignOnAdapter(DefaultSocialAccountAdapter):
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """Matched by address every time and never linked, so a changed address cuts access."""
        vouched = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        vouched += _vouched_for_by_entra(sociallogin.account.extra_data.get("id_token", {}))
        user = User.objects.filter(is_active=True, email__in=vouched).first()
        if user is None:
            message = _("No active account here has an address that your provider confirms.")
            raise ImmediateHttpResponse(_back_to_sign_in(request, message))
        sociallogin.user = user
        sociallogin.state["process"] = "login"

    def on_authentication_error(self, request: HttpRequest, *args: Any, **more: Any) -> None:
        logger.warning("Single sign-on failed: %s", more.get("exception") or more.get("error"))
        message = _("Single sign-on did not succeed. Try again, or use your password.")
        raise ImmediateHttpResponse(_back_to_sign_in(request, message))


def _vouched_for_by_entra(id_token: dict[str, Any]) -> list[str]:
    """Its `xms_edov` stands in the ID token alone, and speaks only of that token's own address."""
    is_verified = str(id_token.get("xms_edov")).lower() in ("true", "1")
    return [str(id_token["email"]).lower()] if is_verified and id_token.get("email") else []


def _back_to_sign_in(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("account_login")

"""Getting in and out: allauth's views in our own pages."""

from typing import Any

from allauth.account import views as allauth
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.helpers import render_authentication_error
from allauth.socialaccount.providers.openid_connect import views as oidc
from csp.decorators import csp_replace
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.generic import View
from django.views.i18n import set_language
from requests import RequestException

from coordination.models.accounts import User
from coordination.services import accounts, direct_mail

NEW_PASSWORD_HELP = _("At least 8 characters. Not a common password, only digits, or your name.")
NEW_PASSWORD_LABELS = {"password1": _("New password"), "password2": _("New password again")}


class OurLook:
    """Shows one of allauth's forms as we show ours: with labels, and without placeholders."""

    template_name = "act.html"
    labels: dict[str, Any] = {}

    def get_form(self, *args: Any) -> Any:
        form = super().get_form(*args)  # type: ignore[misc]
        for name, field in form.fields.items():
            field.label = self.labels.get(name, field.label)
            field.widget.attrs.pop("placeholder", None)
            field.help_text = NEW_PASSWORD_HELP if name == "password1" else ""
        return form


class SignIn(OurLook, allauth.LoginView):
    template_name = "accounts/sign_in.html"
    title = button = _("Sign in")
    labels = {"login": _("E-mail address or user name")}

    def providers(self) -> list[Any]:
        return get_adapter().list_providers(self.request)

    def awaits_first_run(self) -> bool:
        return not User.objects.exists()

    def render_to_response(self, context: dict[str, Any], **options: Any) -> HttpResponse:
        render = super().render_to_response
        if self.providers():
            # Browsers hold a form's redirects to `form-action`, and the provider's are its own.
            render = csp_replace({"form-action": None})(render)
        return render(context, **options)


@login_not_required
def start_single_sign_on(request: HttpRequest, provider_id: str) -> HttpResponse:
    if request.method != "POST":
        return redirect("account_login")
    try:
        return oidc.login(request, provider_id)
    except RequestException as error:  # allauth expects the provider to be up.
        return render_authentication_error(request, provider_id, exception=error)


class ForgottenPassword(OurLook, allauth.PasswordResetView):
    template_name = "accounts/forgotten_password.html"
    title = _("Forgotten password")
    button = _("Send me a link")
    labels = {"email": _("E-mail address")}
    back_url = success_url = reverse_lazy("account_login")

    def has_mail_server(self) -> bool:
        return direct_mail.is_possible()

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        if response.status_code == 302:
            message = _("If an account has that address, a link is on its way to it.")
            messages.success(self.request, message)
        return response


class ChoosePassword(OurLook, allauth.PasswordResetFromKeyView):
    template_name = "accounts/choose_password.html"
    title = _("Choose your password")
    button = _("Set the password")
    labels = NEW_PASSWORD_LABELS
    success_url = reverse_lazy("account_login")


class SignOut(allauth.LogoutView):
    template_name = "act.html"
    title = button = _("Sign out")


@method_decorator(login_not_required, name="dispatch")
class ChooseLanguage(View):
    def post(self, request: HttpRequest) -> HttpResponseBase:
        if isinstance(request.user, User):
            accounts.choose_language(request.user, request.POST.get("language", ""))
        return set_language(request)

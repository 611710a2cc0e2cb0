"""The one-time page on which the first user creates their account and the office."""

from typing import Any

from django import forms
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from coordination.models.office import Contact, Office
from coordination.services import accounts
from coordination.web.accounts.sign_in import NEW_PASSWORD_HELP
from coordination.web.accounts.users import PersonForm, person_from
from coordination.web.forms import SectionedForm
from coordination.web.pages import Act

_NEW_PASSWORD = forms.PasswordInput({"autocomplete": "new-password"}, render_value=True)


class FirstRunForm(PersonForm, SectionedForm):
    password = forms.CharField(
        label=_("Password"), help_text=NEW_PASSWORD_HELP, strip=False, widget=_NEW_PASSWORD
    )
    password_again = forms.CharField(label=_("Password again"), strip=False, widget=_NEW_PASSWORD)
    country = forms.ChoiceField(
        label=_("Home country"),
        choices=[("LVA", _("Latvia")), ("EST", _("Estonia"))],
        widget=forms.RadioSelect,
    )
    office_name = forms.CharField(
        label=_("Name of the office"),
        max_length=300,
        required=False,
        help_text=_("For letters and PDFs. If empty, the name in the Arrangement is used."),
    )
    office_email = forms.EmailField(
        label=_("E-mail address of the office"), max_length=254, help_text=_("Replies come here.")
    )
    partner_email = forms.EmailField(
        label=_("Neighbour's e-mail address"),
        max_length=254,
        help_text=_("Requests for coordination go here."),
    )

    sections = {
        _("Your account"): (*PersonForm.base_fields, "password", "password_again"),
        _("Your office"): ("country", "office_name", "office_email", "partner_email"),
    }

    def clean_password_again(self) -> str:
        if self.cleaned_data["password_again"] != self.data.get("password"):
            raise forms.ValidationError(_("The two passwords differ."))
        return self.cleaned_data["password_again"]


@method_decorator([login_not_required, never_cache, sensitive_post_parameters()], name="dispatch")
class FirstRun(Act):
    role: Any = None  # The link itself is the credential.
    form_class = FirstRunForm
    title = _("Welcome to Borderdesk")
    intro = _("Create your account, which will be the administrator's, and name your office.")
    button = _("Open the desk")
    done = _("The desk is ready. You can add colleagues under Users.")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not accounts.opens_first_run(kwargs["token"]):
            return render(request, "accounts/first_run_closed.html", status=404)
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        if not (office := Office.objects.first()):
            return {}
        partner = Contact.objects.filter(is_addressee=True).exclude(country=office.country).first()
        return {
            "country": office.country,
            "office_name": office.name,
            "office_email": office.email,
            "partner_email": partner.email if partner else "",
        }

    def perform(self, data: dict[str, Any]) -> str:
        user = accounts.complete_first_run(
            person_from(data),
            data["password"],
            country=data["country"],
            office_name=data["office_name"],
            office_email=data["office_email"],
            partner_email=data["partner_email"],
        )
        login(self.request, user)
        return "home"

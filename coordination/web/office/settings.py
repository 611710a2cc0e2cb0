"""The administrator's pages for the office's particulars and its neighbours' contacts."""

from functools import cache, cached_property
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.db.models import QuerySet
from django.forms.models import model_to_dict
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.office import Contact, Office
from coordination.services import contacts, office
from coordination.web.forms import ParagraphField, SectionedForm, UploadField
from coordination.web.pages import Act, Page


class Settings(Page):
    role = Role.ADMINISTRATOR
    template_name = "office/settings.html"
    title = _("Settings")

    def contacts(self) -> QuerySet[Contact]:
        return Contact.objects.all()


class SettingsAct(Act):
    role = Role.ADMINISTRATOR
    back_url = reverse_lazy("office-settings")


@cache
def _time_zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(available_timezones())]


class OfficeForm(forms.Form):
    name = forms.CharField(label=_("Name of the office"), max_length=300)
    address = ParagraphField(label=_("Postal address"), max_length=500, required=False)
    email = forms.EmailField(
        label=_("E-mail address of the office"),
        max_length=254,
        help_text=_("Our letters go out from this address, and replies come to it."),
    )
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=_time_zones,
        help_text=_("Decides when a day ends, for every deadline."),
    )
    signatory_name = forms.CharField(
        label=_("Who signs our letters"),
        max_length=200,
        required=False,
        help_text=_("Any one letter can name someone else."),
    )
    signatory_title = forms.CharField(label=_("Their title"), max_length=200, required=False)
    separate_approver = forms.BooleanField(
        label=_("Whoever prepared a case may not also approve it"), required=False
    )
    requires_two_step = forms.BooleanField(
        label=_("Everyone must use two-step sign-in"),
        required=False,
        help_text=_("Whoever has not turned it on, you included, must do so before anything else."),
    )


class ChangeOffice(SettingsAct):
    form_class = OfficeForm
    title = _("Change the office's particulars")
    done = _("The settings are saved.")

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(Office.current(), list(OfficeForm.base_fields))

    def perform(self, data: dict[str, Any]) -> None:
        office.change_settings(**data, by=self.user)


class PracticeForm(SectionedForm):
    reply_days = forms.IntegerField(label=_("Days for a reply"), min_value=1, max_value=365)
    reminder_days = forms.IntegerField(
        label=_("Days after the reminder"), min_value=1, max_value=365
    )
    tolerated_excess_db = forms.FloatField(
        label=_("Excess that we tolerate (dB)"),
        min_value=0,
        max_value=60,
        help_text=_("A cell that exceeds a level by no more than this is proposed as agreed."),
    )
    greatest_cut_db = forms.FloatField(
        label=_("Greatest cut in e.r.p. that we make a condition (dB)"),
        min_value=0,
        max_value=60,
        help_text=_("A cell that would need more is proposed as refused."),
    )
    sections = {
        _("Requests in a band with no arrangement"): ("reply_days", "reminder_days"),
        _("Proposed answers"): ("tolerated_excess_db", "greatest_cut_db"),
    }


class ChangePractice(SettingsAct):
    form_class = PracticeForm
    title = _("Our own periods and margins")
    intro = _("They are no part of any arrangement. Requests on file keep their periods.")
    done = _("The settings are saved.")

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(Office.current(), list(PracticeForm.base_fields))

    def perform(self, data: dict[str, Any]) -> None:
        office.change_particulars(data, by=self.user)


class LogoForm(forms.Form):
    logo = UploadField(
        label=_("Logo"),
        largest_mb=2,
        help_text=_("PNG or JPEG, up to 2 MB. PDFs that are already issued stay as they are."),
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
    )


class SetLogo(SettingsAct):
    form_class = LogoForm
    title = _("Upload a logo")
    button = _("Upload")
    done = _("The logo is saved.")

    def perform(self, data: dict[str, Any]) -> None:
        _name, content = data["logo"]
        office.set_logo(content, by=self.user)


class RemoveLogo(SettingsAct):
    title = _("Remove the logo")
    intro = _("New PDFs will carry the office's name alone.")
    button = _("Remove")
    done = _("The logo is removed.")

    def perform(self, data: dict[str, Any]) -> None:
        office.remove_logo(by=self.user)


class ContactForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=300)
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    is_addressee = forms.BooleanField(
        label=_("Our letters go to this address"),
        required=False,
        help_text=_("A country has one addressee, so this replaces the present one."),
    )


class NewContactForm(ContactForm):
    country = forms.ChoiceField(label=_("Country"), choices=lambda: contacts.neighbours().items())
    field_order = ["country"]


class AddContact(SettingsAct):
    form_class = NewContactForm
    title = _("Add a contact")
    done = _("The contact is added.")

    def perform(self, data: dict[str, Any]) -> None:
        contacts.add_contact(**data, by=self.user)


class ContactAct(SettingsAct):
    template_name = "office/contact_act.html"

    @cached_property
    def contact(self) -> Contact:
        return get_object_or_404(Contact, pk=self.kwargs["pk"])

    def get_initial(self) -> dict[str, Any]:
        return model_to_dict(self.contact)


class ChangeContact(ContactAct):
    form_class = ContactForm
    title = _("Change this contact")
    done = _("The contact is saved.")

    def perform(self, data: dict[str, Any]) -> None:
        contacts.change_contact(self.contact, **data, by=self.user)


class RemoveContact(ContactAct):
    title = _("Remove this contact")
    intro = _("Mail from this address will then count as a stranger's.")
    button = _("Remove")
    done = _("The contact is removed.")

    def perform(self, data: dict[str, Any]) -> None:
        contacts.remove_contact(self.contact, by=self.user)

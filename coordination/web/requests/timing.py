"""Correcting and extending a request's clock."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.requests import Request
from coordination.rules.faults import Refusal
from coordination.services.requests import annulling, timing
from coordination.web.forms import DayField, ParagraphField
from coordination.web.pages import CaseAct


class OnClock(CaseAct[Request]):
    model = Request

    def check_possible(self) -> None:
        timing.running_clock(self.case)


class ReceiptForm(forms.Form):
    received_on = DayField(label=_("Day on which the asked office received the request"))
    reason = ParagraphField(label=_("How do we know?"))


class SetReceipt(CaseAct[Request]):
    model = Request
    form_class = ReceiptForm
    title = _("Correct or confirm the day of receipt")
    intro = _("This is day 0. Every other date follows from it, and so may a tacit outcome.")
    done = _("The day of receipt is recorded.")

    def check_possible(self) -> None:
        timing.check_approved(self.case)

    def get_initial(self) -> dict[str, Any]:
        return {"received_on": self.case.received_on}

    def perform(self, data: dict[str, Any]) -> None:
        timing.set_receipt(self.case, **data, by=self.user)


class ExtensionForm(forms.Form):
    until = DayField(label=_("New final day"), help_text=_("A reply counts until that midnight."))
    reason = ParagraphField(label=_("When and how did both offices agree?"))


class Extend(OnClock):
    form_class = ExtensionForm
    title = _("Record an agreed extension")
    done = _("The extension is recorded.")

    def perform(self, data: dict[str, Any]) -> None:
        timing.extend(self.case, **data, by=self.user)


class ReminderForm(forms.Form):
    reminded_on = DayField(label=_("Day of the reminder"))


class RecordReminder(OnClock):
    form_class = ReminderForm
    title = _("Record a reminder")
    intro: Any = _("For the neighbour's reminder to us, or one of ours that went by another route.")
    done = _("The reminder is recorded.")

    def perform(self, data: dict[str, Any]) -> None:
        timing.record_reminder(self.case, **data, by=self.user)


class StrikeOutForm(forms.Form):
    number = forms.TypedChoiceField(label=_("Wrong entry"), coerce=int, widget=forms.RadioSelect)
    reason = ParagraphField(label=_("What was wrong?"))


class StrikeOut(OnClock):
    form_class = StrikeOutForm
    title = _("Strike out an extension or reminder")
    intro = _("The clock then runs as if it had never been entered. It stays on the timeline.")
    button = _("Strike it out")
    done = _("The entry is struck out.")

    def check_possible(self) -> None:
        if not timing.strikable(self.case):
            raise Refusal(str(_("Staff have entered no extension or reminder that still stands.")))

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["number"].choices = [
            (each.number, f"{each}: {each.effective_on or each.data['until']}")
            for each in timing.strikable(self.case)
        ]
        return form

    def perform(self, data: dict[str, Any]) -> None:
        timing.strike_out(self.case, **data, by=self.user)


class AnnulmentForm(forms.Form):
    reason = ParagraphField(label=_("What went wrong?"))


class Annul(CaseAct[Request]):
    model = Request
    role = Role.APPROVER
    form_class = AnnulmentForm
    title = _("Annul what is dated in the future")
    intro = _(
        "The request's clock runs on from its day 0. A new decision supersedes any that was "
        "issued, and goes to everyone who was told."
    )
    button = _("Annul")
    done = _("It is annulled.")

    def check_possible(self) -> None:
        annulling.check_misdated(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        annulling.annul(self.case, **data, by=self.user)

"""Saying what a message means for one of its cases. Only this makes it count as read."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from coordination.formats.replies.reader import NoReplyTable
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.inbox import Filing
from coordination.models.requests import Request
from coordination.rules.faults import Refusal
from coordination.services.inbox import reading, reports
from coordination.services.incoming.letters import record_view
from coordination.services.record import writing
from coordination.services.requests.reply_sheets import Answers
from coordination.web.forms import ParagraphField
from coordination.web.inbox.message import OnMessage
from coordination.web.incoming.letters import ViewForm
from coordination.web.pages import CaseAct
from coordination.web.requests.answers import RecordReply
from coordination.web.requests.timing import RecordReminder


class OnFiling(OnMessage):
    @cached_property
    def filing(self) -> Filing:
        return get_object_or_404(Filing, message=self.message, case=self.kwargs["pk"])

    def answers_for(self, request: Request) -> Answers:
        try:
            return reading.answers_in(self.message, request)
        except NoReplyTable:
            return Answers()


class Reply(OnFiling, RecordReply):
    template_name = "inbox/reply.html"
    title = _("Record the reply")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.fill_in(lambda: self.answers_for(self.case))

    def get_initial(self) -> dict[str, Any]:
        return {"dated": self.message.dated}

    def file_reply(self, data: dict[str, Any]) -> Event:
        rulings, dated, uploads = data["rulings"], data["dated"], data["uploads"]
        return reading.record_as_reply(
            self.filing, self.case, rulings, dated, by=self.user, uploads=uploads
        )


class OperatorViewForm(ViewForm):
    consultation: forms.Field = forms.ModelChoiceField(
        None, label=_("Operator"), widget=forms.RadioSelect
    )
    sheet = None  # type: ignore[assignment]
    field_order = ["consultation"]


class OperatorsView(OnFiling, CaseAct[Request]):
    model = Request
    template_name = "inbox/act.html"
    form_class = OperatorViewForm
    title = _("Record an operator's view")
    intro = _("The answers in an attached reply sheet are read, and stand beside the cells.")
    done = _("The operator's view is recorded.")

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        asked = form.fields["consultation"].queryset = self.case.consultations.all()
        own = asked.filter(operator__name=self.sender.name if self.sender else "")
        form.initial = {"consultation": own.first(), "answered_on": self.message.dated}
        return form

    def perform(self, data: dict[str, Any]) -> None:
        found = self.answers_for(self.case)
        with writing():
            record_view(self.case, **data, rulings=found.rulings, by=self.user)
            reading.note_as_read(self.filing, "It is an operator's view.", by=self.user)
        for warning in found.warnings:
            messages.warning(self.request, str(warning))


class Reminder(OnFiling, RecordReminder):
    template_name = "inbox/act.html"
    title = _("Record the neighbour's reminder")
    intro = ""

    def get_initial(self) -> dict[str, Any]:
        return {"reminded_on": self.message.arrived_on}

    def perform(self, data: dict[str, Any]) -> None:
        reading.record_as_reminder(self.filing, self.case, data["reminded_on"], by=self.user)


class NoteForm(forms.Form):
    note = ParagraphField(label=_("What is it?"), required=False)


class NoReply(OnFiling, CaseAct[Case]):
    model = Case
    template_name = "inbox/act.html"
    form_class = NoteForm
    title = _("Mark the message as dealt with")
    intro = _(
        "You confirm, on the record, that it holds no reply that is yet to be recorded. If our "
        "request's final day is over, its cells may then be coordinated tacitly at once."
    )
    button = _("Mark as dealt with")
    done = _("The message is marked as dealt with.")

    def perform(self, data: dict[str, Any]) -> None:
        reading.note_as_read(self.filing, data["note"], by=self.user)


class SentMailField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.sent_on} · {obj.to} · {obj}"


class ReportForm(forms.Form):
    mail = SentMailField(None, label=_("Our message"), widget=forms.RadioSelect)


class Report(OnFiling, CaseAct[Case]):
    model = Case
    template_name = "inbox/act.html"
    form_class = ReportForm
    title = _("Which of our messages did not arrive?")
    intro = _("A bounce of a request stops its clock. A delay holds up tacit coordination.")
    button = _("Record it")
    done = _("The report is recorded.")

    def check_possible(self) -> None:
        if not self.message.is_report:
            raise Refusal(str(_("That message is not a report from a mail server.")))

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["mail"].queryset = reports.reportable_mail(self.case)
        return form

    def perform(self, data: dict[str, Any]) -> None:
        reports.confirm(self.filing, data["mail"], by=self.user)

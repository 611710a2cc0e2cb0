"""Recording a reply, and withdrawing cells."""

from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from coordination.models.cell_lists import WaitingUpload
from coordination.models.events import Event
from coordination.models.requests import Letter, Request
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.services.requests import answers, reply_sheets
from coordination.services.requests.events import RequestEvent
from coordination.web import confirming
from coordination.web.forms import DayField, ParagraphField, UploadField, UploadsField
from coordination.web.letters import WritesLetters
from coordination.web.requests.rulings_form import RulingsForm
from coordination.web.requests.timing import OnClock

READ = "read_sheet"


class ReplyForm(RulingsForm):
    dated = DayField(
        label=_("Date of the reply"),
        help_text=_("This date decides whether the reply is in time, not the day you record it."),
    )
    uploads = UploadsField(label=_("The reply itself"), required=False)
    sheet = UploadField(label=_("Reply sheet"), required=False)

    def other_fields(self) -> list[forms.BoundField]:
        return [each for each in super().other_fields() if each.name != "sheet"]


class RecordReply(OnClock, WritesLetters[Request]):
    template_name = "requests/rulings.html"
    form_class: type[ReplyForm] = ReplyForm
    title = _("Record a reply")
    intro = _("Cells that you leave unanswered stay as they are.")
    button = _("Record the reply")
    # What the form was filled in from, and the uploaded sheet, which waits for the officer's word.
    read: reply_sheets.Answers | None = None
    kept_sheets: Sequence[WaitingUpload] = ()

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if READ not in request.POST:
            return super().post(request, *args, **kwargs)
        sheets = [(each.name or "", each.read()) for each in request.FILES.getlist("sheet")]
        self.kept_sheets = confirming.keep_uploads(request, self.user)
        if not sheets:
            messages.error(request, _("Choose a file."))
        return self.fill_in(lambda: reply_sheets.read(self.case, sheets))

    def fill_in(self, read: Callable[[], reply_sheets.Answers]) -> HttpResponse:
        """Shows the form with a sheet's answers in it, or with the sheet's faults above it."""
        initial, faults = self.get_initial(), tuple[Fault, ...]()
        try:
            self.read = read()
            initial |= RulingsForm.initial_for(self.read.rulings)
        except BadInput as error:
            faults, self.kept_sheets = error.faults, ()
        initial["dated"] = self.request.POST.get("dated") or initial.get("dated")
        if self.purposes:
            self.cover_form = self._cover_form()
        form = self.form_class(initial=initial, cells=self.case.cells_with_evidence())
        return self.render_to_response(self.get_context_data(form=form, faults=faults))

    def kept_keys(self) -> list[Any]:
        if READ in self.request.POST:
            return [each.pk for each in self.kept_sheets]
        return self.request.POST.getlist(confirming.KEPT_UPLOAD)

    @property
    def purposes(self) -> list[str]:  # type: ignore[override]
        return [Letter.OPERATOR if self.case.is_outgoing else Letter.DECISION]

    def get_initial(self) -> dict[str, Any]:
        return {"dated": self.request.GET.get("dated")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"cells": self.case.cells_with_evidence()}

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.kept_on_the_server = ["sheet"] if self.kept_keys() else []
        return form

    def file_reply(self, data: dict[str, Any]) -> Event:
        return answers.record_reply(
            self.case,
            data["rulings"],
            data["dated"],
            by=self.user,
            correction=data.get("correction", ""),
            uploads=data["uploads"],
        )

    def perform(self, data: dict[str, Any]) -> None:
        before = self.rulings()
        data["uploads"] = [*data["uploads"], *filter(None, [data["sheet"]])]
        event = self.file_reply(data)
        # A cover that no decision takes up must not wait for another operator's letter.
        self.are_written_later = self.case.decision_owed_for_id is not None
        if event.kind == RequestEvent.REPLIED_LATE:
            text = _("The reply is dated after the final day. It is filed, and changes nothing.")
            messages.warning(self.request, text)
        elif self.rulings() == before:
            text = _(
                "It is filed, but changes no outcome: the same reply, a later one or a withdrawal "
                "is on record."
            )
            messages.warning(self.request, text)
        else:
            messages.success(self.request, _("The reply is recorded."))

    def rulings(self) -> list[Ruling]:
        return [cell.ruling for cell in self.case.cells.all()]


class CorrectionForm(ReplyForm):
    outcomes = (*REPLIES, Outcome.PENDING)
    correction = ParagraphField(label=_("What was wrong?"))


class CorrectReply(RecordReply):
    form_class = CorrectionForm
    title = _("Correct what was recorded")
    intro = _(
        "What you enter replaces all that was recorded for those cells. The earlier entries stay "
        "on the timeline, and whoever was told of a decision is sent the correction."
    )
    button = _("Record the correction")

    def get_initial(self) -> dict[str, Any]:
        """Most corrections keep the reply's date, and a later one could make it late."""
        days = {each.dated for each in self.rulings() if each.outcome in REPLIES}
        return {"dated": days.pop()} if len(days) == 1 else {}


class CellsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} · {obj.evidence.site_name} · {obj.evidence.operator}"


class WithdrawalForm(forms.Form):
    cells = CellsField(None, label=_("Cells to withdraw"))
    reason = ParagraphField(label=_("Reason, in English"))


class Withdraw(WritesLetters[Request]):
    model = Request
    form_class = WithdrawalForm
    title = _("Withdraw cells")
    intro = _("If our request has reached the neighbour, it is told by e-mail, with the reason.")
    button = _("Withdraw")
    done = _("The cells are withdrawn.")

    @property
    def purposes(self) -> list[str]:  # type: ignore[override]
        return [Letter.WITHDRAWAL] if self.case.is_outgoing and self.case.received_on else []

    def check_possible(self) -> None:
        if self.case.is_closed:
            raise Refusal(str(_("No cell of this request is pending.")))
        answers.check_may_withdraw(self.case, self.user)

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        pending = self.case.cells.filter(outcome=Outcome.PENDING).select_related("evidence")
        form.fields["cells"].queryset = pending
        # A withdrawal cannot be undone, so nothing is ticked unless there is no choice.
        form.fields["cells"].initial = pending if len(pending) == 1 else None
        return form

    def perform(self, data: dict[str, Any]) -> None:
        answers.withdraw(self.case, list(data["cells"]), data["reason"], by=self.user)

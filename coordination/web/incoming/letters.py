"""Acknowledging, asking for data, and consulting operators."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.incoming import Consultation
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.requests import Request
from coordination.services.incoming import letters
from coordination.services.letters import cover_of
from coordination.services.requests import reply_sheets
from coordination.services.requests.timing import running_clock
from coordination.web.forms import AnswerByField, DayField, ParagraphField, UploadField
from coordination.web.letters import SendLetter, WritesLetters
from coordination.web.pages import CaseAct

TIME_TO_GIVE_A_VIEW = AnswerByField.USUAL


class OnIncoming(CaseAct[Request]):
    model = Request

    def check_possible(self) -> None:
        letters.check_answerable(self.case)


class Acknowledge(SendLetter[Request]):
    model = Request
    purpose = letters.ACKNOWLEDGEMENT
    title = _("Acknowledge receipt")
    intro = _("An acknowledgement is no reply: the clock runs on.")


class AskForData(Acknowledge):
    purpose = letters.MORE_DATA
    title = _("Ask for more data")
    intro = _("A question does not stop the clock. If no data comes, refuse before the final day.")

    def perform(self, data: dict[str, Any]) -> None:
        letters.ask_for_data(self.case, self.note, by=self.user)


class ConsultForm(forms.Form):
    operators: forms.Field = forms.ModelMultipleChoiceField(
        None,
        label=_("Operators"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Those with a cell nearby on overlapping frequencies are ticked."),
    )
    answer_by = AnswerByField()


class Consult(OnIncoming, WritesLetters[Request]):
    purposes = [letters.CONSULTATION]
    cover_prefix = None
    form_class = ConsultForm
    title = _("Consult home operators")
    intro = _(
        "Each gets a sheet to fill in, with the neighbour's pending cells and its own cells near "
        "them. None is shown a competitor's."
    )
    button = _("Send the letters")
    done = _("Added to the timeline.")

    def get_initial(self) -> dict[str, Any]:
        last_day = running_clock(self.case).earliest_final_day
        return {
            "operators": letters.concerned_operators(self.case),
            "answer_by": min(timezone.localdate() + TIME_TO_GIVE_A_VIEW, last_day),
        }

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["operators"].queryset = Operator.objects.filter(
            country=Office.current().country
        )
        return form

    def perform(self, data: dict[str, Any]) -> None:
        note = cover_of(letters.CONSULTATION, self.case).note
        letters.consult(self.case, **data, note=note, by=self.user)


class ViewForm(forms.Form):
    answered_on = DayField(label=_("Day of its answer"), initial=timezone.localdate)
    view = ParagraphField(label=_("What does it say?"), required=False)
    sheet = UploadField(label=_("Reply sheet"), required=False)


class RecordView(CaseAct[Request]):
    model = Request
    form_class = ViewForm
    done = _("The operator's view is recorded.")

    @cached_property
    def consultation(self) -> Consultation:
        return get_object_or_404(self.case.consultations, pk=self.kwargs["consultation"])

    def title(self) -> str:
        return _("Record the view of %(operator)s") % {"operator": self.consultation.operator}

    def perform(self, data: dict[str, Any]) -> None:
        uploads = list(filter(None, [data.pop("sheet")]))
        found = reply_sheets.read(self.case, uploads) if uploads else None
        rulings = found.rulings if found else None
        letters.record_view(
            self.case, self.consultation, **data, rulings=rulings, uploads=uploads, by=self.user
        )
        for warning in found.warnings if found else ():
            messages.warning(self.request, str(warning))

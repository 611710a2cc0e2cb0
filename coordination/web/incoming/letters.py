"""Acknowledging, asking for data, and consulting operators."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.incoming import Consultation
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.requests import Request
from coordination.services.incoming import letters
from coordination.services.letters import Preview
from coordination.services.requests.timing import running_clock
from coordination.web.forms import DayField, ParagraphField
from coordination.web.letters import SendLetter
from coordination.web.pages import CaseAct

TIME_TO_GIVE_A_VIEW = timedelta(days=14)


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
    answer_by = DayField(label=_("To answer by"))


class Consult(OnIncoming, SendLetter[Request]):
    purpose = letters.CONSULTATION
    form_class = ConsultForm
    title = _("Consult home operators")
    intro = _(
        "Each gets an e-mail with the neighbour's pending cells and its own cells near them. "
        "None is shown a competitor's."
    )
    button = _("Send the letters")
    done = _("Added to the timeline.")

    def get_initial(self) -> dict[str, Any]:
        last_day = running_clock(self.case).earliest_final_day
        return {
            "operators": letters.concerned_operators(self.case),
            "answer_by": min(timezone.localdate() + TIME_TO_GIVE_A_VIEW, last_day),
        }

    def rehearse(self, data: dict[str, Any]) -> list[Preview]:
        letters.check_consultation(self.case, **data)
        return super().rehearse(data)

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["operators"].queryset = Operator.objects.filter(
            country=Office.current().country
        )
        return form

    def perform(self, data: dict[str, Any]) -> None:
        letters.consult(self.case, **data, note=self.note, by=self.user)


class ViewForm(forms.Form):
    answered_on = DayField(label=_("Day of its answer"), initial=timezone.localdate)
    view = ParagraphField(label=_("What does it say?"))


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
        letters.record_view(self.case, self.consultation, **data, by=self.user)

"""An approver's acts on an operator arrangement."""

from contextlib import suppress
from typing import Any

from django.utils.translation import gettext_lazy as _

from coordination.documents.pdf import PdfUnavailable
from coordination.models.accounts import Role
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.services.operator_arrangements import acts
from coordination.services.operator_arrangements.records import RECORD, issue_consent_records
from coordination.services.paperwork import has_workers
from coordination.web.consents import ConsentForm
from coordination.web.forms import DayField
from coordination.web.letters import SendLetter, WritesLetters
from coordination.web.operators.rights import ReasonForm
from coordination.web.pages import CaseAct


class ApproverAct(CaseAct[OperatorArrangement]):
    model = OperatorArrangement
    role = Role.APPROVER


class AskForConsent(ApproverAct, SendLetter[OperatorArrangement]):
    purpose = acts.ASKING
    title = _("Ask for the neighbour's consent")
    intro = _("Check the letter. Once it is sent, the terms can no longer be changed.")


class RecordAnswer(ApproverAct, WritesLetters[OperatorArrangement]):
    purposes = (RECORD,)
    form_class = ConsentForm
    title = _("Record a consent or refusal")
    intro = _(
        "A record of consent follows as a PDF. The neighbour is sent each one once we have "
        "answered, and our operators are sent the outcome."
    )
    button = _("Record the answer")
    done = _("The answer is on record.")

    def check_possible(self) -> None:
        acts.check_can_answer(self.case)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"terms": self.case.version.terms}

    def get_initial(self) -> dict[str, Any]:
        return {"country": self.request.GET.get("country")}

    def perform(self, data: dict[str, Any]) -> None:
        acts.record_answer(self.case, **data, by=self.user)
        self.are_written_later = has_workers()
        if not self.are_written_later:
            self.write_what_follows()

    def write_what_follows(self) -> None:
        with suppress(PdfUnavailable):  # It stays owed, and the sweep reports why.
            issue_consent_records(self.case)


class Withdraw(ApproverAct, WritesLetters[OperatorArrangement]):
    purposes = (acts.ENDED,)
    form_class = ReasonForm
    title = _("Withdraw the proposal")
    intro = _("This is final. A neighbour that knows of the proposal is sent the reason.")
    button = _("Withdraw it")
    done = _("The proposal is withdrawn.")

    def check_possible(self) -> None:
        acts.check_can_withdraw(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        acts.withdraw(self.case, **data, by=self.user)


class EndForm(ReasonForm):
    last_day = DayField(label=_("Last day"), help_text=_("It is still valid on this day."))
    field_order = ["last_day"]


class End(ApproverAct, WritesLetters[OperatorArrangement]):
    purposes = (acts.ENDED,)
    form_class = EndForm
    title = _("End the arrangement")
    intro = _("The neighbour is sent the date and the reason, and our operators the date.")
    button = _("Record the end")
    done = _("The end is on record.")

    def check_possible(self) -> None:
        acts.check_can_end(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        acts.end(self.case, **data, by=self.user)

"""Operators' own levels (§4.1), and an approver's acts on them."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from ninja import Field, Query, Schema

from coordination.documents.pdf import PdfUnavailable
from coordination.models.consents import Consent
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.validity import Span, Standing
from coordination.services.operator_arrangements import acts
from coordination.services.operator_arrangements.records import issue_consent_records
from coordination.web.api.access import APPROVER, VIEWER, Call, Router
from coordination.web.api.cases import Action, ActionWithFiles, CaseFilters, CaseOut, acting_on
from coordination.web.api.files import FileOut
from coordination.web.api.inputs import Paragraph, Reason, paged

router = Router(tags=["Operator arrangements"])


class ParticipantOut(Schema):
    name: str = Field(validation_alias="operator.name")
    country: str = Field(validation_alias="operator.country")
    low_mhz: float
    high_mhz: float


class ConsentOut(Schema):
    country: str
    given: bool
    decided_on: date


class ArrangementOut(CaseOut):
    title: str
    status: Standing
    valid: Span | None = Field(description="From consents, rights of use and its own term.")
    explanation: list[str]
    low_mhz: float
    high_mhz: float
    area_wkt: str = Field(description="In WGS84; blank where it applies everywhere.")
    border_dbuv_m: float | None
    inner_dbuv_m: float | None
    first_day: date
    last_day: date | None
    participants: list[ParticipantOut]
    consents: list[ConsentOut]
    signed_text: FileOut | None

    @staticmethod
    def resolve_status(arrangement: OperatorArrangement) -> Standing:
        return arrangement.conditions.standing_on(timezone.localdate())

    @staticmethod
    def resolve_valid(arrangement: OperatorArrangement) -> Span | None:
        return arrangement.conditions.span()

    @staticmethod
    def resolve_explanation(arrangement: OperatorArrangement) -> list[str]:
        return arrangement.conditions.explained(timezone.localdate())

    @staticmethod
    def resolve_consents(arrangement: OperatorArrangement) -> list[Consent]:
        return Consent.that_count(arrangement)


class ArrangementFilters(CaseFilters):
    status: Standing | None = Field(None, exclude=True)


class AskIn(Action):
    note: Paragraph = ""


class ConsentIn(ActionWithFiles):
    country: str = Field(max_length=3)
    given: bool
    decided_on: date
    note: Paragraph = Field("", description="Needed for a refusal or a correction.")
    correction: bool = Field(False, description="Strikes out that administration's last entry.")


class ReasonIn(Action):
    reason: Reason


class EndIn(ReasonIn):
    last_day: date = Field(description="It is still valid on this day.")


@router.get("", auth=VIEWER, response=list[ArrangementOut])
@paged
def list_operator_arrangements(
    request: Call, filters: Query[ArrangementFilters]
) -> Sequence[OperatorArrangement] | QuerySet[OperatorArrangement]:
    found = filters.narrow(OperatorArrangement.objects.select_related("signed_text").order_by("pk"))
    if filters.status is None:
        return found
    return [each for each in found if ArrangementOut.resolve_status(each) == filters.status]


@router.get("/{int:id}", auth=VIEWER, response=ArrangementOut)
def get_operator_arrangement(request: Call, id: int) -> OperatorArrangement:
    return get_object_or_404(OperatorArrangement, pk=id)


@router.post("/{int:id}/ask", auth=APPROVER, response=ArrangementOut)
def ask_for_consent(request: Call, id: int, data: AskIn) -> OperatorArrangement:
    """Writes to the neighbour. After that, the terms can no longer be changed."""
    with acting_on(OperatorArrangement, id, data) as case:
        acts.ask_for_consent(case, **data.arguments(), by=request.auth)
    return get_operator_arrangement(request, id)


@router.post("/{int:id}/consent", auth=APPROVER, response=ArrangementOut)
def record_consent(request: Call, id: int, data: ConsentIn) -> OperatorArrangement:
    """Either administration's consent or refusal."""
    with acting_on(OperatorArrangement, id, data) as case:
        acts.record_answer(case, **data.arguments(), by=request.auth)
        with suppress(PdfUnavailable):  # It stays owed, and the sweep reports why.
            issue_consent_records(case)
    return get_operator_arrangement(request, id)


@router.post("/{int:id}/withdraw", auth=APPROVER, response=ArrangementOut)
def withdraw_proposal(request: Call, id: int, data: ReasonIn) -> OperatorArrangement:
    """For one that has never been valid. This is final."""
    with acting_on(OperatorArrangement, id, data) as case:
        acts.withdraw(case, **data.arguments(), by=request.auth)
    return get_operator_arrangement(request, id)


@router.post("/{int:id}/end", auth=APPROVER, response=ArrangementOut)
def end_operator_arrangement(request: Call, id: int, data: EndIn) -> OperatorArrangement:
    with acting_on(OperatorArrangement, id, data) as case:
        acts.end(case, **data.arguments(), by=request.auth)
    return get_operator_arrangement(request, id)

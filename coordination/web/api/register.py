"""The register's cells, and the evidence behind any result."""

from datetime import date, datetime
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Schema
from pydantic import AfterValidator

from coordination.models.evidence import Evidence, Provenance
from coordination.models.operators import OperatorName
from coordination.models.register import RegisteredCell
from coordination.rules.cells import CellData
from coordination.rules.changes import Flag
from coordination.rules.outcomes import Outcome
from coordination.rules.standing import Standing
from coordination.rules.verdict import Verdict
from coordination.rules.versions import VersionState
from coordination.services.register.finding import operator_key, searched, with_pk
from coordination.web.api.access import VIEWER, Call, Router
from coordination.web.api.cell_schemas import Assessed, ResultRow, row_of
from coordination.web.api.inputs import Filters, paged

router = Router(tags=["Register and evidence"])


class CellOut(Assessed):
    id: int
    standing: Standing
    flags: list[Flag]
    needs_request: bool
    suppressed_on: date | None
    holder_name: str = Field(validation_alias="operator", description="The operator's name today.")
    pending_in: str | None = Field(
        None, validation_alias="pending.reference", description="The request that holds it."
    )
    page: str = Field(validation_alias="get_absolute_url")


class CoordinationOut(Schema):
    reference: str
    evidence_id: int
    outcome: Outcome
    outcome_on: date | None
    outcome_text: str
    max_erp_dbw: float | None
    conditions: dict
    state: VersionState
    ended_on: date | None = Field(description="When the asking office gave up the agreement.")


class CellDetail(CellOut):
    coordinations: list[CoordinationOut] = Field(description="Newest first.")


class CellFilters(Filters):
    country: str | None = None
    operator: Annotated[str, AfterValidator(operator_key)] | None = Field(
        None, serialization_alias="operator_key"
    )
    verdict: Verdict | None = None

    def matching(self) -> Q:
        return searched(self.q)


class RegisterFilters(CellFilters):
    cell_id: str | None = None
    standing: Standing | None = None
    needs_request: bool | None = None

    def narrow(self, rows: QuerySet) -> QuerySet:
        """An operator is found by a former name too."""
        if not self.operator:
            return super().narrow(rows)
        formerly = OperatorName.objects.filter(folded_name=self.operator).values("operator")
        named = rows.filter(Q(operator_key=self.operator) | Q(holder__in=formerly))
        return self.model_copy(update={"operator": None}).narrow(named)


class EvidenceOut(Schema):
    id: int
    made_at: datetime
    cell: CellData
    result: ResultRow
    provenance: Provenance
    digest: str
    sealed: dict[str, Any] = Field(
        validation_alias="sealed_content", description="All that the digest covers."
    )
    page: str = Field(validation_alias="get_absolute_url")

    @staticmethod
    def resolve_result(evidence: Evidence) -> dict[str, Any]:
        return row_of(evidence)


@router.get("/cells", auth=VIEWER, response=list[CellOut])
@paged
def list_cells(request: Call, filters: Query[RegisterFilters]) -> QuerySet[RegisteredCell]:
    """Both countries' cells with the data that stand, once for each neighbour."""
    cells = RegisteredCell.objects.prefetch_related("evidence__version", "pending")
    return filters.narrow(cells.order_by("pk"))


@router.get("/cells/{int:id}", auth=VIEWER, response=CellDetail)
def get_cell(request: Call, id: int) -> RegisteredCell:
    return get_object_or_404(with_pk(id))


@router.get("/evidence/{int:id}", auth=VIEWER, response=EvidenceOut)
def get_evidence(request: Call, id: int) -> Evidence:
    return get_object_or_404(Evidence, pk=id)

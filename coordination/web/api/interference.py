"""Cases of harmful interference (§3.4, §3.5), their measurements and their steps."""

from datetime import date

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, File, Form, Query, Schema, UploadedFile
from pydantic import AwareDatetime

from coordination.models.accounts import Role
from coordination.models.complaints import Complaint
from coordination.models.requests import Direction
from coordination.rules.interference import Stage
from coordination.rules.measurements import Sample
from coordination.services.interference import measuring, report, steps
from coordination.services.interference.findings import Comparison, Findings, Row, findings_of
from coordination.web.api.access import APPROVER, OFFICER, VIEWER, Call, Router, check_role
from coordination.web.api.cases import Action, ActionWithFiles, CaseFilters, CaseOut, acting_on
from coordination.web.api.inputs import Paragraph, Reason, paged, read_upload

router = Router(tags=["Interference"])


class ComplaintOut(CaseOut):
    direction: Direction = Field(description="`outgoing` where we suffer the interference.")
    stage: Stage
    subject: str
    their_reference: str
    frequency_mhz: float
    bandwidth_mhz: float
    technology: str
    code: int | None
    reported_on: date | None
    acknowledged_on: date | None
    last_step_on: date


class FindingsOut(Schema):
    readings: int = Field(validation_alias="basis.readings", description="Those that count.")
    points: int = Field(validation_alias="basis.points")
    span_m: float = Field(validation_alias="basis.span_m")
    median_dbuv_m: float | None = Field(validation_alias="basis.median_dbuv_m")
    comparisons: list[Comparison]
    shortfalls: list[str] = Field(description="Why no report can go yet.")
    cautions: list[str]


class ComplaintDetail(ComplaintOut):
    items: dict[str, str] = Field(description="What staff wrote for Appendix 10, by its letters.")
    findings: FindingsOut

    @staticmethod
    def resolve_findings(complaint: Complaint) -> Findings:
        return findings_of(complaint)


class MeasurementOut(Schema):
    number: int
    sample: Sample
    from_border_m: float | None
    why_not_counted: str


class ComplaintFilters(CaseFilters):
    direction: Direction | None = None
    stage: Stage | None = None


class MeasurementIn(Action):
    latitude: float
    longitude: float
    height_m: float
    field_dbuv_m: float
    frequency_mhz: float | None = None
    measured_at: AwareDatetime | None = None


class AcknowledgementIn(ActionWithFiles):
    on: date
    text: Paragraph = ""
    tell: bool = Field(False, description="Write to the neighbour.")


class StepIn(ActionWithFiles):
    on: date
    text: Reason
    tell: bool = Field(False, description="Write to the neighbour. That needs an approver.")

    def check_may_tell(self, request: Call) -> None:
        if self.tell:
            check_role(request.auth, Role.APPROVER)


class ProgressIn(StepIn):
    remedied: bool = False


class ReopeningIn(Action):
    text: Reason


@router.get("", auth=VIEWER, response=list[ComplaintOut])
@paged
def list_interference_cases(request: Call, filters: Query[ComplaintFilters]) -> QuerySet[Complaint]:
    return filters.narrow(Complaint.objects.order_by("pk"))


@router.get("/{int:id}", auth=VIEWER, response=ComplaintDetail)
def get_interference_case(request: Call, id: int) -> Complaint:
    return get_object_or_404(Complaint, pk=id)


@router.get("/{int:id}/measurements", auth=VIEWER, response=list[MeasurementOut])
@paged
def list_measurements(request: Call, id: int) -> list[Row]:
    return findings_of(get_object_or_404(Complaint, pk=id)).rows


@router.post("/{int:id}/measurements", auth=OFFICER, response=ComplaintDetail)
def add_measurement(request: Call, id: int, data: MeasurementIn) -> Complaint:
    with acting_on(Complaint, id, data) as case:
        measuring.add_measurement(case, Sample(**data.arguments()), by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/measurements/file", auth=OFFICER, response=ComplaintDetail)
def load_measurements(
    request: Call, id: int, file: File[UploadedFile], data: Form[Action]
) -> Complaint:
    """Readings that the case already holds are not added again."""
    with acting_on(Complaint, id, data) as case:
        measuring.load_measurements(case, *read_upload(file), by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/report", auth=APPROVER, response=ComplaintDetail)
def send_report(request: Call, id: int, data: Action) -> Complaint:
    """Issues the Appendix 10 report, and mails it to the neighbour."""
    with acting_on(Complaint, id, data) as case:
        report.send_report(case, by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/acknowledge", auth=OFFICER, response=ComplaintDetail)
def acknowledge_report(request: Call, id: int, data: AcknowledgementIn) -> Complaint:
    with acting_on(Complaint, id, data) as case:
        steps.acknowledge(case, **data.arguments(), by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/progress", auth=OFFICER, response=ComplaintDetail)
def record_findings_or_remedy(request: Call, id: int, data: ProgressIn) -> Complaint:
    data.check_may_tell(request)
    with acting_on(Complaint, id, data) as case:
        steps.record_progress(case, **data.arguments(), by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/close", auth=OFFICER, response=ComplaintDetail)
def close_interference_case(request: Call, id: int, data: StepIn) -> Complaint:
    data.check_may_tell(request)
    with acting_on(Complaint, id, data) as case:
        steps.close(case, **data.arguments(), by=request.auth)
    return get_interference_case(request, id)


@router.post("/{int:id}/reopen", auth=OFFICER, response=ComplaintDetail)
def reopen_interference_case(request: Call, id: int, data: ReopeningIn) -> Complaint:
    with acting_on(Complaint, id, data) as case:
        steps.reopen(case, **data.arguments(), by=request.auth)
    return get_interference_case(request, id)

"""Interference cases in both directions, from a draft that falls short to one with the Bureau."""

from collections.abc import Sequence
from datetime import date, timedelta

from django.utils import timezone

from coordination.models.arrangements import ArrangementVersion
from coordination.models.complaints import Complaint
from coordination.models.office import Office
from coordination.rules.measurements import Sample
from coordination.services.assessments import assess
from coordination.services.delivery import deliver_due
from coordination.services.demo.stage import Stage
from coordination.services.interference import measuring, report, steps
from coordination.services.interference.particulars import Particulars, open_complaint
from coordination.services.register.entries import enter
from coordination.services.register.finding import registered_as

SOUTH_OF_VALGA = [
    (57.76965, 26.03918),
    (57.76996, 26.03835),
    (57.77026, 26.03752),
    (57.77088, 26.03587),
]
NORTH_OF_VALKA = [(57.78219, 26.02632), (57.78302, 26.02504), (57.78391, 26.02543)]
NEAR_APE = [(57.55536, 26.67134), (57.55483, 26.6715), (57.55405, 26.66959)]

FROM_VALGA = Particulars(
    subject="Dropped calls in the south of Valka (invented)",
    frequency_mhz=2112.5,
    bandwidth_mhz=5,
    technology="LTE",
    code=491,
    items={
        "c": "5M00W7W",
        "g": "Base station, land mobile service",
        "h": "Bearing 35° from the measuring points",
        "j": "Alfa Mobilais, cell L001-2 (Valka)",
        "k": "2115 MHz",
        "n": "10 MHz",
        "q": "Handsets served by L001-2",
        "s": "Continuous",
        "u": "Co-channel signal; calls drop and throughput halves",
        "x": "Please have the cell's power reduced or its antenna tilted down.",
    },
)


def populate(stage: Stage) -> None:
    with stage.days_ago(125):
        _register(stage, "E001-1", "E001-2", "E001-3", "L001-1", "L001-2", "L002-1", "L002-3")
    _theirs_remedied(stage)
    _ours_referred(stage)
    with stage.days_ago(3):
        unanswered = Particulars(
            subject="Poor throughput near Mõniste (invented)", frequency_mhz=2160, bandwidth_mhz=20
        )
        _open(stage, unanswered, NEAR_APE, [63.5, 61.2, 66.0], received=True)
    with stage.days_ago(1):
        too_few = Particulars(
            subject="Signal from Valga at the Valka market (invented)",
            frequency_mhz=2112.5,
            bandwidth_mhz=5,
        )
        _open(stage, too_few, [NORTH_OF_VALKA[0], (57.7826, 26.02568)], [66.2, 64.9])


def _theirs_remedied(stage: Stage) -> None:
    particulars = Particulars(
        subject="Failed handovers in the north of Valga (invented)",
        their_reference="DEMO-EE-17",
        frequency_mhz=2115,
        bandwidth_mhz=10,
        technology="LTE",
        code=56,
        items={"j": "Delta Mobiil, cell E001-3 (Valga)", "x": "Please find and remove the cause."},
    )
    with stage.days_ago(120):
        case = _open(stage, particulars, NORTH_OF_VALKA, [78.2, 79.5, 77.1], received=True)
        steps.acknowledge(case, on=_today(), tell=True, by=stage.officer)
        deliver_due(case)
    with stage.days_ago(108):
        text = "A storm had raised the antenna of L001-1. Its tilt is restored."
        steps.record_progress(
            case, remedied=True, on=_today(), text=text, tell=True, by=stage.approver
        )
        deliver_due(case)
    with stage.days_ago(101):
        text = "The neighbour confirms that it has ceased."
        steps.close(case, on=_today(), text=text, by=stage.officer)


def _ours_referred(stage: Stage) -> None:
    with stage.days_ago(80):
        case = _open(stage, FROM_VALGA, SOUTH_OF_VALGA, [72.4, 70.9, 71.6, 69.8])
        report.send_report(case, by=stage.approver)
        deliver_due(case)
    with stage.days_ago(77):
        case.refresh_from_db()
        steps.acknowledge(case, on=_today(), by=stage.officer)
    with stage.days_ago(6):
        text = "Ten weeks after our report, the interference is unchanged."
        steps.refer(case, for_action=False, text=text, by=stage.approver)
        deliver_due(case)


def _open(
    stage: Stage,
    particulars: Particulars,
    places: Sequence[tuple[float, float]],
    fields_dbuv_m: Sequence[float],
    *,
    received: bool = False,
) -> Complaint:
    version = ArrangementVersion.objects.earliest("pk")
    received_on = _today() if received else None
    case = open_complaint(version, particulars, received_on=received_on, by=stage.officer)
    moment = timezone.now().replace(second=0, microsecond=0) - timedelta(days=1)
    for (latitude, longitude), field in zip(places, fields_dbuv_m, strict=True):
        moment += timedelta(minutes=10)
        sample = Sample(
            latitude=latitude,
            longitude=longitude,
            height_m=3,
            field_dbuv_m=field,
            measured_at=moment,
        )
        measuring.add_measurement(case, sample, by=stage.officer)
    return case


def _register(stage: Stage, *cell_ids: str) -> None:
    """Those of the suspects that no other scene has put on file."""
    evidence = [found[0] for found in assess(stage.cells(*cell_ids))]
    missing = [each for each, row in zip(evidence, registered_as(evidence), strict=True) if not row]
    enter(missing, by=stage.officer, source="Demo")


def _today() -> date:
    return Office.current().today()

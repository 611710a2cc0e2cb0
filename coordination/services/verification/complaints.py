"""Works an interference case out again from its events: particulars, measurements and stage."""

from collections.abc import Iterator, Sequence

from coordination.models.base import digest_of
from coordination.models.complaints import Complaint
from coordination.models.events import Event
from coordination.rules.interference import Stage
from coordination.services.delivery import MailEvent
from coordination.services.interference.events import ComplaintEvent
from coordination.services.verification.columns import last_of, unstated

_LEADS_TO = {
    ComplaintEvent.REMEDIED: Stage.REMEDIED,
    ComplaintEvent.BUREAU_INFORMED: Stage.REFERRED,
    ComplaintEvent.BUREAU_ASKED: Stage.REFERRED,
    ComplaintEvent.CLOSED: Stage.CLOSED,
}


def discrepancies(complaint: Complaint, events: Sequence[Event]) -> Iterator[str]:
    received = last_of(events, ComplaintEvent.RECEIVED)
    particulars = last_of(
        events, ComplaintEvent.OPENED, ComplaintEvent.RECEIVED, ComplaintEvent.CORRECTED
    )
    if particulars is None:
        yield "no event states its particulars"
        return
    acknowledged = last_of(events, ComplaintEvent.ACKNOWLEDGED)
    stated = particulars.data | {
        "is_outgoing": received is None,
        "acknowledged_on": acknowledged and acknowledged.effective_on,
    }
    yield from unstated(complaint, stated)
    went = (MailEvent.SENT, MailEvent.SENT_BY_HAND)
    days = [None, *(each.effective_on for each in events if each.kind in went)]
    if complaint.reported_on not in ([received.effective_on] if received else days):
        yield f"no event states its reported_on, {complaint.reported_on}"
    if complaint.stage not in _stages(complaint, events):
        yield f"no event states its stage, {complaint.stage}"
    yield from _measurements(complaint, events)


def _stages(complaint: Complaint, events: Sequence[Event]) -> tuple[Stage, ...]:
    """Those that it may be at. Until a step is recorded, the report's fate in the mail decides."""
    stage = None
    for event in events:
        if event.kind == ComplaintEvent.ACKNOWLEDGED:
            stage = stage or Stage.ACKNOWLEDGED
        elif event.kind == ComplaintEvent.INVESTIGATED and stage != Stage.REFERRED:
            stage = Stage.INVESTIGATED
        elif event.kind == ComplaintEvent.REOPENED:
            is_reported = complaint.reported_on and _follows_report(event, events)
            stage = Stage.INVESTIGATED if is_reported else None
        else:
            stage = _LEADS_TO.get(event.kind, stage)  # type: ignore[call-overload]
    if stage:
        return (stage,)
    return (Stage.REPORTED,) if complaint.reported_on else (Stage.DRAFT, Stage.WAITING)


def _follows_report(event: Event, events: Sequence[Event]) -> bool:
    reported = (ComplaintEvent.RECEIVED, MailEvent.SENT, MailEvent.SENT_BY_HAND)
    return any(each.kind in reported and each.number < event.number for each in events)


def _measurements(complaint: Complaint, events: Sequence[Event]) -> Iterator[str]:
    measured = (each for each in events if each.kind == ComplaintEvent.MEASURED)
    stated = [reading for event in measured for reading in event.data["measurements"]]
    rows = list(complaint.measurements.all())
    # Only the keys that each event has, so that a later column does not make a reading differ.
    stored = [
        {key: getattr(row, key) for key in reading}
        for row, reading in zip(rows, stated, strict=False)
    ]
    if len(rows) != len(stated) or digest_of(stored) != digest_of(stated):
        yield "its measurements are not those that its events state"
    for event in (each for each in events if each.kind == ComplaintEvent.STRUCK_OUT):
        struck = [str(row) for row in rows if row.struck_by_id == event.number]
        if not struck or not event.text.endswith("\n" + "\n".join(struck)):
            yield f"the measurements that event {event.number} struck out are not so marked"
    numbers = {each.number for each in events if each.kind == ComplaintEvent.STRUCK_OUT}
    for row in rows:
        if row.struck_by_id and row.struck_by_id not in numbers:
            yield f"no event strikes out its measurement of {row}"

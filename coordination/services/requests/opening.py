"""Making a request: a draft of our own, or the record of one that is already under way."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from textwrap import shorten
from typing import Any

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.requests import Direction, Request, RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.outcomes import Outcome, Status
from coordination.services import assessments, files
from coordination.services.cases import check_not_future, next_reference
from coordination.services.cell_lists.intake import checked_reading
from coordination.services.record import record, writing
from coordination.services.register import standing
from coordination.services.register.finding import search_text
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.history import check_not_pending, earlier_cells
from coordination.services.requests.settling import summarise

MOST_CELLS = 1000
LONGEST_REFERENCE = 80


@dataclass(frozen=True)
class Assessed:
    """A request that is under way, ready to be recorded."""

    evidence: list[Evidence]
    received_on: date
    direction: Direction
    neighbour: str
    version: ArrangementVersion


def draft(evidence: Sequence[Evidence], *, by: User | None) -> Request:
    """A request for home cells, to be checked and then sent."""
    office = Office.current()
    _check_count(evidence)
    for each in evidence:
        if each.country != office.country or each.assessment.prediction is None:
            message = _("%(cell)s is not a home cell within an arrangement's band.")
            raise Refusal(message % {"cell": each.cell_id})
    version = _only_version(evidence)
    assert version
    check_in_force(version)
    with writing():
        request = Request(
            direction=Direction.OUTGOING,
            neighbour=evidence[0].neighbour,
            version=version,
            is_draft=True,
            prepared_by=by,
        )
        _save_new(request, evidence, office.today().year)
        record(RequestEvent.DRAFTED, case=request, by=by, **_contents(evidence))
        standing.follow(request)
    return request


def draft_for_each_arrangement(evidence: Sequence[Evidence], *, by: User | None) -> list[Request]:
    """A request has one neighbour and one clock. Makes all the drafts or none."""
    _check_count(evidence)
    by_version = defaultdict(list)
    for each in evidence:
        by_version[each.version_id].append(each)
    with writing():
        return [draft(part, by=by) for part in by_version.values()]


def open_from_file(
    name: str,
    content: bytes,
    received_on: date,
    *,
    mapping: Mapping[str, str] | None = None,
    **particulars: Any,
) -> tuple[Request, Sequence[Fault]]:
    """`open_under_way` for all of a file's cells. Returns the file's warnings too."""
    assessor = assessments.current_assessor(received_on)
    reading = checked_reading(
        content, name, assessor=assessor, mapping=mapping, allow_incomplete=True
    )
    if others := [row for row in reading.rows if not row.action.carries_data]:
        cause = _("This notice withdraws or suppresses a cell, so it is no part of a request.")
        raise BadInput(row.place(Fault(cause, "t_action")) for row in others)
    request = open_under_way(reading.cells, received_on, uploads=[(name, content)], **particulars)
    return request, reading.warnings


def open_under_way(
    cells: Sequence[CellData], received_on: date, *, neighbour: str = "", **particulars: Any
) -> Request:
    """Record a request whose clock already runs: outgoing if its cells are the home country's."""
    return record_under_way(assess_under_way(cells, received_on, neighbour), **particulars)


def assess_under_way(cells: Sequence[CellData], received_on: date, neighbour: str) -> Assessed:
    """The radio work, which must be done before the transaction begins."""
    home = Office.current().country
    _check_count(cells)
    check_not_future(received_on, "received_on")
    direction, candidates = _parties(cells, home, neighbour, received_on)
    evidence = [
        next((each for each in found if each.version in candidates), found[0])
        for found in assessments.assess(cells, on=received_on)
    ]
    version = _only_version([each for each in evidence if each.version in candidates])
    toward = candidates[0].terms.neighbour_of(home)
    return Assessed(evidence, received_on, direction, toward, version or candidates[0])


def record_under_way(
    assessed: Assessed,
    *,
    by: User | None,
    reference: str = "",
    reminded_on: date | None = None,
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Request:
    evidence, received_on = assessed.evidence, assessed.received_on
    if reminded_on:
        check_reminder_day(reminded_on, received_on)
    with writing():
        request = Request(
            reference=_checked_reference(reference),
            direction=assessed.direction,
            neighbour=assessed.neighbour,
            version=assessed.version,
            prepared_by=by,
        )
        assessments.keep(evidence)
        requested = _save_new(request, evidence, received_on.year)
        stored = [files.store(name, content) for name, content in uploads]
        record(RequestEvent.RECORDED, case=request, by=by, files=stored, **_contents(evidence))
        request.clock_event = record(
            RequestEvent.RECEIVED, case=request, by=by, effective_on=received_on
        )
        if reminded_on:
            record(RequestEvent.REMINDED, case=request, by=by, effective_on=reminded_on)
        request.received_on, request.reminder_sent_on = received_on, reminded_on
        summarise(request, requested)
        # Whatever is overdue is left to the next sweep, which reads the mailbox first.
        request.next_due_on = received_on
        request.save()
        standing.follow(request)
    return request


def check_in_force(version: ArrangementVersion) -> None:
    today = Office.current().today()
    if not ArrangementVersion.objects.in_force(today).filter(pk=version.pk).exists():
        message = _("These cells were judged under %(version)s, no longer in force. Assess again.")
        raise Refusal(message % {"version": version})


def check_reminder_day(reminded_on: date, received_on: date) -> None:
    check_not_future(reminded_on, "reminded_on")
    if reminded_on < received_on:
        message = _("A reminder cannot come before the request was received, on %(date)s.")
        raise Refusal(message % {"date": received_on}, field="reminded_on")


def _check_count(cells: Sequence[object]) -> None:
    if not cells:
        raise Refusal(_("Choose at least one cell."))
    if len(cells) > MOST_CELLS:
        message = _("A request holds at most %(most)d cells, and this one has %(count)d.")
        raise Refusal(message % {"most": MOST_CELLS, "count": len(cells)})


def _checked_reference(given: str) -> str:
    reference = " ".join(given.split())
    if len(reference) > LONGEST_REFERENCE or not reference.isprintable():
        message = _("A reference is plain text of at most %(most)d characters.")
        raise Refusal(message % {"most": LONGEST_REFERENCE}, field="reference")
    if reference and Case.objects.filter(reference__iexact=reference).exists():
        message = _("%(reference)s is already on file.") % {"reference": reference}
        raise Refusal(message, field="reference")
    return reference


def _parties(
    cells: Sequence[CellData], home: str, neighbour: str, day: date
) -> tuple[Direction, list[ArrangementVersion]]:
    """Who asks, and the arrangements in force between the two offices."""
    countries = {cell.country for cell in cells if cell.country}
    if len(countries) > 1:
        message = _("A request holds one country's cells, but these are of %(countries)s.")
        raise Refusal(message % {"countries": ", ".join(sorted(countries))})
    direction = Direction.OUTGOING if countries == {home} else Direction.INCOMING
    wanted = {home, neighbour, *countries} - {""}
    in_force = ArrangementVersion.objects.in_force(day)
    versions = [each for each in in_force if wanted <= set(each.terms.countries)]
    if not versions:
        message = _("No arrangement between %(countries)s was in force on %(date)s.")
        raise Refusal(message % {"countries": ", ".join(sorted(wanted)), "date": day})
    if len({each.terms.neighbour_of(home) for each in versions}) > 1:
        raise Refusal(_("Say which neighbour the request is with."), field="neighbour")
    return direction, versions


def _only_version(evidence: Sequence[Evidence]) -> ArrangementVersion | None:
    if len({each.version_id for each in evidence}) > 1:
        raise Refusal(
            _("These cells fall under different arrangements. Make one request for each.")
        )
    return evidence[0].version if evidence else None


def _save_new(request: Request, evidence: Sequence[Evidence], year: int) -> list[RequestedCell]:
    earlier = earlier_cells(evidence, request.neighbour, set(Outcome) - {Outcome.WITHDRAWN})
    # The neighbour's clock runs whether or not it repeats itself, under a reference of its own.
    if request.is_outgoing or not request.reference:
        check_not_pending(earlier)
    home = Office.current().country
    # "IN" keeps our numbers for the neighbour's requests apart from the neighbour's own.
    prefix = (
        f"{home}-{request.neighbour}-{year}-"
        if request.is_outgoing
        else f"{request.neighbour}-{home}-{year}-IN"
    )
    request.kind, request.status = Case.Kind.REQUEST, Status.DRAFT
    request.reference = request.reference or next_reference(prefix)
    request.search_text = folded(request.reference, *(search_text(each.cell) for each in evidence))
    request.sites = shorten(
        ", ".join(dict.fromkeys(each.site_name for each in evidence)), 60, placeholder=" …"
    )
    request.save()
    request.follows.set({cell.request_id for cell in earlier.values()})
    return RequestedCell.objects.bulk_create(
        RequestedCell(request=request, evidence=each) for each in evidence
    )


def _contents(evidence: Sequence[Evidence]) -> dict:
    return {
        "text": ", ".join(each.cell_id for each in evidence),
        "data": {"evidence": [each.digest for each in evidence]},
    }

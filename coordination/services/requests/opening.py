"""Records a request that was received or sent outside Borderdesk, and applies its notices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from django.db.models import TextChoices
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.formats.reading import Reading
from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cases import Case
from coordination.models.evidence import Evidence
from coordination.models.letters import LONGEST_REFERENCE
from coordination.models.office import Office
from coordination.models.requests import Direction, Hold, Request
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.findings import Finding
from coordination.services import assessments, files
from coordination.services.cases import check_not_future
from coordination.services.intake import checked_reading
from coordination.services.record import record, writing
from coordination.services.register import standing
from coordination.services.requests import earlier_forms, notices
from coordination.services.requests.aiming import Choices, Notice, aim
from coordination.services.requests.drafts import draft, draft_for_each_arrangement
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.history import check_not_recorded
from coordination.services.requests.saving import (
    MOST_CELLS,
    check_count,
    check_in_force,
    contents_of,
    only_version,
    save_new,
)
from coordination.services.requests.settling import summarise

__all__ = [
    "LONGEST_REFERENCE",
    "MOST_CELLS",
    "Assessed",
    "Received",
    "Recorded",
    "assess_notices",
    "assess_under_way",
    "check_in_force",
    "check_reminder_day",
    "draft",
    "draft_for_each_arrangement",
    "open_from_file",
    "open_under_way",
    "record_notices",
    "record_under_way",
]


@dataclass(frozen=True)
class Assessed:
    """A request that is under way, ready to be recorded."""

    evidence: list[Evidence]
    received_on: date
    direction: Direction
    neighbour: str
    # None for our own cells in bands with no arrangement.
    version: ArrangementVersion | None


@dataclass(frozen=True)
class Received:
    """A file's notices, ready to be recorded. `assessed` are those that carry data, if any."""

    notices: Sequence[Notice]
    received_on: date
    neighbour: str
    choices: Choices
    assessed: Assessed | None


class Recorded(NamedTuple):
    request: Request | None
    # Earlier requests whose cells were suppressed or withdrawn.
    concerned: list[Request]
    remarks: list[Fault]


def open_from_file(
    name: str,
    content: bytes,
    received_on: date,
    *,
    mapping: Mapping[str, str] | None = None,
    neighbour: str = "",
    **particulars: Any,
) -> tuple[Request | None, Sequence[Fault]]:
    """Records a file's cells as a request, and applies its other notices as of that day.

    Returns the new request, or else the first that the notices concern. With it come the file's
    warnings, and what each notice did.
    """
    assessor = assessments.current_assessor(received_on)
    reading = checked_reading(
        content, name, assessor=assessor, mapping=mapping, allow_incomplete=True
    )
    countries = {each for terms in assessor.arrangements for each in terms.countries}
    aimed = aim(reading.rows, received_on, _askers(reading) or countries, neighbour=neighbour)
    notices.check_certain(aimed)
    done = record_notices(
        assess_notices(aimed, received_on, neighbour, {}),
        f"By a notice received on {received_on}.",
        uploads=[(name, content)],
        **particulars,
    )
    return next(filter(None, [done.request, *done.concerned]), None), [
        *done.remarks,
        *reading.warnings,
    ]


def assess_notices(
    aimed: Sequence[Notice], received_on: date, neighbour: str, choices: Choices
) -> Received:
    """The radio work, which must be done before the transaction begins."""
    check_not_future(received_on, "received_on")
    cells = [each.row.cell for each in aimed if each.row.action.carries_data]
    assessed = assess_under_way(cells, received_on, neighbour) if cells or not aimed else None
    return Received(aimed, received_on, neighbour, choices, assessed)


def record_notices(
    received: Received,
    source: str,
    *,
    by: User | None,
    reference: str = "",
    reminded_on: date | None = None,
    uploads: Sequence[tuple[str, bytes]] = (),
    suppressed_as: TextChoices = notices.NoticeEvent.SUPPRESSED,
    was_answered: bool = False,
) -> Recorded:
    """Does all that they ask, or nothing. `source` is the reason that the record gives."""
    assessed, day, request = received.assessed, received.received_on, None
    with writing():
        aimed = notices.aim_again(
            received.notices,
            day,
            received.choices,
            assessed.neighbour if assessed else received.neighbour,
        )
        if assessed is None and not any(each.targets for each in aimed):
            raise BadInput(remark for each in aimed for remark in each.remarks)
        notices.remember_names(aimed, by=by)
        if assessed:
            check_not_recorded(assessed.evidence, day, reference)
        concerned = notices.end_cells(
            aimed, day, source, by=by, uploads=uploads, suppressed_as=suppressed_as
        )
        if assessed:
            request = record_under_way(
                assessed,
                by=by,
                reference=reference,
                reminded_on=reminded_on,
                uploads=uploads,
                was_answered=was_answered,
            )
            notices.replace_modified(aimed, request, by=by)
            earlier_forms.replace_by_later_requests(request, by)
            request.refresh_from_db()
    return Recorded(request, concerned, [remark for each in aimed for remark in each.remarks])


def open_under_way(
    cells: Sequence[CellData], received_on: date, *, neighbour: str = "", **particulars: Any
) -> Request:
    """Record a request whose clock already runs: outgoing if its cells are the home country's."""
    return record_under_way(assess_under_way(cells, received_on, neighbour), **particulars)


def assess_under_way(cells: Sequence[CellData], received_on: date, neighbour: str) -> Assessed:
    """The radio work, which must be done before the transaction begins."""
    home = Office.current().country
    check_count(cells)
    check_not_future(received_on, "received_on")
    direction, candidates = _parties(cells, home, neighbour, received_on)
    evidence = [
        next((each for each in found if each.version in candidates), found[0])
        for found in assessments.assess(cells, on=received_on)
    ]
    version = only_version([each for each in evidence if each.version in candidates])
    toward = candidates[0].terms.neighbour_of(home)
    is_outside = all(each.finding is Finding.OUT_OF_BAND for each in evidence)
    if version is None and not (is_outside and direction is Direction.OUTGOING):
        version = candidates[0]
    return Assessed(evidence, received_on, direction, toward, version)


def record_under_way(
    assessed: Assessed,
    *,
    by: User | None,
    reference: str = "",
    reminded_on: date | None = None,
    uploads: Sequence[tuple[str, bytes]] = (),
    was_answered: bool = False,
) -> Request:
    """With `was_answered`, no reminder goes and silence does not count until the reply is in."""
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
        requested = save_new(request, evidence, received_on.year)
        stored = [files.store(name, content) for name, content in uploads]
        contents = contents_of(evidence, request.own_periods)
        record(RequestEvent.RECORDED, case=request, by=by, files=stored, **contents)
        request.clock_event = record(
            RequestEvent.RECEIVED, case=request, by=by, effective_on=received_on
        )
        if reminded_on:
            record(RequestEvent.REMINDED, case=request, by=by, effective_on=reminded_on)
        if was_answered:
            request.hold = Hold.UNENTERED_REPLY
            with translation.override("en"):
                record(RequestEvent.HELD, case=request, by=by, text=str(request.hold.label))
        request.received_on, request.reminder_sent_on = received_on, reminded_on
        summarise(request, requested)
        # Whatever is overdue is left to the next sweep, which reads the mailbox first.
        request.next_due_on = received_on
        request.save()
        standing.follow(request)
    return request


def check_reminder_day(reminded_on: date, received_on: date) -> None:
    check_not_future(reminded_on, "reminded_on")
    if reminded_on < received_on:
        message = _("A reminder cannot come before the request was received, on %(date)s.")
        raise Refusal(message % {"date": received_on}, field="reminded_on")


def _askers(reading: Reading) -> set[str]:
    """Whose cells a notice that names no country is about, as far as its file says."""
    return ({cell.country for cell in reading.cells} - {""}) or ({reading.administration} - {""})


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

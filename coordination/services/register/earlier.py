"""Coordinations that the office settled before Borderdesk. They have no clock and no mail."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from coordination.formats.reading import Reading, Row
from coordination.formats.sheets.settled_columns import SETTLED_COLUMNS
from coordination.formats.spreadsheets import write_xlsx
from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import Coordination
from coordination.radio.assessor import Assessor
from coordination.rules.cells import COLUMNS
from coordination.rules.coverage import arrangements_for
from coordination.rules.faults import Fault, Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.assessments import assess, current_assessor, keep
from coordination.services.cell_lists.intake import absent_column, checked_reading
from coordination.services.files import store
from coordination.services.record import record, writing
from coordination.services.register.entries import enter
from coordination.services.register.finding import registered_as
from coordination.services.register.positions import compare_soon, set_rise, settle
from coordination.services.register.standing import RegisterEvent

# They are assessed while the officer waits.
MOST_ROWS = 5000

_NEEDED = ("outcome", "decided_on", "reference")


class Loaded(NamedTuple):
    added: int
    corrected: int
    known: int
    warnings: Sequence[Fault]


def load_earlier(name: str, content: bytes, *, by: User | None) -> Loaded:
    """A row whose cell and reference are on file corrects that entry, and adds none."""
    assessor = current_assessor()
    reading = checked_reading(
        content,
        name,
        assessor=assessor,
        allow_incomplete=True,
        extra_columns=SETTLED_COLUMNS,
        also_check=lambda reading: _faults(reading, assessor),
    )
    if len(reading.rows) > MOST_ROWS:
        raise Refusal(_("Load at most %(most)d coordinations at a time.") % {"most": MOST_ROWS})
    evidence = [
        next((each for each in found if each.neighbour == row.extras.get("neighbour")), found[0])
        for row, found in zip(reading.rows, assess(reading.cells), strict=True)
    ]
    with writing():
        added, corrected = _store(reading.rows, evidence, name, by)
        if added or corrected:
            counts = {"added": added, "corrected": corrected}
            files = [store(name, content)]
            record(RegisterEvent.EARLIER_LOADED, by=by, text=name, data=counts, files=files)
    return Loaded(added, corrected, len(evidence) - added - corrected, reading.warnings)


def template() -> bytes:
    return write_xlsx(
        [*(each.name for each in SETTLED_COLUMNS), *COLUMNS], [], sheet="Coordinations"
    )


def _store(
    rows: Sequence[Row], evidence: list[Evidence], name: str, by: User | None
) -> tuple[int, int]:
    """The register's own data stand: they say what the cell is now, and the list what it was."""
    pairs = zip(evidence, registered_as(evidence), strict=True)
    enter([each for each, cell in pairs if cell is None], by=by, source=name)
    on_file = {
        (each.registered_id, each.reference): each
        for each in Coordination.objects.filter(requested=None).select_related("evidence")
    }
    changed = []
    for row, each, cell in zip(rows, evidence, registered_as(evidence), strict=True):
        assert cell is not None
        stated = _coordination(row, each)
        earlier = on_file.get((cell.pk, stated.reference))
        if earlier and (earlier.ruling, earlier.evidence.cell) == (stated.ruling, each.cell):
            continue
        stated.pk, stated.registered = earlier.pk if earlier else None, cell
        set_rise(stated, cell.evidence)
        changed.append(stated)
    corrected = sum(each.pk is not None for each in changed)
    keep([each.evidence for each in changed])
    for coordination in changed:
        coordination.save()
    settle(each.registered for each in changed)
    compare_soon()
    return len(changed) - corrected, corrected


def _coordination(row: Row, evidence: Evidence) -> Coordination:
    stated = row.extras
    has_conditions = "conditions" in stated or "max_erp_dbw" in stated
    outcome = stated["outcome"]
    return Coordination(
        evidence=evidence,
        reference=stated["reference"],
        outcome=(
            Outcome.AGREED_WITH_CONDITIONS
            if outcome is Outcome.AGREED and has_conditions
            else outcome
        ).value,
        outcome_on=stated["decided_on"],
        outcome_text=stated.get("conditions", ""),
        max_erp_dbw=None if outcome is Outcome.REFUSED else stated.get("max_erp_dbw"),
    )


def _faults(reading: Reading, assessor: Assessor) -> Iterator[Fault]:
    today = Office.current().today()
    for column in (*_NEEDED, "country"):
        if column not in reading.columns:
            yield absent_column(reading, column)
    for row in reading.rows:
        given = {*row.extras, *row.unreadable, *(["country"] if row.cell.country else [])}
        for column in (*_NEEDED, "country"):
            if column in reading.columns and column not in given:
                yield row.place(Fault(_("This is needed."), column))
        if not row.action.carries_data:
            yield row.place(Fault(_("A coordination needs the cell's data."), "action"))
        if row.extras.get("decided_on", today) > today:
            yield row.place(Fault(_("This date is in the future."), "decided_on"))
        covering = arrangements_for(row.cell, assessor.arrangements)
        neighbours = sorted(each.neighbour_of(row.cell.country) for each in covering)
        if neighbours and row.extras.get("neighbour", ", ".join(neighbours)) not in neighbours:
            cause = _("Say with which neighbour this was settled: %(countries)s.")
            yield row.place(Fault(cause % {"countries": ", ".join(neighbours)}, "neighbour"))

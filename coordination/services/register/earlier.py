"""Coordinations that the office settled before Borderdesk. They have no clock and no mail."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from coordination.rules.cells import COLUMNS, CellData
from coordination.rules.coverage import arrangements_for
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.likeness import may_share_a_site, same_antenna
from coordination.rules.outcomes import Outcome
from coordination.services.assessments import assess, current_assessor, keep
from coordination.services.files import store
from coordination.services.intake import absent_column, checked_reading
from coordination.services.record import record, writing
from coordination.services.register.doubles import suspect
from coordination.services.register.entries import rows_for
from coordination.services.register.matching import is_derived, may_be_one_operator, operator_keys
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
    rows, repeated = _once_each(reading.rows)
    evidence = [
        next((each for each in found if each.neighbour == row.extras.get("neighbour")), found[0])
        for row, found in zip(rows, assess(row.cell for row in rows), strict=True)
    ]
    with writing():
        added, corrected = _store(rows, evidence, name, by)
        if added or corrected:
            counts = {"added": added, "corrected": corrected}
            files = [store(name, content)]
            record(RegisterEvent.EARLIER_LOADED, by=by, text=name, data=counts, files=files)
    known = len(reading.rows) - added - corrected
    return Loaded(added, corrected, known, [*repeated, *reading.warnings])


def template() -> bytes:
    return write_xlsx(
        [*(each.name for each in SETTLED_COLUMNS), *COLUMNS], [], sheet="Coordinations"
    )


def _once_each(rows: Sequence[Row]) -> tuple[list[Row], list[Fault]]:
    """Gives a cell that stands twice one name, and drops a row that only repeats another.

    The reader refuses an ID that is used twice, but not where a row lacks the ID or the operator.
    """
    kept, warnings, faults = [], [], []
    earlier: dict[object, list[tuple[Row, str]]] = defaultdict(list)
    for row, key in zip(rows, operator_keys(row.cell for row in rows), strict=True):
        cell = row.cell
        alike = earlier[cell.country, round(cell.latitude or 0, 2), cell.frequency_mhz]
        same = [each for each, other in alike if _is_same_cell(cell, key, each.cell, other)]
        case = [each for each in same if _case_of(each) == _case_of(row)]
        if case and case[0].extras != row.extras:
            cause = _("Row %(row)d gives this cell another outcome under the same reference.")
            faults.append(row.place(Fault(cause % {"row": case[0].row}, "outcome")))
        elif case:
            cause = _("This repeats row %(row)d, and is counted once.")
            warnings.append(row.place(Fault(cause % {"row": case[0].row})))
        else:
            first = same[0].cell if same else cell
            named = replace(cell, cell_id=first.cell_id, operator=first.operator)
            kept.append(replace(row, cell=named))
            alike.append((kept[-1], key))
    if faults:
        raise BadInput(faults)
    return kept, warnings


def _is_same_cell(cell: CellData, key: str, other: CellData, other_key: str) -> bool:
    if not may_be_one_operator(key, other_key):
        return False
    if cell.cell_id == other.cell_id:
        return may_share_a_site(cell, other)
    return same_antenna(cell, other) and (is_derived(cell.cell_id) or is_derived(other.cell_id))


def _case_of(row: Row) -> tuple[str, str | None]:
    return row.extras["reference"], row.extras.get("neighbour")


def _store(
    rows: Sequence[Row], evidence: list[Evidence], name: str, by: User | None
) -> tuple[int, int]:
    """An operator's own list stands: it says what the cell is now, and this one what it was."""
    cells = rows_for(evidence, by=by, source=name)
    suspect(cells)
    on_file = {
        (each.registered_id, each.reference): each
        for each in Coordination.objects.filter(requested=None).select_related("evidence")
    }
    changed = []
    for row, each, cell in zip(rows, evidence, cells, strict=True):
        stated = _coordination(row, each)
        earlier = on_file.get((cell.pk, stated.reference))
        if earlier and (earlier.ruling, earlier.evidence.cell) == (stated.ruling, each.cell):
            continue
        stated.pk, stated.registered = earlier.pk if earlier else None, cell
        stated.ended_on = earlier.ended_on if earlier else None
        set_rise(stated, cell.evidence)
        changed.append(stated)
    corrected = sum(each.pk is not None for each in changed)
    keep([each.evidence for each in changed])
    for coordination in changed:
        coordination.save()
    settle((each.registered for each in changed), by=by, source=name)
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

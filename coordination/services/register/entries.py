"""Putting cells, and fresh evidence for them, into the register."""

from collections import defaultdict
from collections.abc import Sequence

from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.operators import Operator
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.rules.outcomes import Outcome
from coordination.rules.standing import Standing
from coordination.services.assessments import keep
from coordination.services.record import writing
from coordination.services.register import naming
from coordination.services.register.batches import AT_ONCE, batches
from coordination.services.register.doubles import suspect
from coordination.services.register.matching import operator_key, registered_as, toward
from coordination.services.register.naming import data_digest
from coordination.services.register.positions import compare_soon, load_declared, settle

__all__ = ["Kind", "data_digest", "enter", "enter_again", "repeats", "rows_for"]

Kind = RegisterEntry.Kind


def enter(
    evidence: Sequence[Evidence], *, by: User | None, source: str = ""
) -> list[RegisteredCell]:
    """Takes each piece of evidence, saved or not, as what its operator now declares.

    A cell that the register lacks is added, and a suppressed one restored. Where the register
    already holds the same result, nothing is stored. `source` shows in the cell's history.
    Does no radio work.
    """
    with writing():
        cells = rows_for(evidence, by=by, source=source)
        load_declared(cells)
        news = [pair for pair in zip(cells, evidence, strict=True) if _is_news(*pair)]
        keep([each for cell, each in news if not repeats(each, cell.evidence)])
        _mark_overtaken(news)
        holders = naming.holders_named((each.cell for _cell, each in news), by=by)
        entries = []
        for (cell, each), holder in zip(news, holders, strict=True):
            naming.take_name(cell, holder, each.cell)
            cell.declared = cell.evidence if repeats(each, cell.evidence) else each
            if kind := _kind_of_entry(cell, each):
                naming.describe(cell, cell.declared)
                cell.suppressed_on = None
                entries.append(_entry(cell, kind, source, by))
        RegisterEntry.objects.bulk_create(entries, AT_ONCE)
        settle([cell for cell, _each in news], data_changed=True, by=by, source=source)
        compare_soon()
    return cells


def enter_again(rows: Sequence[RegisteredCell], evidence: Sequence[Evidence], source: str) -> None:
    """Gives the rows fresh results for the data that they hold. Call it inside `writing()`."""
    holding = defaultdict(list)
    for row in rows:
        holding[row.cell].append(row)
    pairs = [(toward(e.neighbour, holding[e.cell]), e) for e in evidence if e.cell in holding]
    differing = [(row, each) for row, each in pairs if row and not repeats(each, row.evidence)]
    keep([each for _row, each in differing])
    for row, each in differing:
        if row.declared_id == row.evidence_id:
            row.declared = each
        naming.describe(row, each)
    entries = [_entry(row, Kind.JUDGED_AGAIN, source, None) for row, _each in differing]
    RegisterEntry.objects.bulk_create(entries, AT_ONCE)
    settle([row for row, _each in differing], data_changed=True)
    # A new arrangement may have given a cell another neighbour.
    enter([each for row, each in pairs if row is None], by=None, source=source)


def rows_for(evidence: Sequence[Evidence], *, by: User | None, source: str) -> list[RegisteredCell]:
    """Each cell's row, added if the register lacks it. The caller settles them, in `writing()`."""
    holders = naming.holders_named((each.cell for each in evidence), by=by)
    found = registered_as(evidence)
    keep([each for each, row in zip(evidence, found, strict=True) if row is None])
    added: dict[tuple[str, ...], RegisteredCell] = {}
    rows = []
    for each, holder, row in zip(evidence, holders, found, strict=True):
        if row is None:
            row = _new(each, holder)
            row = added.setdefault((row.country, row.operator_key, row.cell_id, row.neighbour), row)
        else:
            if holder and row.holder_id is None:
                naming.take_name(row, holder, row.named(each.cell))
            naming.remember_name(row, holder, each.cell)
        rows.append(row)
    new = RegisteredCell.objects.bulk_create(added.values(), AT_ONCE)
    entries = [_entry(row, Kind.ENTERED, source, by) for row in new]
    RegisterEntry.objects.bulk_create(entries, AT_ONCE)
    suspect(new, apart_from=rows)
    return rows


def repeats(evidence: Evidence, earlier: Evidence) -> bool:
    return evidence.version_id == earlier.version_id and evidence.assessment == earlier.assessment


def _new(evidence: Evidence, holder: Operator | None) -> RegisteredCell:
    cell = evidence.cell
    row = RegisteredCell(
        country=cell.country,
        operator=cell.operator,
        operator_key=operator_key(cell.operator),
        cell_id=cell.cell_id,
        neighbour=evidence.neighbour,
        standing=Standing.INCOMPLETE.value,
    )
    if holder:
        naming.give_holder(row, holder)
    naming.describe(row, evidence)
    return row


def _is_news(cell: RegisteredCell, evidence: Evidence) -> bool:
    return bool(cell.suppressed_on) or not (cell.declared and repeats(evidence, cell.declared))


def _mark_overtaken(news: Sequence[tuple[RegisteredCell, Evidence]]) -> None:
    """A pending version is overtaken once its operator's list changes to anything else."""
    changed = {
        cell.pk: each.cell
        for cell, each in news
        if cell.pending_id and each.cell != (cell.declared or cell.evidence).cell
    }
    for pks in batches(list(changed)):
        pending = Coordination.objects.filter(registered__in=pks, outcome=Outcome.PENDING.value)
        for version in pending.select_related("evidence"):
            version.is_overtaken = version.evidence.cell != changed[version.registered_id]
            version.save(update_fields=["is_overtaken"])


def _kind_of_entry(cell: RegisteredCell, evidence: Evidence) -> Kind | None:
    if cell.suppressed_on:
        return Kind.RESTORED
    if cell.cell == evidence.cell:
        return None if repeats(evidence, cell.evidence) else Kind.JUDGED_AGAIN
    change = cell.pending_change
    return None if change and change.evidence.cell == evidence.cell else Kind.CHANGED


def _entry(cell: RegisteredCell, kind: Kind, source: str, by: User | None) -> RegisterEntry:
    return RegisterEntry(
        registered=cell, kind=kind, evidence=cell.evidence, source=source, author=by
    )

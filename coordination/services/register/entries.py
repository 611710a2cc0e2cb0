"""Putting cells, and fresh evidence for them, into the register."""

from collections.abc import Sequence

from coordination.models.accounts import User
from coordination.models.base import digest_of, folded
from coordination.models.evidence import Evidence
from coordination.models.register import RegisteredCell, RegisterEntry
from coordination.rules.cells import COMPARED_ITEMS, CellData
from coordination.rules.standing import Standing
from coordination.services.assessments import keep
from coordination.services.operators import operator_for
from coordination.services.record import writing
from coordination.services.register.batches import AT_ONCE
from coordination.services.register.finding import identity_of, registered_as, search_text
from coordination.services.register.positions import compare_soon, settle

Kind = RegisterEntry.Kind


def enter(
    evidence: Sequence[Evidence], *, by: User | None, source: str = ""
) -> list[RegisteredCell]:
    """Makes each piece of evidence, saved or not, its cell's current one. Does no radio work.

    A cell that the register lacks is added, and a suppressed one restored. Where the register
    already holds the same result, nothing is stored. `source` shows in the cell's history.
    """
    with writing():
        added: dict[tuple[str, ...], RegisteredCell] = {}
        cells, entries = [], []
        for each, cell in zip(evidence, registered_as(evidence), strict=True):
            cell = cell or added.setdefault((*identity_of(each.cell), each.neighbour), _new(each))
            if kind := _kind_of_entry(cell, each):
                entries.append(
                    RegisterEntry(
                        registered=cell, kind=kind, evidence=each, source=source, author=by
                    )
                )
                _describe(cell, each)
            cells.append(cell)
        _store(entries, list(added.values()), by)
    return cells


def repeats(evidence: Evidence, earlier: Evidence) -> bool:
    return evidence.version_id == earlier.version_id and evidence.assessment == earlier.assessment


def data_digest(cell: CellData) -> str:
    """The same for 27 and 27.0, which a form and a file may each give."""
    items = ((k, v) for k, v in cell.to_json().items() if k in COMPARED_ITEMS)
    return digest_of({k: v + 0.0 if isinstance(v, int | float) else v for k, v in items})[:16]


def _new(evidence: Evidence) -> RegisteredCell:
    country, operator_key, cell_id = identity_of(evidence.cell)
    return RegisteredCell(
        country=country,
        operator_key=operator_key,
        cell_id=cell_id,
        neighbour=evidence.neighbour,
        standing=Standing.INCOMPLETE.value,
    )


def _kind_of_entry(cell: RegisteredCell, evidence: Evidence) -> Kind | None:
    if not cell.data_digest:
        return Kind.ENTERED
    if cell.suppressed_on:
        return Kind.RESTORED
    if cell.cell != evidence.cell:
        return Kind.CHANGED
    return None if repeats(evidence, cell.evidence) else Kind.JUDGED_AGAIN


def _describe(row: RegisteredCell, evidence: Evidence) -> None:
    cell = evidence.cell
    for item in RegisteredCell.COPIED_FROM_CELL:
        setattr(row, item, getattr(cell, item))
    row.evidence, row.verdict, row.margin_db = evidence, evidence.verdict, evidence.margin_db
    row.data_digest, row.search_text = data_digest(cell), search_text(cell)
    row.suppressed_on = None


def _store(entries: list[RegisterEntry], added: list[RegisteredCell], by: User | None) -> None:
    keep([entry.evidence for entry in entries])
    RegisteredCell.objects.bulk_create(added, AT_ONCE)
    RegisterEntry.objects.bulk_create(entries, AT_ONCE)
    settle([entry.registered for entry in entries], data_changed=True)
    for country, name in sorted({(cell.country, cell.operator) for cell in added}):
        if country and folded(name):
            operator_for(country, name, by=by)
    compare_soon()

"""Keeps each cell's standing and flags in line with its evidence and its coordinations."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from coordination.models.evidence import Evidence
from coordination.models.register import Coordination, RegisteredCell
from coordination.radio.assessor import Assessor
from coordination.radio.comparison import greatest_rise_db
from coordination.rules.changes import evident_rise_db
from coordination.rules.faults import Refusal
from coordination.rules.standing import Attempt, Position, Standing, position_of
from coordination.services.assessments import assessor_for
from coordination.services.background import enqueue
from coordination.services.record import writing
from coordination.services.register.batches import batches, save_all


def settle(cells: Iterable[RegisteredCell], *, data_changed: bool = False) -> None:
    """Saves the cells with their standing. Call it inside `writing()`.

    A comparison that needs radio work is left owing, for `compare_owed`.
    """
    for batch in batches(list(dict.fromkeys(cells))):
        coordinations = defaultdict(list)
        for each in Coordination.objects.filter(registered__in=batch).select_related("evidence"):
            coordinations[each.registered_id].append(each)
        for cell in batch:
            if data_changed:
                _compare_afresh(cell, coordinations[cell.pk])
            _take_position(cell, coordinations[cell.pk])
        save_all(batch)


def set_rise(coordination: Coordination, now: Evidence) -> None:
    coordination.rise_db = evident_rise_db(coordination.evidence.cell, now.cell)
    coordination.comparison_owed = coordination.rise_db is None


def compare_soon() -> None:
    """Also a step of the sweep, which finds what a lost job left undone."""
    if Coordination.objects.filter(comparison_owed=True).exists():
        enqueue(compare_owed)


def compare_owed(among: Iterable[Any] | None = None) -> None:
    """Predicts both fields of each changed cell. Never call it inside a transaction."""
    owed = Coordination.objects.filter(comparison_owed=True)
    if among is not None:
        owed = owed.filter(registered__in=among)
    while batch := list(owed.select_related("evidence__version", "registered__evidence")[:50]):
        rises = [_rise_db(each.evidence, each.registered.evidence) for each in batch]
        with writing():
            for each, rise_db in zip(batch, rises, strict=True):
                # A list may have changed the cell again meanwhile; it is then still owed.
                unchanged = owed.filter(pk=each.pk, registered__evidence=each.registered.evidence)
                unchanged.update(rise_db=rise_db, comparison_owed=False)
            cells = RegisteredCell.objects.filter(coordinations__in=batch)
            settle(cells.select_related("evidence"))


def _rise_db(requested: Evidence, now: Evidence) -> float | None:
    """Both versions are predicted in one setting, so that only the cell's own change counts."""
    if now.version is None:
        return None
    setting = assessor_for(now).setting
    assessor = Assessor(
        [now.version.terms],
        setting.geography,
        terrain=setting.terrain,
        patterns={**assessor_for(requested).setting.patterns, **setting.patterns},
        surroundings=setting.surroundings,
    )
    try:
        return greatest_rise_db(assessor, requested.cell, now.cell, now.version.terms)
    except Refusal:
        return None


def _compare_afresh(cell: RegisteredCell, coordinations: Sequence[Coordination]) -> None:
    for each in coordinations:
        set_rise(each, cell.evidence)
        each.save(update_fields=["rise_db", "comparison_owed"])


def _take_position(cell: RegisteredCell, coordinations: Sequence[Coordination]) -> None:
    attempts = [Attempt(each.evidence.cell, each.ruling, each.rise_db) for each in coordinations]
    position = position_of(cell.cell, cell.evidence.assessment.judgement, attempts)
    if cell.suppressed_on:
        position = Position(Standing.SUPPRESSED, basis=position.basis)
    cell.standing = position.standing.value
    cell.flag_codes = " ".join(position.flags)
    cell.needs_request = position.needs_request
    cell.basis = None if position.basis is None else coordinations[position.basis]

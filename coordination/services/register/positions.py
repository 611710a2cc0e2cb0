"""Recomputes registered cells' data, standing and flags from their lists and requests."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Case, F, TextField, When, prefetch_related_objects
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast

from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.radio.assessor import Assessor
from coordination.radio.comparison import greatest_rise_db
from coordination.rules.changes import Flag, evident_rise_db
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.rules.standing import Attempt, Position, Standing
from coordination.rules.versions import position_among, version_shown
from coordination.services.assessments import assessor_for
from coordination.services.background import enqueue
from coordination.services.record import writing
from coordination.services.register import naming
from coordination.services.register.batches import batches, save_all

# By day 0, since staff may enter a change before the request that it changed. What has not been
# received yet leads, and coordinations from before Borderdesk come last.
_NEWEST_FIRST = (
    Case(When(requested=None, then=1), default=0),
    F("requested__request__received_on").desc(nulls_first=True),
    *("-requested_id", "-outcome_on", "-pk"),
)


def settle(
    cells: Iterable[RegisteredCell],
    *,
    data_changed: bool = False,
    by: User | None = None,
    source: str = "",
) -> None:
    """Saves the cells with the data that stand, and their standing. Call it inside `writing()`.

    A comparison that needs radio work is left owing, for `compare_owed`. Where other data come
    to stand, the cell's history says so, with `by` and `source`.
    """
    for batch in batches(list(dict.fromkeys(cells))):
        load_declared(batch)
        coordinations = defaultdict(list)
        versions = Coordination.objects.filter(registered__in=batch).order_by(*_NEWEST_FIRST)
        for each in versions.select_related("evidence"):
            coordinations[each.registered_id].append(each)
        entries = []
        for cell in batch:
            moved = _show_what_stands(cell, coordinations[cell.pk], by)
            if moved:
                entry = RegisterEntry(registered=cell, evidence=cell.evidence, author=by)
                entry.kind, entry.source = RegisterEntry.Kind.CHANGED, source
                entries.append(entry)
            if moved or data_changed:
                _compare_afresh(cell, coordinations[cell.pk])
            _take_position(cell, coordinations[cell.pk])
        RegisterEntry.objects.bulk_create(entries)
        save_all(batch)


def load_declared(cells: Sequence[RegisteredCell]) -> None:
    """Mostly it is the cell's own evidence, which is large and need not be read twice."""
    for cell in cells:
        if cell.declared_id == cell.evidence_id:
            cell.declared = cell.evidence
    for batch in batches([cell for cell in cells if cell.declared_id]):
        prefetch_related_objects(batch, "declared")


def set_rise(coordination: Coordination, now: Evidence) -> None:
    coordination.rise_db = evident_rise_db(coordination.compared_with(now.cell), now.cell)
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
        rises = [_rise_db(each, each.registered.evidence) for each in batch]
        with writing():
            for each, rise_db in zip(batch, rises, strict=True):
                # A list may have changed the cell again meanwhile; it is then still owed.
                unchanged = owed.filter(pk=each.pk, registered__evidence=each.registered.evidence)
                unchanged.update(rise_db=rise_db, comparison_owed=False)
            cells = RegisteredCell.objects.filter(coordinations__in=batch)
            settle(cells.select_related("evidence"))


def flag_ended_agreements() -> None:
    """A step of the sweep: an agreement's last day passes without any act."""
    until = Cast(KeyTextTransform("until", "basis__conditions"), TextField())
    ended = RegisteredCell.objects.alias(until=until).filter(
        standing=Standing.COORDINATED_WITH_CONDITIONS.value,
        until__lt=Office.current().today().isoformat(),
    )
    unflagged = ended.exclude(flag_codes__contains=Flag.AGREEMENT_ENDED.value)
    if unflagged.exists():
        with writing():
            settle(unflagged.select_related("evidence"))


def _rise_db(version: Coordination, now: Evidence) -> float | None:
    """Both versions are predicted in one setting, so that only the cell's own change counts."""
    requested, before = version.evidence, version.compared_with(now.cell)
    if (evident := evident_rise_db(before, now.cell)) is not None:
        return evident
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
        return greatest_rise_db(assessor, before, now.cell, now.version.terms)
    except Refusal:
        return None


def _compare_afresh(cell: RegisteredCell, coordinations: Sequence[Coordination]) -> None:
    for each in coordinations:
        set_rise(each, cell.evidence)
        each.save(update_fields=["rise_db", "comparison_owed"])


def _show_what_stands(
    cell: RegisteredCell, coordinations: Sequence[Coordination], by: User | None
) -> bool:
    """Returns whether the cell's data changed."""
    at = version_shown(cell.declared.cell if cell.declared else None, _attempts(coordinations))
    stands = cell.declared if at is None else coordinations[at].evidence
    if stands is None or stands.cell == cell.cell:
        return False
    in_use = [each.evidence for each in coordinations if each.outcome == Outcome.PENDING]
    # Going back to agreed data does not take away the ID by which its operator knows the cell.
    if cell.cell_id not in [each.cell_id for each in (*in_use, cell.declared) if each]:
        (holder,) = naming.holders_named([stands.cell], by=by)
        naming.take_name(cell, holder, stands.cell)
    naming.describe(cell, stands)
    if stands.provenance.judged_on != Office.current().today().isoformat():
        cell.judging_owed = "Another version stands"
    return True


def _take_position(cell: RegisteredCell, coordinations: Sequence[Coordination]) -> None:
    attempts, judgement = _attempts(coordinations), cell.evidence.assessment.judgement
    kept = [at for at, each in enumerate(attempts) if not each.is_spent(judgement.verdict)]
    # A cell that once had an agreement is more than a withdrawn request.
    is_declared = bool(cell.declared) or len(kept) < len(attempts)
    position = position_among(
        cell.cell, judgement, [attempts[at] for at in kept], is_declared=is_declared
    )
    if cell.suppressed_on:
        position = Position(Standing.SUPPRESSED, basis=position.basis)
    cell.standing = position.standing.value
    cell.flag_codes = " ".join(position.flags)
    cell.needs_request = position.needs_request
    cell.basis = None if position.basis is None else coordinations[kept[position.basis]]
    cell.pending = next((each for each in coordinations if each.outcome == Outcome.PENDING), None)


def _attempts(coordinations: Sequence[Coordination]) -> list[Attempt]:
    return [
        Attempt(c.evidence.cell, c.ruling_in_effect, c.rise_db, _has_ended(c))
        for c in coordinations
    ]


def _has_ended(version: Coordination) -> bool:
    return bool(version.conditions) and version.ruling.conditions.has_ended(
        Office.current().today()
    )

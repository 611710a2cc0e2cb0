"""Merges two cells, or two operators, that staff know to be the same.

Evidence, events and issued letters keep the names that they were sealed with.
"""

from collections.abc import Iterable

from django.db.models import Model, Q, QuerySet
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.incoming import Consultation
from coordination.models.operators import Operator
from coordination.models.register import CellName, PossibleDouble, RegisteredCell, RegisterEntry
from coordination.rules.faults import Refusal
from coordination.services.operators import directory
from coordination.services.record import record, writing
from coordination.services.register import naming
from coordination.services.register.doubles import open_cell_pairs
from coordination.services.register.judging import judge_later
from coordination.services.register.positions import compare_soon, settle
from coordination.services.register.standing import RegisterEvent


def merge_cells(one: RegisteredCell, other: RegisteredCell, *, by: User) -> RegisteredCell:
    """The earlier row takes in the other's versions and history, and the later one's name."""
    with writing():
        rows = RegisteredCell.objects.filter(pk__in=[one.pk, other.pk]).order_by("pk")
        if len(rows) != 2:
            raise Refusal(_("These cells have already been merged."))
        kept, double = rows
        neighbours = {kept.neighbour, double.neighbour} - {""}
        if kept.country != double.country or len(neighbours) > 1:
            raise Refusal(_("Only cells of one country, toward one neighbour, can be merged."))
        text = f"{_described(kept)} and {_described(double)}"
        _take_in(kept, double, by)
        record(RegisterEvent.MERGED, by=by, text=text, data={"url": kept.get_absolute_url()})
        compare_soon()
    return kept


def merge_pairs(pairs: Iterable[PossibleDouble], *, by: User) -> int:
    """Returns how many were merged: one merge may settle or re-point the pairs after it."""
    merged = 0
    with writing():
        for pk in [pair.pk for pair in pairs]:
            if pair := open_cell_pairs().filter(pk=pk).first():
                merge_cells(pair.earlier, pair.later, by=by)
                merged += 1
    return merged


def tell_apart(pairs: QuerySet[PossibleDouble], *, by: User) -> int:
    with writing():
        answered = list(pairs.filter(are_distinct=False).select_related("earlier", "later"))
        if answered:
            pairs.update(are_distinct=True)
            lines = (f"{_described(p.earlier)} and {_described(p.later)}" for p in answered)
            record(RegisterEvent.TOLD_APART, by=by, text="\n".join(lines))
    return len(answered)


def merge_operators(kept: Operator, double: Operator, *, by: User) -> None:
    """The double's name becomes a spelling, and two cells with one ID become one."""
    with writing():
        if Operator.objects.filter(pk__in=[kept.pk, double.pk], country=kept.country).count() != 2:
            raise Refusal(_("Choose another operator of the same country."), field="double")
        kept.refresh_from_db()
        own = {(cell.cell_id, cell.neighbour): cell for cell in kept.cells.all()}
        for cell in double.cells.all():
            if twin := own.get((cell.cell_id, cell.neighbour)):
                older, newer = sorted((twin, cell), key=lambda each: each.pk)
                _take_in(older, newer, by)
        _join_consultations(kept, double)
        _repoint(double, kept)
        directory.take_in(kept, double, by=by)
        if kept.participations.exists():
            judge_later(RegisteredCell.objects.current().filter(holder=kept), "Operators merged")
        compare_soon()


def _take_in(kept: RegisteredCell, double: RegisteredCell, by: User) -> None:
    holder, cell, source = double.holder, double.named(double.cell), _described(double)
    newer = max(kept, double, key=lambda each: (not each.suppressed_on, each.evidence_id))
    declared = [each.declared for each in (kept, double) if each.declared]
    kept.declared = max(declared, key=lambda each: each.pk, default=None)
    kept.suppressed_on, kept.neighbour = newer.suppressed_on, kept.neighbour or double.neighbour
    _repoint_doubts(double, kept)
    _repoint(double, kept)
    kept.reassessments.add(*double.reassessments.all())
    CellName.objects.create(
        registered=kept,
        holder=holder,
        cell_id=cell.cell_id,
        latitude=cell.latitude,
        longitude=cell.longitude,
        merged_pk=double.pk,
    )
    double.delete()
    naming.take_name(kept, holder, cell)
    naming.describe(kept, newer.evidence)
    RegisterEntry.objects.create(
        registered=kept,
        kind=RegisterEntry.Kind.MERGED,
        evidence=kept.evidence,
        source=source,
        author=by,
    )
    settle([kept], data_changed=True, by=by)


def _repoint(double: Model, kept: Model) -> None:
    """Every foreign key to the double, so that a table added later is not forgotten."""
    for relation in double._meta.get_fields(include_hidden=True):
        if relation.one_to_many and not relation.related_model._meta.auto_created:  # type: ignore[union-attr]
            name = relation.field.name  # type: ignore[union-attr]
            # A plain QuerySet: a line of history may not be edited, but it follows its cell.
            rows: QuerySet = QuerySet(relation.related_model)
            rows.filter(**{name: double}).update(**{name: kept})


def _repoint_doubts(double: RegisteredCell, kept: RegisteredCell) -> None:
    for pair in PossibleDouble.objects.filter(Q(earlier=double) | Q(later=double)):
        ends = {kept.pk, pair.earlier_id, pair.later_id} - {double.pk}
        pair.earlier_id, pair.later_id = min(ends), max(ends)
        known = PossibleDouble.objects.filter(earlier=min(ends), later=max(ends))
        if len(ends) == 1 or known.exists():
            pair.delete()
        else:
            pair.save()


def _join_consultations(kept: Operator, double: Operator) -> None:
    """An operator is consulted once on a request. The timeline keeps both letters."""
    own = {each.request_id: each for each in Consultation.objects.filter(operator=kept)}
    for other in Consultation.objects.filter(operator=double, request__in=list(own)):
        stays = own[other.request_id]
        stays.view = "\n".join(filter(None, (stays.view, other.view)))
        stays.answered_on = stays.answered_on or other.answered_on
        stays.save()
        other.delete()


def _described(cell: RegisteredCell) -> str:
    return f"{cell.cell_id} ({cell.operator or 'no operator'})"

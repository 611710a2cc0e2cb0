"""A list's results, set beside the register."""

from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell
from coordination.rules.changes import Change, Flag, changed_items
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.rules.verdict import Verdict
from coordination.services.assessments import keep
from coordination.services.operators import rights_warnings
from coordination.services.record import writing
from coordination.services.register.batches import AT_ONCE
from coordination.services.register.entries import data_digest, enter, repeats
from coordination.services.register.finding import operator_key, registered_as, search_text
from coordination.services.register.standing import suppress_cells


def store_results(cell_list: CellList, assessed: Mapping[int, list[Evidence]]) -> None:
    """`assessed` is by position in the list. Call it inside `writing()`."""
    positions = [at for at, toward in assessed.items() for _each in toward]
    evidence = [each for toward in assessed.values() for each in toward]
    outside_rights = rights_warnings(each.cell for each in evidence)
    listed = [
        _listed(each, row, cell_list=cell_list, position=at, was_outside_rights=bool(warning))
        for each, row, at, warning in zip(
            evidence, registered_as(evidence), positions, outside_rights, strict=True
        )
    ]
    keep([each.evidence for each in listed])
    if not cell_list.is_trial:
        _enter(listed, cell_list)
    ListedCell.objects.bulk_create(listed, AT_ONCE)


def to_request(cell_list: CellList, among: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    """The list's home cells that need coordination, and that no request or agreement covers."""
    as_registered = Q(registered__data_digest=F("data_digest"))
    owed = as_registered & Q(registered__needs_request=True)
    if cell_list.is_trial:
        requested = Coordination.objects.filter(evidence=OuterRef("evidence"))
        untried = ~Q(Exists(requested.exclude(outcome=Outcome.WITHDRAWN.value)))
        owed |= (Q(registered=None) | ~as_registered) & untried
    return among.filter(owed, country=Office.current().country, verdict=Verdict.COORDINATE.value)


def counts(cells: QuerySet[ListedCell]) -> dict[str, int]:
    """By verdict, by change and by warning."""
    groups = {
        **{each.value: Q(verdict=each.value) for each in Verdict},
        **{each.value: Q(change=each.value) for each in Change},
        **WARNINGS,
    }
    return cells.aggregate(
        all=Count("pk"), **{name: Count("pk", filter=group) for name, group in groups.items()}
    )


WARNINGS = {
    "flagged": Q(registered__data_digest=F("data_digest"))
    & ~Q(registered__flag_codes__in=("", Flag.CODE_NOT_ALLOWED.value)),
    "wrong_code": Q(code_allowed=False),
    "outside_rights": Q(was_outside_rights=True),
}


def gone(cell_list: CellList) -> QuerySet[RegisteredCell]:
    """Current cells of the list's operators that neither it nor any later list holds.

    A list may be only part of a network, so nothing follows from this until a person says so.
    """
    if not (cell_list.file_id and cell_list.is_finished and cell_list.operators):
        return RegisteredCell.objects.none()
    its_operators = Q()
    for country, pairs in groupby(cell_list.operators, itemgetter(0)):
        keys = [operator_key(name) for _country, name in pairs]
        its_operators |= Q(country=country, operator_key__in=keys)
    since = Q(cell_list=cell_list) | Q(cell_list__gt=cell_list, cell_list__is_trial=False)
    listed = ListedCell.objects.filter(since, registered=OuterRef("pk"))
    return RegisteredCell.objects.current().filter(
        its_operators, ~Exists(listed), entered_at__lt=cell_list.created_at
    )


def suppress_gone(cell_list: CellList, *, by: User | None) -> int:
    if cell_list.is_trial:
        raise Refusal(_("A trial list changes nothing in the register."))
    with writing():
        cells = list(gone(cell_list).select_related("evidence"))
        suppress_cells(cells, by=by, source=f"Gone from {cell_list.name}")
    return len(cells)


def _listed(evidence: Evidence, row: RegisteredCell | None, **items: Any) -> ListedCell:
    cell = evidence.cell
    listed = ListedCell(
        evidence=row.evidence if row and repeats(evidence, row.evidence) else evidence,
        registered=row,
        change=Change.NEW.value,
        country=cell.country,
        operator_key=operator_key(cell.operator),
        verdict=evidence.verdict,
        margin_db=evidence.margin_db,
        code_allowed=evidence.assessment.judgement.code_allowed,
        data_digest=data_digest(cell),
        search_text=search_text(cell),
        **items,
    )
    if row and not row.suppressed_on:
        listed.changed_items = changed_items(row.cell, cell)
        listed.change = (Change.CHANGED if listed.changed_items else Change.UNCHANGED).value
    return listed


def _enter(listed: list[ListedCell], cell_list: CellList) -> None:
    """A chunk that comes late must not undo what a newer list has said."""
    newer = ListedCell.objects.filter(
        cell_list__gt=cell_list,
        cell_list__is_trial=False,
        registered__in=[each.registered for each in listed if each.registered],
    )
    overtaken = set(newer.values_list("registered", flat=True))
    latest = [each for each in listed if each.registered_id not in overtaken]
    rows = enter([each.evidence for each in latest], by=cell_list.author, source=cell_list.name)
    for each, row in zip(latest, rows, strict=True):
        each.registered = row

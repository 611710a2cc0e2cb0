"""Enters a list's assessed cells in the register, and marks each as new, changed or unchanged."""

from collections.abc import Mapping, Sequence
from functools import cache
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
from coordination.rules.findings import finding_of
from coordination.rules.masts import Masts, band_name
from coordination.rules.outcomes import Outcome
from coordination.rules.supplements import lacking
from coordination.rules.verdict import Verdict
from coordination.services.assessments import keep
from coordination.services.operators import rights_warnings
from coordination.services.record import writing
from coordination.services.register.batches import AT_ONCE
from coordination.services.register.entries import data_digest, enter, repeats
from coordination.services.register.finding import (
    operator_key,
    present_key,
    registered_as,
    search_text,
)
from coordination.services.register.standing import suppress_cells

LISTS_LOOKED_BACK = 200
# While a change to an agreed cell is pending, the register keeps the agreed data.
AS_PENDING = Q(registered__declared=F("evidence"), registered__pending__isnull=False)


def store_results(cell_list: CellList, assessed: Mapping[int, list[Evidence]]) -> None:
    """`assessed` is by position in the list, and replaces what stood there. Call in `writing()`."""
    positions = [at for at, toward in assessed.items() for _each in toward]
    evidence = [each for toward in assessed.values() for each in toward]
    outside_rights = rights_warnings(each.cell for each in evidence)
    masts = _masts_so_far(cell_list, evidence)
    listed = [
        _listed(
            each,
            row,
            cell_list=cell_list,
            position=at,
            was_outside_rights=bool(warning),
            mast=masts.key_of(each.cell),
        )
        for each, row, at, warning in zip(
            evidence, registered_as(evidence), positions, outside_rights, strict=True
        )
    ]
    keep([each.evidence for each in listed])
    current = _replace_earlier(listed, cell_list)
    if not cell_list.is_trial:
        _enter(current, cell_list)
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


def by_progress(
    cell_list: CellList, among: QuerySet[ListedCell]
) -> dict[str, QuerySet[ListedCell]]:
    """The cells that need coordination, each under what has become of it since the list came."""
    needy = among.filter(verdict=Verdict.COORDINATE.value)
    home = Office.current().country
    owed = to_request(cell_list, among)
    rest = needy.filter(country=home).exclude(pk__in=owed.values("pk"))
    asked = (Q(registered__data_digest=F("data_digest")) | AS_PENDING) & Q(
        registered__basis__isnull=False, registered__suppressed_on=None
    )
    return {
        "to_request": owed,
        "requested": rest.filter(asked),
        "superseded": rest.exclude(asked),
        "abroad": needy.exclude(country=home),
    }


WARNINGS = {
    "flagged": Q(registered__data_digest=F("data_digest"))
    & ~Q(registered__flag_codes__in=("", Flag.CODE_NOT_ALLOWED.value)),
    "wrong_code": Q(code_allowed=False),
    "outside_rights": Q(was_outside_rights=True),
    # "Out of band" already says that no border was assessed.
    "unassessed": ~Q(neighbour="") & ~Q(unassessed={}),
}


def gone(cell_list: CellList) -> QuerySet[RegisteredCell]:
    """Current cells of the list's operators that neither it nor any later list holds.

    A list may be only part of a network, so nothing follows from this until a person says so.
    """
    if not (cell_list.file_id and cell_list.is_finished and cell_list.operators):
        return RegisteredCell.objects.none()
    its_operators = Q()
    for country, pairs in groupby(cell_list.operators, itemgetter(0)):
        keys = [present_key(country, name) for _country, name in pairs]
        its_operators |= Q(country=country, operator_key__in=keys)
    since = Q(cell_list=cell_list) | Q(cell_list__gt=cell_list, cell_list__is_trial=False)
    listed = ListedCell.objects.filter(since, registered=OuterRef("pk"))
    return RegisteredCell.objects.current().filter(
        its_operators, ~Exists(listed), entered_at__lt=cell_list.created_at
    )


def gone_from(cells: Sequence[RegisteredCell]) -> dict[int, CellList]:
    """By the key of each cell that is gone, the latest list of its operator."""
    waiting = {(each.country, each.operator_key) for each in cells}
    lists = CellList.objects.filter(is_trial=False, file__isnull=False)
    found: dict[int, CellList] = {}
    key_of = cache(present_key)
    for cell_list in lists.defer("stored_warnings")[:LISTS_LOOKED_BACK]:
        its = waiting & {(country, key_of(country, name)) for country, name in cell_list.operators}
        if keys := [each.pk for each in cells if (each.country, each.operator_key) in its]:
            missing = gone(cell_list).filter(pk__in=keys).values_list("pk", flat=True)
            found |= dict.fromkeys(missing, cell_list)
            waiting -= its
    return found


def suppress_gone(cell_list: CellList, *, by: User | None) -> int:
    if cell_list.is_trial:
        raise Refusal(_("A trial list changes nothing in the register."))
    with writing():
        cells = list(gone(cell_list).select_related("evidence"))
        suppress_cells(cells, by=by, source=f"Gone from {cell_list.name}")
    return len(cells)


def _listed(evidence: Evidence, row: RegisteredCell | None, **items: Any) -> ListedCell:
    cell, is_uncovered = evidence.cell, evidence.verdict == Verdict.NOT_COVERED
    finding = finding_of(evidence.verdict, evidence.margin_db, evidence.neighbour)
    on_file = [row.evidence, row.declared if row.pending_change else None] if row else []
    listed = ListedCell(
        evidence=next((each for each in on_file if each and repeats(evidence, each)), evidence),
        registered=row,
        change=Change.NEW.value,
        country=cell.country,
        operator_key=operator_key(cell.operator),
        verdict=evidence.verdict,
        margin_db=evidence.margin_db,
        code_allowed=None if is_uncovered else evidence.assessment.judgement.code_allowed,
        data_digest=data_digest(cell),
        search_text=search_text(cell),
        neighbour=evidence.neighbour,
        finding=finding.value,
        rank=finding.rank,
        site_name=evidence.site_name,
        technology=cell.technology,
        band=band_name(cell.frequency_mhz),
        in_service=cell.in_service,
        unassessed={each.country: [each.distance_km, each.dbuv_m] for each in evidence.unassessed},
        lacks=" ".join(lacking(cell)),
        **items,
    )
    if row and not row.suppressed_on:
        listed.changed_items = changed_items((on_file[1] or row.evidence).cell, cell)
        listed.change = (Change.CHANGED if listed.changed_items else Change.UNCHANGED).value
    return listed


def _masts_so_far(cell_list: CellList, evidence: list[Evidence]) -> Masts:
    masts = Masts()
    namesakes = cell_list.cells.filter(site_name__in={each.site_name for each in evidence} - {""})
    for site_name, key in namesakes.order_by("mast").values_list("site_name", "mast").distinct():
        masts.add(site_name, key)
    return masts


def _replace_earlier(listed: list[ListedCell], cell_list: CellList) -> list[ListedCell]:
    """Drops the rows of cells that were assessed again. Returns the new ones fit for the register.

    What the register has learnt of a cell since, or its suppression, is not undone.
    """
    rows = cell_list.cells.filter(position__in={each.position for each in listed})
    earlier = {each.position: each for each in rows.select_related("registered")}
    current = []
    for each in listed:
        if before := earlier.get(each.position):
            each.change, each.changed_items = before.change, before.changed_items
        if (
            before is None
            or before.is_as_pending
            or (before.is_as_registered and not before.is_suppressed)
        ):
            current.append(each)
    rows.delete()
    return current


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

"""Updates the register when a request is drafted or answered, or a notice suppresses a cell."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext, gettext_lazy

from coordination.formats.notices import Target
from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import COORDINATED, Outcome
from coordination.services.record import record, writing
from coordination.services.register.batches import AT_ONCE, batches
from coordination.services.register.entries import rows_for
from coordination.services.register.finding import named_by
from coordination.services.register.positions import compare_soon, load_declared, set_rise, settle

_RULING = ("outcome", "outcome_on", "outcome_text", "max_erp_dbw", "conditions")


class RegisterEvent(TextChoices):
    SUPPRESSED = "register.suppressed", gettext_lazy("Cells suppressed")
    EARLIER_LOADED = "register.earlier_loaded", gettext_lazy("Earlier coordinations loaded")
    AGREEMENTS_ENDED = "register.agreements_ended", gettext_lazy("Agreed cells withdrawn")
    MERGED = "register.merged", gettext_lazy("Two cells merged")
    TOLD_APART = "register.told_apart", gettext_lazy("Cells told apart")


def follow(request: Request) -> None:
    """Brings the register in line with the request's cells and their outcomes. Repeatable."""
    with writing():
        known = Coordination.objects.filter(requested__request=request)
        unknown = RequestedCell.objects.filter(request=request).exclude(
            pk__in=known.values("requested")
        )
        _link(request, list(unknown.select_related("evidence")))
        changed = []
        for each in known.select_related("requested"):
            assert each.requested is not None
            if (each.ruling, each.reference) != (each.requested.ruling, request.reference):
                had_conditions = bool(each.conditions)
                _repeat(each.requested, request, each)
                if had_conditions or each.conditions:
                    set_rise(each, each.registered.evidence)
                each.save()
                changed.append(each)
        failed = (Outcome.REFUSED, Outcome.WITHDRAWN) if request.received_on else ()
        for some in batches(changed):
            cells = _cells_of(some)
            for each in some:
                if each.outcome in failed and _has_agreement(cells[each.registered_id]):
                    _set_declaration_aside(cells[each.registered_id], each)
            settle(cells.values(), source=request.reference)
        compare_soon()


def replace_evidence(
    request: Request, fresh: Mapping[RequestedCell, Evidence], *, by: User | None
) -> None:
    """Pending cells of the request rest on other, saved evidence from now on.

    The caller records the event that says so. The earlier evidence is kept.
    """
    for some in batches(list(fresh)):
        versions = list(Coordination.objects.filter(requested__in=some))
        cells, requested = _cells_of(versions), {cell.pk: cell for cell in some}
        for version in versions:
            assert version.requested_id
            cell = requested[version.requested_id]
            cell.evidence = version.evidence = fresh[cell]
            version.is_overtaken = False
            cell.save(update_fields=["evidence"])
            version.save(update_fields=["evidence", "is_overtaken"])
        settle(cells.values(), data_changed=True, by=by, source=request.reference)
    compare_soon()


def end_agreements(
    versions: Sequence[Coordination], day: date, *, by: User | None, source: str
) -> None:
    """The asking office has given up what was agreed. An earlier agreement stands again."""
    if not versions:
        return
    with writing():
        cells = _cells_of(versions)
        for each in versions:
            each.ended_on = day
            each.save(update_fields=["ended_on"])
            _set_declaration_aside(cells[each.registered_id], each)
        _add_to_history(list(cells.values()), RegisterEntry.Kind.ENDED, source, by)
        settle(cells.values(), by=by, source=source)
        compare_soon()
        named = {"cells": _names(list(cells.values()))}
        record(RegisterEvent.AGREEMENTS_ENDED, by=by, text=source, data=named, effective_on=day)


def suppress(
    country: str, target: Target, *, by: User | None, source: str = ""
) -> list[RegisteredCell]:
    """For a SUPPRESS notice. Returns the cells that it named, which may be none."""
    with writing():
        cells = named_by(country, target)
        suppress_cells(cells, by=by, source=source)
    return cells


def suppress_one(cell: RegisteredCell, reason: str, *, by: User) -> None:
    with writing():
        cell.refresh_from_db()
        if cell.suppressed_on:
            raise Refusal(gettext("This cell is already suppressed."))
        suppress_cells([cell], by=by, source=reason)


def suppress_cells(
    cells: Sequence[RegisteredCell], *, by: User | None, source: str, day: date | None = None
) -> None:
    """Their history and coordinations are kept, and count again if they are declared again."""
    if not cells:
        return
    with writing():
        day = day or Office.current().today()
        for cell in cells:
            cell.suppressed_on = day
        settle(cells)
        _add_to_history(cells, RegisterEntry.Kind.SUPPRESSED, source, by)
        record(RegisterEvent.SUPPRESSED, by=by, text=source, data={"cells": _names(cells)})


def _link(request: Request, requested: list[RequestedCell]) -> None:
    if not requested:
        return
    by, source = request.prepared_by, request.reference
    cells = rows_for([each.evidence for each in requested], by=by, source=source)
    load_declared(cells)
    restored = [cell for cell in cells if cell.suppressed_on]
    coordinations = []
    for each, cell in zip(requested, cells, strict=True):
        if cell.suppressed_on or _outranks_the_list(request, each.evidence, cell):
            cell.declared = cell.suppressed_on = None
        if request.version_id is None:
            # So that this neighbour's answer never counts toward another under a later arrangement.
            cell.neighbour = cell.neighbour or request.neighbour
        coordination = Coordination(registered=cell, evidence=each.evidence, requested=each)
        set_rise(coordination, cell.evidence)
        coordinations.append(_repeat(each, request, coordination))
    Coordination.objects.bulk_create(coordinations, AT_ONCE)
    _add_to_history(restored, RegisterEntry.Kind.RESTORED, source, by)
    settle(cells, by=by, source=source)


def _outranks_the_list(request: Request, evidence: Evidence, cell: RegisteredCell) -> bool:
    """A home operator's list outranks a request, which may be an old case being moved in.

    It no longer does once its own data have been requested, and these are newer.
    """
    if cell.declared is None or not request.is_outgoing:
        return True
    if evidence.pk <= cell.declared.pk or evidence.cell == cell.declared.cell:
        return False
    asked = cell.coordinations.exclude(outcome=Outcome.WITHDRAWN.value).select_related("evidence")
    return any(each.evidence.cell == cell.declared.cell for each in asked)


def _cells_of(versions: Sequence[Coordination]) -> dict[int, RegisteredCell]:
    rows = RegisteredCell.objects.select_related("evidence", "basis")
    cells = rows.in_bulk({each.registered_id for each in versions})
    load_declared(list(cells.values()))
    return cells


def _has_agreement(cell: RegisteredCell) -> bool:
    return cell.basis is not None and cell.basis.outcome in COORDINATED


def _set_declaration_aside(cell: RegisteredCell, failed: Coordination) -> None:
    """What was refused or withdrawn is not on the air, until a later list says that it is."""
    if cell.declared and cell.declared.cell == failed.evidence.cell:
        cell.declared = None


def _add_to_history(
    cells: Sequence[RegisteredCell], kind: RegisterEntry.Kind, source: str, by: User | None
) -> None:
    entries = [
        RegisterEntry(registered=cell, kind=kind, evidence=cell.evidence, source=source, author=by)
        for cell in cells
    ]
    RegisterEntry.objects.bulk_create(entries, AT_ONCE)


def _names(cells: Sequence[RegisteredCell]) -> list[list[str]]:
    return [[cell.country, cell.operator, cell.cell_id] for cell in cells]


def _repeat(requested: RequestedCell, request: Request, onto: Coordination) -> Coordination:
    onto.reference = request.reference
    for item in _RULING:
        setattr(onto, item, getattr(requested, item))
    return onto

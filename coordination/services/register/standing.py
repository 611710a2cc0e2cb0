"""What requests and notices do to the register."""

from collections.abc import Sequence

from django.db.models import TextChoices
from django.utils.translation import gettext, gettext_lazy

from coordination.formats.notices import Target
from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell, RegisterEntry
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.services.record import record, writing
from coordination.services.register.batches import AT_ONCE, batches
from coordination.services.register.entries import enter
from coordination.services.register.finding import named_by, registered_as
from coordination.services.register.positions import compare_soon, set_rise, settle

_RULING = ("outcome", "outcome_on", "outcome_text", "max_erp_dbw")


class RegisterEvent(TextChoices):
    SUPPRESSED = "register.suppressed", gettext_lazy("Cells suppressed")
    EARLIER_LOADED = "register.earlier_loaded", gettext_lazy("Earlier coordinations loaded")


def follow(request: Request) -> None:
    """Brings the register in line with the request's cells and their outcomes. Repeatable."""
    with writing():
        known = Coordination.objects.filter(requested__request=request)
        unknown = RequestedCell.objects.filter(request=request).exclude(
            pk__in=known.values("requested")
        )
        touched = _link(request, list(unknown.select_related("evidence")))
        for each in known.select_related("requested"):
            assert each.requested is not None
            if (each.ruling, each.reference) != (each.requested.ruling, request.reference):
                _repeat(each.requested, request, each).save()
                touched.add(each.registered_id)
        for pks in batches(sorted(touched)):
            settle(RegisteredCell.objects.filter(pk__in=pks).select_related("evidence"))
        compare_soon()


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


def suppress_cells(cells: Sequence[RegisteredCell], *, by: User | None, source: str) -> None:
    """Their history and coordinations are kept, and count again if they are declared again."""
    if not cells:
        return
    with writing():
        today = Office.current().today()
        for cell in cells:
            cell.suppressed_on = today
        settle(cells)
        kind = RegisterEntry.Kind.SUPPRESSED
        entries = [
            RegisterEntry(
                registered=cell, kind=kind, evidence=cell.evidence, source=source, author=by
            )
            for cell in cells
        ]
        RegisterEntry.objects.bulk_create(entries, AT_ONCE)
        named = [[cell.country, cell.operator, cell.cell_id] for cell in cells]
        record(RegisterEvent.SUPPRESSED, by=by, text=source, data={"cells": named})


def _link(request: Request, requested: list[RequestedCell]) -> set[int]:
    evidence = [each.evidence for each in requested]
    newest = [
        each
        for each, cell in zip(evidence, registered_as(evidence), strict=True)
        if cell is None or _is_newer(each, cell, request)
    ]
    enter(newest, by=request.prepared_by, source=request.reference)
    coordinations = []
    for each, cell in zip(requested, registered_as(evidence), strict=True):
        assert cell is not None
        coordination = Coordination(registered=cell, evidence=each.evidence, requested=each)
        set_rise(coordination, cell.evidence)
        coordinations.append(_repeat(each, request, coordination))
    Coordination.objects.bulk_create(coordinations, AT_ONCE)
    return {each.registered_id for each in coordinations}


def _is_newer(evidence: Evidence, cell: RegisteredCell, request: Request) -> bool:
    """A home operator's list outranks a request, which may be an old case being moved in."""
    if cell.suppressed_on:
        return True
    if evidence.pk <= cell.evidence_id:
        return False
    return not request.is_outgoing or cell.coordinations.filter(evidence=cell.evidence).exists()


def _repeat(requested: RequestedCell, request: Request, onto: Coordination) -> Coordination:
    onto.reference = request.reference
    for item in _RULING:
        setattr(onto, item, getattr(requested, item))
    return onto

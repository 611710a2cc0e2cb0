"""The register as files for others to read."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from coordination.formats.notices import Action, Notice, Target
from coordination.formats.t12.writer import write_t12
from coordination.models.office import Office
from coordination.models.register import Coordination, RegisteredCell
from coordination.rules.cells import COLUMNS, DECLARATIONS
from coordination.rules.changes import Flag
from coordination.rules.outcomes import Outcome, Ruling
from coordination.rules.standing import AGREED, Standing

_STANDING = ("neighbour", "standing", "flags", "verdict", "margin_db")
_BASIS = ("reference", "outcome", "decided_on", "conditions", "max_erp_dbw")


def as_table(cells: QuerySet[RegisteredCell]) -> Iterator[list[Any]]:
    """The header first. A withdrawn cell is left out."""
    yield [*COLUMNS, *_STANDING, *_BASIS, *DECLARATIONS, "unassessed", "pending_in"]
    listed = cells.exclude(standing=Standing.WITHDRAWN.value)
    for each in listed.select_related("evidence", "basis", "pending").iterator(500):
        margin_db = None if each.margin_db is None else round(each.margin_db, 2)
        cell = each.named(each.cell)
        row = [getattr(cell, column) for column in COLUMNS]
        row += [each.neighbour, each.standing, each.flag_codes, each.verdict, margin_db]
        if basis := each.basis:
            row += [basis.reference, basis.outcome, basis.outcome_on]
            row += _conditions(basis.ruling)
        else:
            row += [None] * len(_BASIS)
        row += [getattr(each.cell, item) for item in DECLARATIONS]
        yield [*row, each.evidence.unassessed_note, each.pending and each.pending.reference]


def as_t12(cells: QuerySet[RegisteredCell]) -> bytes:
    """One notice a cell. It names a neighbour as agreeing only to data that were agreed."""
    office = Office.current()
    notices: dict[tuple[str, str, str], Notice] = {}
    for each in _notifiable(cells).select_related("evidence").iterator(500):
        key = each.country, each.operator_key, each.cell_id
        agreed_by = notices[key].agreed_by if key in notices else ()
        cell, is_agreed = each.cell, set(each.flags) <= {Flag.CODE_NOT_ALLOWED}
        if Flag.CHANGE_REFUSED in each.flags and each.basis and each.basis.agreed_cell:
            cell, is_agreed = each.basis.agreed_cell, True
        cell = each.named(cell)
        if each.standing in AGREED and is_agreed:
            agreed_by += (each.neighbour,)
        notices[key] = (
            Notice(cell, Action.SUPPRESS, Target.of(cell))
            if each.suppressed_on
            else Notice(cell, agreed_by=agreed_by)
        )
    return write_t12(
        notices.values(), administration=office.country, email=office.email, sent_on=office.today()
    )


def _notifiable(cells: QuerySet[RegisteredCell]) -> QuerySet[RegisteredCell]:
    """An ADD says that a cell is, or is to be, on the air: not so one refused or withdrawn."""
    withdrawn = Coordination.objects.filter(
        registered=OuterRef("pk"), outcome=Outcome.WITHDRAWN.value
    )
    failed = [Standing.REFUSED.value, Standing.WITHDRAWN.value]
    return cells.exclude(standing__in=failed).exclude(
        Exists(withdrawn), standing=Standing.NOT_REQUESTED.value
    )


def _conditions(ruling: Ruling) -> list[Any]:
    """An agreed e.r.p. has its own column. Other limits, and a counter-proposal, go in words."""
    if ruling.is_counter_proposal:
        return [ruling.terms, None]
    return [replace(ruling, max_erp_dbw=None).terms, ruling.max_erp_dbw]

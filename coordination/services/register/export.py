"""The register as files for others to read."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from coordination.formats.notices import Action, Notice, Target
from coordination.formats.t12.writer import write_t12
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.rules.cells import COLUMNS, DECLARATIONS
from coordination.rules.changes import Flag
from coordination.rules.standing import AGREED

_STANDING = ("neighbour", "standing", "flags", "verdict", "margin_db")
_BASIS = ("reference", "outcome", "decided_on", "conditions", "max_erp_dbw")


def as_table(cells: QuerySet[RegisteredCell]) -> Iterator[list[Any]]:
    """The header first."""
    yield [*COLUMNS, *_STANDING, *_BASIS, *DECLARATIONS, "unassessed"]
    for each in cells.select_related("evidence", "basis").iterator(500):
        margin_db = None if each.margin_db is None else round(each.margin_db, 2)
        row = [getattr(each.cell, column) for column in COLUMNS]
        row += [each.neighbour, each.standing, each.flag_codes, each.verdict, margin_db]
        if basis := each.basis:
            row += [basis.reference, basis.outcome, basis.outcome_on]
            row += [basis.outcome_text, basis.max_erp_dbw]
        else:
            row += [None] * len(_BASIS)
        row += [getattr(each.cell, item) for item in DECLARATIONS]
        yield [*row, each.evidence.unassessed_note]


def as_t12(cells: QuerySet[RegisteredCell]) -> bytes:
    """One notice a cell. It names a neighbour as agreeing only to data that were agreed."""
    office = Office.current()
    notices: dict[tuple[str, str, str], Notice] = {}
    for each in cells.select_related("evidence").iterator(500):
        key = each.country, each.operator_key, each.cell_id
        agreed_by = notices[key].agreed_by if key in notices else ()
        if each.standing in AGREED and set(each.flags) <= {Flag.CODE_NOT_ALLOWED}:
            agreed_by += (each.neighbour,)
        notices[key] = (
            Notice(each.cell, Action.SUPPRESS, Target.of(each.cell))
            if each.suppressed_on
            else Notice(each.cell, agreed_by=agreed_by)
        )
    return write_t12(
        notices.values(), administration=office.country, email=office.email, sent_on=office.today()
    )

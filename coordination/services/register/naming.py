"""Fills a register row's ID, operator and searchable columns from its evidence."""

import re
from collections.abc import Iterable

from django.db.models import Q

from coordination.models.accounts import User
from coordination.models.base import digest_of, folded, matching
from coordination.models.evidence import Evidence
from coordination.models.operators import Operator
from coordination.models.register import CellName, RegisteredCell
from coordination.rules.cells import COMPARED_ITEMS, CellData
from coordination.services.operators import operator_for
from coordination.services.register.matching import is_derived, operator_key

_CODE = re.compile(r"\b(pci|code group) ?(\d{1,4})\b")


def search_text(cell: CellData) -> str:
    """The code is closed by a full stop, so that PCI 5 can be told from PCI 56."""
    code = "" if cell.code is None else f"{cell.code_column.replace('_', ' ')} {cell.code}."
    return folded(cell.site_name, cell.cell_id, cell.operator, code)[:600]


def searched(query: str) -> Q:
    """Rows whose `search_text` holds every word. "PCI 5" finds that code alone."""
    words = folded(query)
    codes = [("search_text__contains", f"{kind} {int(n)}.") for kind, n in _CODE.findall(words)]
    return matching(_CODE.sub(" ", words)) & Q(*codes[:2])


def data_digest(cell: CellData) -> str:
    """The same for 27 and 27.0, which a form and a file may each give."""
    items = ((k, v) for k, v in cell.to_json().items() if k in COMPARED_ITEMS)
    return digest_of({k: v + 0.0 if isinstance(v, int | float) else v for k, v in items})[:16]


def holders_named(cells: Iterable[CellData], *, by: User | None) -> list[Operator | None]:
    """Each cell's operator, added to the directory if it is new."""
    known, holders = Operator.by_name(), []
    for cell in cells:
        name = cell.country, operator_key(cell.operator)
        if all(name) and name not in known:
            known[name] = operator_for(cell.country, cell.operator, by=by)
        holders.append(known.get(name))
    return holders


def describe(row: RegisteredCell, evidence: Evidence) -> None:
    """Makes the evidence the row's own, under the row's name. The row is not saved."""
    cell = row.named(evidence.cell)
    for item in RegisteredCell.COPIED_FROM_CELL:
        setattr(row, item, getattr(cell, item))
    row.evidence, row.verdict, row.margin_db = evidence, evidence.verdict, evidence.margin_db
    row.data_digest, row.search_text = data_digest(evidence.cell), search_text(cell)


def give_holder(row: RegisteredCell, holder: Operator) -> None:
    row.holder, row.operator, row.operator_key = holder, holder.name, holder.folded_name


def take_name(row: RegisteredCell, holder: Operator | None, cell: CellData) -> bool:
    """The saved row goes by the cell's ID and operator from now on, unless another row does.

    A made-up ID or a blank operator replaces nothing. Returns whether the name changed.
    """
    key = holder.folded_name if holder else row.operator_key
    cell_id = row.cell_id if is_derived(cell.cell_id) else cell.cell_id
    if (key, cell_id) == (row.operator_key, row.cell_id):
        return False
    rows = RegisteredCell.objects.filter(country=row.country, neighbour=row.neighbour)
    if rows.filter(operator_key=key, cell_id=cell_id).exists():
        return False
    former_holder, former = row.holder, row.named(row.cell)
    row.cell_id = cell_id
    if holder:
        give_holder(row, holder)
    row.search_text = search_text(row.named(row.cell))
    row.save(update_fields=["cell_id", "holder", "operator", "operator_key", "search_text"])
    remember_name(row, former_holder, former)
    return True


def remember_name(row: RegisteredCell, holder: Operator | None, cell: CellData) -> None:
    """So that the next file which names the cell like this finds the row."""
    if (holder.pk if holder else None, cell.cell_id) == (row.holder_id, row.cell_id):
        return
    name = {"holder": holder, "cell_id": cell.cell_id}
    if not row.other_names.filter(**name).exists():
        place = {"latitude": cell.latitude, "longitude": cell.longitude}
        CellName.objects.create(registered=row, **name, **place)

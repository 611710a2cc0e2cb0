"""A list's results as a spreadsheet that its operator can act on."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.evidence import Evidence
from coordination.radio.advice import erp_ceilings
from coordination.rules.cells import ITEMS
from coordination.rules.explanation import code_ranges
from coordination.services.cell_lists.network import carrier_partners
from coordination.services.cell_lists.rows import evidence_row, flattened
from coordination.services.cell_lists.supplements import events_by_digest
from coordination.services.register.batches import AT_ONCE


def result_table(evidence: Iterable[Evidence]) -> Iterator[list[Any]]:
    """The header, and then a row for each cell: verdict, advice, and the data as declared."""
    return _table(map(_row, evidence))


def list_table(cell_list: CellList, cells: QuerySet[ListedCell]) -> Iterator[list[Any]]:
    """The same, with each cell's shared carrier and the items that are not its operator's word."""

    def rows() -> Iterator[dict[str, Any]]:
        stream = cells.prefetch_related("evidence__version").iterator(AT_ONCE)
        while batch := list(islice(stream, AT_ONCE)):
            partners = carrier_partners(cell_list, batch)
            by_staff = events_by_digest(each.data_digest for each in batch)
            for each in batch:
                yield _row(each.evidence) | {
                    "code_allowed": each.code_allowed,
                    "shares_carrier_with": str(partners.get(each.pk, "")),
                    "filled_in_by_staff": sorted(by_staff.get(each.data_digest, ())),
                }

    return _table(rows())


def _table(rows: Iterable[dict[str, Any]]) -> Iterator[list[Any]]:
    for number, row in enumerate(rows):
        if number == 0:
            yield list(row)
        yield flattened(row)


def _row(evidence: Evidence) -> dict[str, Any]:
    row = {
        name: round(value, 6 if name.endswith("itude") else 2)
        if isinstance(value, float)
        else value
        for name, value in evidence_row(evidence).items()
    }
    return row | _advice(evidence) | {column: getattr(evidence.cell, column) for column in ITEMS}


def _advice(evidence: Evidence) -> dict[str, Any]:
    """Only what needs no further prediction. Advice on downtilt is on the evidence's page."""
    cell = evidence.cell
    uncoordinated, any_code = erp_ceilings(evidence.assessment) or (None, None)
    terms = evidence.version.terms if evidence.version else None
    sets = terms.preferential_sets(cell.country, cell.technology) if terms else []
    return {
        "erp_without_coordination_dbw": uncoordinated,
        "erp_for_any_code_dbw": any_code,
        "preferential_codes": code_ranges(sets),
    }

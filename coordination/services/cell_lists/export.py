"""A list's results as a spreadsheet that its operator can act on."""

from collections.abc import Iterable, Iterator
from typing import Any

from coordination.models.evidence import Evidence
from coordination.radio.advice import erp_ceilings
from coordination.rules.cells import ITEMS
from coordination.rules.explanation import code_ranges
from coordination.services.cell_lists.rows import evidence_row, flattened


def result_table(evidence: Iterable[Evidence]) -> Iterator[list[Any]]:
    """The header, and then a row for each cell: verdict, advice, and the data as declared."""
    for number, each in enumerate(evidence):
        row = {
            name: round(value, 6 if name.endswith("itude") else 2)
            if isinstance(value, float)
            else value
            for name, value in evidence_row(each).items()
        }
        row |= _advice(each) | {column: getattr(each.cell, column) for column in ITEMS}
        if number == 0:
            yield list(row)
        yield flattened(row)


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

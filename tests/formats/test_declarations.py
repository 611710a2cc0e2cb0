from dataclasses import replace
from datetime import date

import pytest

from coordination.formats.cell_list import read_cells
from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.writer import write_t12
from coordination.rules.cells import CellData
from coordination.rules.changes import changed_items
from coordination.services.register.entries import data_digest

CELL = CellData(cell_id="A", country="LVA", latitude=57.5, longitude=26.0, technology="NR")


def as_t12(cells):
    return write_t12(cells, administration="LVA", email="a@example.org", sent_on=date(2026, 1, 5))


@pytest.mark.parametrize(
    "write", [as_t12, lambda c: write_cells(c, "csv"), lambda c: write_cells(c, "xlsx")]
)
def test_yes_no_and_undeclared_are_read_back(write):
    cells = [
        replace(CELL, dss=True, synchronised=False),
        replace(CELL, cell_id="B", dss=False, aligned=True),
    ]
    reading = read_cells(write(cells), "list")
    assert [each.to_json() for each in reading.cells] == [each.to_json() for each in cells]


def test_a_declaration_that_is_neither_yes_nor_no_is_a_fault():
    reading = read_cells(b"cell,lat,DSS,aligned\nA,57,1001L21A,perhaps\nB,57,off,Y\n", "a.csv")
    assert [(each.dss, each.aligned) for each in reading.cells] == [(True, None), (False, True)]
    assert [(fault.row, fault.field) for fault in reading.faults] == [(2, "aligned")]


def test_only_a_declaration_that_a_rule_can_ask_for_changes_a_cell():
    shared, aligned = replace(CELL, dss=True), replace(CELL, aligned=False)
    assert (changed_items(CELL, shared), changed_items(CELL, aligned)) == ([], ["aligned"])
    assert data_digest(CELL) == data_digest(shared) != data_digest(aligned)
    assert "dss" not in CELL.to_json()

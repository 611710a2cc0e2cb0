import pytest

from coordination.services import assessments
from coordination.services.incoming.nearby import HomeCells
from coordination.services.register.entries import enter
from tests.cells import sample

BLOCK = {"frequency_mhz": 2120, "bandwidth_mhz": 5, "technology": "LTE", "pci": 491}


@pytest.fixture(autouse=True)
def _home_cells(office):
    cells = [
        sample("L001-1", cell_id="SAME-BLOCK", **BLOCK),
        sample("L001-1", cell_id="NEXT-BLOCK", **BLOCK | {"frequency_mhz": 2125}),
        sample("L001-1", cell_id="NO-WIDTH", frequency_mhz=2122.5, bandwidth_mhz=None, pci=1),
    ]
    enter([found[0] for found in assessments.assess(cells)], by=None)


def near(*cells):
    home = HomeCells(cells)
    return [[(each.cell.cell_id, each.clashes) for each in home.near(cell)] for cell in cells]


def test_a_block_that_only_touches_is_left_out_but_a_cell_of_unknown_width_on_the_edge_is_not():
    assert near(sample("E001-1", **BLOCK)) == [[("SAME-BLOCK", True), ("NO-WIDTH", False)]]


def test_each_sector_of_a_site_is_compared_on_its_own_block_technology_and_code():
    changes = ({}, {"technology": "NR"}, {"pci": None}, {"frequency_mhz": 2125})

    assert near(*(sample("E001-1", **BLOCK | each) for each in changes)) == [
        [("SAME-BLOCK", True), ("NO-WIDTH", False)],
        [("NO-WIDTH", False), ("SAME-BLOCK", False)],
        [("NO-WIDTH", False), ("SAME-BLOCK", False)],
        [("NEXT-BLOCK", True), ("NO-WIDTH", False)],
    ]

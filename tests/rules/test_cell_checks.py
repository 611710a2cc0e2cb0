import math
from dataclasses import replace
from datetime import date

import pytest

from coordination.rules.cell_checks import RANGES, impossible_values
from coordination.rules.cells import COLUMNS, CellData
from coordination.rules.columns import annex_item_of, heading_of, help_for


def faulty_columns(**items):
    return [fault.field for fault in impossible_values(CellData(**items))]


def test_a_missing_value_is_not_impossible():
    assert faulty_columns() == []


@pytest.mark.parametrize(
    ("technology", "pci", "possible"),
    [
        ("LTE", 0, True),
        ("LTE", 503, True),
        ("LTE", 504, False),
        ("LTE", -1, False),
        ("NR", 1007, True),
        ("NR", 1008, False),
    ],
)
def test_the_highest_pci_depends_on_the_technology(technology, pci, possible):
    assert faulty_columns(technology=technology, pci=pci) == ([] if possible else ["pci"])


@pytest.mark.parametrize("column", RANGES)
def test_no_figure_may_be_nan_or_infinite(column):
    for value in (math.nan, math.inf, -math.inf):
        assert faulty_columns(**{column: value}) == [column]


def test_all_faults_come_at_once():
    items = {
        "latitude": 91.0,
        "bandwidth_mhz": 0.0,
        "code_group": 64,
        "country": "Atlantis",
        "polarisation": "Q",
        "in_service": date(27, 6, 1),
    }
    assert faulty_columns(**items) == list(items)


def test_text_has_a_greatest_length():
    longest = CellData(cell_id="x" * 100, site_name="x" * 200)
    assert impossible_values(longest) == []
    assert faulty_columns(cell_id="x" * 101, site_name="x" * 201) == ["cell_id", "site_name"]


@pytest.mark.parametrize("character", ["\n", "\r", "\x00", "\x1b", "\x85", "\u2028", "\ud800"])
def test_text_may_hold_no_control_character(character):
    cell = replace(CellData(site_name="Ķekava"), operator=f"Alfa{character}Bcc: x")
    (fault,) = impossible_values(cell)
    assert fault.field == "operator"
    assert f"U+{ord(character):04X}" in fault.cause


def test_every_column_is_explained_and_annex_6_is_covered():
    assert all(heading_of(column) and help_for(column) for column in COLUMNS)
    assert heading_of("erp_dbw") == "Effective radiated power (dBW)"
    assert set(map(annex_item_of, COLUMNS)) == {"", *"abcdefghijklm"}

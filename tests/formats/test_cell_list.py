"""CSV lists as people save them, and what is said about bad ones."""

from datetime import date

import pytest

from coordination.formats import limits
from coordination.formats.cell_list import read_cells
from coordination.formats.dates import parse_date
from coordination.formats.reading import ExtraColumn
from coordination.rules.cells import COLUMNS, CellData
from coordination.rules.faults import BadInput, Fault
from tests.formats.files import (
    SAMPLE_CELLS,
    SAMPLE_CSV,
    SAMPLE_ROWS,
    csv_of,
    places,
    read_columns,
    zip_of,
)

HEADER, *BODY = SAMPLE_ROWS
BALTIC_EXCEL = csv_of([[value.replace(".", ",") for value in row] for row in SAMPLE_ROWS], ";")


def read(text, encoding="utf-8"):
    return read_cells(text.encode(encoding), "list.csv")


def test_the_sample_list_is_read_item_for_item():
    reading = read(SAMPLE_CSV)
    assert (reading.problems, reading.warnings) == ([], [])
    assert reading.columns == set(COLUMNS) - {"antenna_pattern"}
    assert reading.rows[3].row == 5
    assert reading.cells[3] == CellData(
        cell_id="L002-1",
        site_name="Ape",
        operator="Gamma Tīkli",
        country="LVA",
        latitude=57.5393,
        longitude=26.6929,
        technology="LTE",
        frequency_mhz=2160,
        bandwidth_mhz=20,
        pci=381,
        erp_dbw=19.9,
        antenna_height_m=54,
        effective_height_m=64,
        azimuth_deg=50,
        beamwidth_deg=65,
        vertical_beamwidth_deg=7,
        downtilt_deg=7,
        mechanical_downtilt_deg=1,
        gain_dbi=18,
        polarisation="M",
        coverage_radius_km=7,
        in_service=date(2027, 8, 1),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1257"])
def test_baltic_excel_gives_the_same_cells_in_any_encoding(encoding):
    reading = read(BALTIC_EXCEL, encoding)
    assert (reading.cells, reading.problems) == (SAMPLE_CELLS, [])
    assert bool(reading.warnings) == (encoding == "cp1257")


@pytest.mark.parametrize(
    "text",
    [
        csv_of(SAMPLE_ROWS, "\t"),
        "sep=;\r\n" + BALTIC_EXCEL,
        SAMPLE_CSV.replace("\n", "\r"),
        SAMPLE_CSV.replace(",", " , "),
        csv_of([["Cells, spring 2027"], [], [name.upper() for name in HEADER], *BODY]),
        csv_of([HEADER, *BODY[:5], [""] * 23, HEADER, *BODY[5:]]),
        csv_of([["", *row, "", ""] for row in SAMPLE_ROWS]),
    ],
    ids=["tabs", "sep line", "old Mac", "blanks", "title", "two blocks", "empty columns"],
)
def test_layout_does_not_change_the_cells(text):
    reading = read(text)
    assert (reading.cells, reading.problems, reading.warnings) == (SAMPLE_CELLS, [], [])


def test_notes_and_totals_are_left_out_with_a_warning():
    reading = read(csv_of([HEADER, *BODY, ["Kopā", "36"], ["Prepared in March"]]))
    assert reading.cells == SAMPLE_CELLS
    assert places(reading.warnings) == [(38, ""), (39, "")]


def test_all_faults_come_at_once_and_their_rows_are_kept():
    reading = read_columns(
        {
            "Tehnoloģija": ["LTE", "LTE", "LTE"],
            "PCI": ["504", "7", "7.5"],
            "ERP (dBW)": ["high", "21", "21"],
            "Lat": ["57.7", "157.7", "57.7"],
        }
    )
    assert places(reading.faults) == [(2, "ERP (dBW)"), (2, "PCI"), (3, "Lat"), (4, "PCI")]
    assert str(reading.faults[0]) == "list.csv, row 2, ERP (dBW): “high” is not a number."
    first = reading.rows[0]
    assert (first.cell.pci, first.cell.erp_dbw, first.cell.latitude) == (None, None, 57.7)
    assert first.unreadable == {"pci", "erp_dbw"}
    assert first.place(Fault("At sea.", "latitude")) == Fault("At sea.", "Lat", 2, "list.csv")
    with pytest.raises(BadInput) as refusal:
        reading.raise_if_faulty()
    assert len(refusal.value.faults) == 4


def test_a_missing_value_or_column_is_left_to_the_caller():
    reading = read_columns({"erp_dbw": ["", "n/a"]})
    assert reading.problems == []
    assert "erp_dbw" in reading.columns
    assert "latitude" not in reading.columns


def test_a_row_that_has_slipped_a_column_is_reported():
    reading = read("cell_id,site_name,erp_dbw\nA,Valka,21,5\nB,Valka\n")
    assert places(reading.faults) == [(2, "")]
    assert places(reading.warnings) == [(3, "")]


def test_an_id_may_recur_only_under_another_operator():
    reading = read_columns({"cell_id": ["A", "A", "A"], "operator": ["Alfa", "Beta", "ALFA"]})
    assert list(map(str, reading.faults)) == [
        "list.csv, row 4, cell_id: The ID A is already used in row 2."
    ]


def test_a_derived_id_outlasts_a_new_order_and_power():
    def ids(azimuths, power):
        columns = {"cell_id": ["", ""], "azimuth": azimuths, "erp_dbw": [power, power]}
        return [cell.cell_id for cell in read_columns(columns).cells]

    assert ids([40, 160], 21) == ids([160, 40], 25)[::-1]
    assert len({*ids([40, 160], 21), *ids([40, 40], 21)}) == 3


def test_the_callers_extra_columns_are_read_too():
    extras = [ExtraColumn("outcome"), ExtraColumn("decided_on", ("Datums",), parse_date)]
    columns = {"Outcome": ["agreed", ""], "DATUMS": ["24.04.2020", "then"]}
    reading = read_columns(columns, extra_columns=extras)
    assert reading.rows[0].extras == {"outcome": "agreed", "decided_on": date(2020, 4, 24)}
    assert (reading.rows[1].extras, reading.rows[1].unreadable) == ({}, {"decided_on"})
    assert places(reading.faults) == [(3, "DATUMS")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n,,\r\n", "is empty"),
        (csv_of([HEADER]).encode(), "no cells below it"),
        (csv_of(BODY).encode(), "No header row"),
        (b"%PDF-1.7\n", "not a kind of file"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a kind of file"),
        (b"<html><table>", "web page"),
        (zip_of({"list.csv": SAMPLE_CSV}), "unpack it first"),
        (SAMPLE_CSV.replace("Ape", '"Ape', 1).encode(), "row 5: A quotation mark"),
        (SAMPLE_CSV.encode().replace(b"Ape", b"\xe2pe", 1), "row 5: The text here is damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read_at_all_is_refused_with_the_cause(content, cause):
    with pytest.raises(BadInput, match=f"^list.csv.*{cause}"):
        read_cells(content, "list.csv")


def test_a_file_past_a_limit_is_refused():
    assert limits.MOST_ROWS > 100_000
    with pytest.raises(BadInput, match="limit of 150 MB"):
        read_cells(bytes(limits.MOST_FILE_BYTES + 1), "list.csv")
    with pytest.raises(BadInput, match="limit of 150000 rows"):
        read("cell_id,site,pci\n" + "A,B,1\n" * limits.MOST_ROWS)
    with pytest.raises(BadInput, match="500 columns"):
        read("cell_id,site,pci" + ",x" * limits.MOST_COLUMNS)

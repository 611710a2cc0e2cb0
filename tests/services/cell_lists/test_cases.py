"""Lists with the slips and spellings that offices meet, most beside a twin that has none."""

from dataclasses import replace
from pathlib import Path

import pytest

from coordination.data import bundled_arrangement
from coordination.formats.msi import read_pattern
from coordination.formats.spreadsheets import write_cells
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.rules.faults import BadInput
from coordination.services.intake import checked_reading
from tests.cells import sample
from tests.formats.files import CASES, msi_of, places
from tests.shared import SHARED

NETWORK = SHARED / "samples" / "network.xlsx"
COLUMNS = "cell,lat,lon,tech,frequency_mhz,bandwidth_mhz,erp_dbw,antenna_height_m"
REST = "LTE,2125,10,27,42"


def read(source, **setting):
    assessor = Assessor([bundled_arrangement()], bundled_geography(), **setting)
    content = source.read_bytes() if isinstance(source, Path) else source
    return checked_reading(content, "list", assessor=assessor)


def clean_twin(name):
    return CASES / f"{Path(name).stem}.clean.csv"


@pytest.mark.skipif(not NETWORK.exists(), reason="the sample network is not at hand")
def test_a_whole_network_is_read_as_its_clean_list():
    reading = read(NETWORK)
    assert reading.cells == read(NETWORK.with_suffix(".clean.csv")).cells
    assert sum(cell.dss for cell in reading.cells) == 372
    assert reading.left_out == ["Site ID", "eNB/gNB ID", "TAC", "BCCH/BSIC", "MIMO", "Status"]
    assert [warning.row for warning in reading.warnings] == [None] * 3


@pytest.mark.parametrize(
    "name",
    [
        *("technology-short-names", "cell-id-and-cell-name", "no-country-column"),
        *("earfcn-without-technology", "uarfcn-without-technology", "emission-without-technology"),
        *("frequency-in-khz", "bandwidth-as-designator", "position-east-first", "gsm-among-lte"),
    ],
)
def test_a_list_gives_the_cells_of_its_clean_twin(name):
    assert read(CASES / f"{name}.csv").cells == read(clean_twin(name)).cells


@pytest.mark.parametrize(
    ("name", "column", "words"),
    [
        ("beamwidth-360-with-azimuths.csv", "beamwidth_deg", "filler"),
        ("tilts-all-negative.csv", "downtilt_deg", "upward"),
        ("tilts-in-tenths.csv", "downtilt_deg", "tenths"),
        ("bandwidth-in-resource-blocks.csv", "bandwidth_mhz", "resource blocks"),
        ("notice-transmitter-power.txt", "erp_dbw", "dBm"),
    ],
)
def test_an_implausible_figure_gets_one_warning(name, column, words):
    (warning,) = read(CASES / name).warnings
    assert (warning.field, words in warning.cause) == (column, True)
    assert not clean_twin(name).exists() or read(clean_twin(name)).warnings == []


@pytest.mark.parametrize(
    ("column", "value"),
    [
        *(("erp_dbw", each) for each in (46, -3)),
        *(("frequency_mhz", each) for each in (2.125, 150, 2100, 10562)),
        *(("bandwidth_mhz", each) for each in (6, 0.01, 40)),
        *(("mechanical_downtilt_deg", each) for each in (20, -9)),
        ("antenna_height_m", 420),
        ("technology", "LTF"),
    ],
)
def test_other_slips_of_unit_or_sign_are_doubted(column, value):
    cells = [sample(), replace(sample(), cell_id="odd", **{column: value})]
    assert places(read(write_cells(cells, "csv")).warnings) == [(3, column)]


@pytest.mark.parametrize("azimuths", [(0, 0, 0), (0.52, 2.62, 4.71)])
def test_azimuths_that_all_point_north_are_doubted(azimuths):
    cells = [replace(sample(), cell_id=str(n), azimuth_deg=a) for n, a in enumerate(azimuths)]
    assert places(read(write_cells(cells, "csv")).warnings) == [(2, "azimuth_deg")]


def test_one_antenna_tipped_back_against_its_electrical_tilt_is_not_doubted():
    cell = replace(sample(), downtilt_deg=6, mechanical_downtilt_deg=-2)
    assert read(write_cells([cell], "csv")).warnings == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("transmitter-power-column.csv", r"before the antenna.*62 dBW.*probably dBm"),
        ("notice-without-technology.txt", "t_remarks=technology: LTE"),
        ("notice-of-another-type.txt", "of type T11"),
        ("M_fixed-width.txt", "Annex 2A of the HCM"),
        ("formula-in-prefixed-sheet.xlsx", "row 3, azimuth_deg: This formula has no saved result"),
    ],
)
def test_a_refusal_says_what_the_file_holds(name, words):
    with pytest.raises(BadInput, match=words):
        read(CASES / name)


def test_a_site_abroad_takes_its_own_country_with_a_warning():
    rows = f"A,57.765,26,{REST}\nB,57.76,26,{REST}\nC,58.0,26.2,{REST}"
    reading = read(f"{COLUMNS}\n{rows}".encode())
    assert [cell.country for cell in reading.cells] == ["LVA", "LVA", "EST"]
    assert places(reading.warnings) == [(None, ""), (4, "lat")]


def test_a_swapped_position_is_named_though_no_country_is_given():
    with pytest.raises(BadInput, match="swapped"):
        read(f"{COLUMNS}\nA,26,57.765,{REST}".encode())


def test_rows_of_other_technologies_never_sink_a_list():
    rows = [f"A,57.765,26,{REST}", "B,57.765,26,GSM,,,high,", "C,57.765,26,CDMA,463,,high,0"]
    reading = read("\n".join([COLUMNS, *rows]).encode())
    assert [cell.erp_dbw for cell in reading.cells] == [27, None, None]
    assert places(reading.warnings)[-2:] == [(3, "erp_dbw"), (4, "antenna_height_m")]


def test_an_antenna_model_is_the_pattern_only_if_the_library_has_it():
    library = {"XP-1": read_pattern(msi_of().encode(), "XP-1.msi")}
    text = f"{COLUMNS},Antenna model\nA,57.765,26,{REST},XP-1\nB,57.765,26,{REST},XP-2"
    reading = read(text.encode(), patterns=library)
    assert [cell.antenna_pattern for cell in reading.cells] == ["XP-1", ""]
    assert reading.warnings[-1].cause.endswith("XP-2.")

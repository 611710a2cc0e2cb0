"""What columns may be called, the units that they may use, and what is asked about the rest."""

from datetime import date

import pytest

from coordination.formats.cell_list import read_cells
from coordination.formats.sheets.meanings import MEANINGS, describe
from coordination.rules.cells import COLUMNS
from coordination.rules.columns import heading_of
from tests.formats.files import SAMPLE_CELLS, SAMPLE_ROWS, csv_of, places, read_columns

LATVIAN = (
    "Šūnas ID;Stacijas nosaukums;Operators;Valsts;Platums;Garums;Tehnoloģija;Frekvence, MHz;"
    "Joslas platums, MHz;PCI;Kodu grupa;e.r.p., dBW;Antenas augstums, m;Efektīvais augstums, m;"
    "Azimuts, °;Stara platums;Vertikālais stara platums;Elektriskais slīpums;Mehāniskais slīpums;"
    "Pastiprinājums, dBi;Polarizācija;Pārklājuma rādiuss, km;Ekspluatācijas sākums"
)
ESTONIAN = (
    "Kärje ID;Jaama nimi;Operaator;Riik;Laiuskraad;Pikkuskraad;Tehnoloogia;Sagedus [MHz];"
    "Ribalaius [MHz];PCI;Koodigrupp;ERP [dBW];Antenni kõrgus [m];Efektiivne kõrgus [m];"
    "Asimuut [kraadi];Kiire laius;Vertikaalne kiire laius;Elektriline kalle;Mehaaniline kalle;"
    "Võimendus [dBi];Polarisatsioon;Leviala raadius [km];Kasutuselevõtu kuupäev"
)


@pytest.mark.parametrize(
    "header",
    [LATVIAN.split(";"), ESTONIAN.split(";"), [heading_of(column) for column in COLUMNS[:-1]]],
    ids=["Latvian", "Estonian", "English"],
)
def test_headers_are_known_in_three_languages(header):
    reading = read_cells(csv_of([header, *SAMPLE_ROWS[1:]], ";").encode(), "list.csv")
    assert (reading.cells, reading.problems, reading.warnings) == (SAMPLE_CELLS, [], [])


@pytest.mark.parametrize(
    ("header", "value", "column", "expected"),
    [
        ("ERP (dBm)", "51", "erp_dbw", 21),
        ("ERP in W", "1000", "erp_dbw", 30),
        ("e.i.r.p. [dBW]", "23.15", "erp_dbw", 21),
        ("EIRP_dBm", "53.15", "erp_dbw", 21),
        ("erp_dbw", "51 dBm", "erp_dbw", 21),
        ("ERP", "1 kW", "erp_dbw", 30),
        ("Gain (dBd)", "15.85", "gain_dbi", 18),
        ("a) Frequency, kHz", "2112500", "frequency_mhz", 2112.5),
        ("frequency_mhz", "2,1125 GHz", "frequency_mhz", 2112.5),
        ("EARFCN", "0", "frequency_mhz", 2110),
        ("EARFCN", "599", "frequency_mhz", 2169.9),
        ("EARFCN", "6300", "frequency_mhz", 806),
        ("UARFCN", "10562", "frequency_mhz", 2112.4),
        ("UARFCN", "10838", "frequency_mhz", 2167.6),
        ("NR-ARFCN", "428000", "frequency_mhz", 2140),
        ("Scrambling code", "87", "code_group", 10),
        ("PSC", "88", "code_group", 11),
        ("Radius (m)", "2500", "coverage_radius_km", 2.5),
        ("Platums / Latitude (WGS84)", "57°46'30\"N", "latitude", 57.775),
        ("Coordinates", "57.775, 26.01", "longitude", 26.01),
        ("Azimuth", "omni", "azimuth_deg", None),
        ("Country", "Läti", "country", "LVA"),
        ("Country", "ee", "country", "EST"),
        ("RAT", "4G", "technology", "LTE"),
        ("RAT", "wcdma 2100", "technology", "UMTS"),
        ("RAT", "gsm", "technology", "GSM"),
        ("Polarization", "±45°", "polarisation", "D"),
        ("Polarization", "vertical", "polarisation", "V"),
    ],
)
def test_a_value_is_converted_to_the_cells_own_terms(header, value, column, expected):
    reading = read_columns({header: [value]})
    assert reading.problems == []
    assert getattr(reading.cells[0], column) == expected


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("ERP (W)", "0"),
        ("erp_dbw", "21 dB"),
        ("erp_dbw", "500 mW"),
        ("antenna_height_m", "90 ft"),
        ("EARFCN", "70000"),
        ("PSC", "512"),
    ],
)
def test_a_value_that_cannot_be_converted_is_a_fault(header, value):
    assert places(read_columns({header: [value]}).faults) == [(2, header)]


def test_units_may_stand_in_a_row_below_the_header():
    reading = read_cells(b"Cell,Frequency,EIRP,gain_dbi\n,MHz,[dBm],dBi\nA,2115,53.15,18", "a.csv")
    assert (reading.problems, reading.warnings) == ([], [])
    assert [(cell.erp_dbw, cell.gain_dbi) for cell in reading.cells] == [(21, 18)]


def test_a_thousands_mark_is_settled_by_the_files_other_numbers():
    english = read_columns({"frequency_mhz": ["2,115"], "latitude": ["57.7752"]})
    baltic = read_columns({"frequency_mhz": ["2.115"], "latitude": ["57,7752"]})
    assert english.cells[0].frequency_mhz == baltic.cells[0].frequency_mhz == 2115
    assert "decimals or thousands" in read_columns({"frequency_mhz": ["2,115"]}).faults[0].cause


def test_a_shared_column_is_read_by_each_rows_technology():
    reading = read_columns(
        {
            "ARFCN": [50, 10562, 62, 5],
            "PCI/PSC": [91, 91, "4/1", ""],
            "Tech": ["LTE", "UMTS", "GSM", "CDMA"],
        }
    )
    figures = [(cell.frequency_mhz, cell.pci, cell.code_group) for cell in reading.cells]
    assert figures == [
        (2115, 91, None),
        (2112.4, None, 11),
        (947.4, None, None),
        (None, None, None),
    ]
    assert places(reading.faults) == [(5, "ARFCN")]


def test_two_columns_for_one_item_must_agree():
    reading = read_columns({"frequency_mhz": [2115, "", 2115], "EARFCN": [50, 50, 100]})
    assert [cell.frequency_mhz for cell in reading.cells] == [2115, 2115, None]
    assert [fault.cause for fault in reading.faults] == [
        "This gives 2120, but column frequency_mhz gives 2115."
    ]


def test_in_a_national_grid_x_is_the_northing():
    reading = read_columns(
        {"X (L-EST97)": [6375000, 500000, "far", ""], "Y (L-EST97)": [500000, 6375000, 1, 1]}
    )
    assert (reading.cells[0].latitude, reading.cells[0].longitude) == (57.51755393, 24)
    swapped, not_a_number, half = (fault.cause for fault in reading.faults)
    assert "swapped" in swapped
    assert "not a number" in not_a_number
    assert "both" in half
    assert all(row.unreadable == {"latitude", "longitude"} for row in reading.rows[1:])


def test_power_with_no_unit_is_asked_about_and_not_guessed():
    reading = read_columns({"Jauda": ["51", "52", "51"]})
    (question,) = reading.questions
    assert (question.header, question.samples) == ("Jauda", ("51", "52"))
    assert dict(question.choices)["eirp_dbm"] == "Power as e.i.r.p. (dBm)"
    assert (reading.cells[0].erp_dbw, reading.rows[0].unreadable) == (None, {"erp_dbw"})
    assert "erp_dbw, erp_dbm" in str(reading.problems[0])

    answered = read_columns({"JAUDA": ["51"]}, mapping={"Jauda": "erp_dbm"})
    assert (answered.problems, answered.cells[0].erp_dbw) == ([], 21)


@pytest.mark.parametrize(
    "header", ["ERP", "ERP (dBm/MHz)", "Power (dBm)", "Gain", "Height", "Tilt", "X", "Extra", ""]
)
def test_an_unclear_column_is_asked_about_until_it_is_ignored(header):
    (question,) = read_columns({header: ["7"]}).questions
    assert read_columns({header: ["7"]}, mapping={question.header: "ignore"}).problems == []
    assert read_columns({header: ["7"]}, mapping={question.header: "nonsense"}).questions


def test_a_repeated_header_is_asked_about():
    reading = read_cells(b"cell_id,site,pci,pci\nA,Valka,1,2", "a.csv")
    assert [question.header for question in reading.questions] == ["pci (column D)"]


def test_a_list_in_wholly_unknown_names_can_be_mapped():
    content = b"Zelle,Ort,Breite,Laenge,Leistung\nA,Valka,57.7,26.0,21"
    headers = [question.header for question in read_cells(content, "a.csv").questions]
    answers = ["cell_id", "site_name", "latitude", "longitude", "erp_dbw"]
    reading = read_cells(content, "a.csv", mapping=dict(zip(headers, answers, strict=True)))
    assert (reading.problems, reading.cells[0].erp_dbw) == ([], 21)


def test_an_assumed_unit_and_a_column_of_notes_are_announced():
    reading = read_columns({"Frequency": ["2115"], "Piezīmes": ["new mast"]})
    assert (reading.problems, reading.cells[0].frequency_mhz) == ([], 2115)
    assert places(reading.warnings) == [(None, "Frequency"), (None, "Piezīmes")]


def test_the_order_of_day_and_month_comes_from_the_column_or_a_person():
    def first_date(*dates, **options):
        return read_columns({"in_service": dates}, **options).cells[0].in_service

    assert first_date("01/06/2027", "30/06/2027") == date(2027, 6, 1)
    assert first_date("01/06/2027", "06/30/2027") == date(2027, 1, 6)
    assert first_date("01/06/2027") is None
    assert first_date("01/06/2027", mapping={"in_service": "in_service_day_first"}).month == 6


def test_every_choice_has_a_label_of_its_own_and_serves_as_a_header():
    assert len(set(map(describe, MEANINGS.values()))) == len(MEANINGS)
    assert [key for key in MEANINGS if read_columns({key: ["1"]}).questions] == []

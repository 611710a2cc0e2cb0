"""Lists as planning tools, equipment and public registers spell them. All are invented."""

import pytest

from coordination.formats.cell_list import read_cells
from coordination.formats.terms import parse_technology
from tests.formats.files import places, read_columns

EXPECTED = {
    "cell_id": "VK21A",
    "site_name": "Valka",
    "latitude": 57.765,
    "longitude": 26.0,
    "technology": "LTE",
    "frequency_mhz": 2125,
    "bandwidth_mhz": 10,
    "pci": 21,
    "erp_dbw": 27,
    "antenna_height_m": 42,
    "azimuth_deg": 60,
    "downtilt_deg": 3,
}
EXPORTS = {
    "planning tool": "Site=Valka;Transmitter=VK21A;Active=True;Latitude=57.765;Longitude=26;"
    "Altitude (m)=52;Frequency Band=E-UTRA Band 1 - 10MHz;Channel Number=150;"
    "Channel Width (MHz)=10;Physical Cell ID=21;"
    "PSS ID=0;Max Power (dBm)=43;EIRP (dBm)=59.15;Transmission losses (dB)=1;"
    "Height AGL (m)=42;Azimuth (°)=60;Electrical Downtilt (°)=3;Noise Figure=5;Layer=Macro;"
    "Number of Transmission Antenna Ports=2;Main Propagation Model=SPM;Traffic Load (DL) (%)=50",
    "sector table": "Site ID=VK;Site Name=Valka;Sector ID=1;Cell Name=VK21A;Site Latitude=57.765;"
    "Site Longitude=26;RAT=4G;DL Centre Frequency (MHz)=2125;UL Centre Frequency (MHz)=1935;"
    "DL Bandwidth (MHz)=10;LTE PCI=21;Total EIRP (dBm)=59.15;PA Power (dBm)=43;Tower height (m)=60;"
    "Antenna Height (m)=42;Sector Azimuth=60;RET=3;Vendor=Acme;Region=North;Last modified=x",
    "camel case": "eNodeBName=Valka;eNBId=401;EUtranCellFDDId=VK21A;cellId=1;tac=41;"
    "latitude=57.765;longitude=26;earfcndl=150;earfcnul=18150;"
    "dlChannelBandwidth=10000;physicalLayerCellId=21;"
    "rachRootSequence=8;administrativeState=UNLOCKED;eirpDbm=59.15;antennaHeight=42;azimuth=60;"
    "electricalAntennaTilt (0.1°)=30;noOfTxAntennas=2",
    "capitals": "SITE_NAME=Valka;CELL_NAME=VK21A;LOCAL_CELL_ID=1;ENODEB_ID=4;LAT=57.765;LON=26;"
    "DL_EARFCN=150;DL_BANDWIDTH=CELL_BW_N50;PHY_CELL_ID=21;EIRP_DBM=59.15;RS_POWER=15.2;MCC=247;"
    "ANT_HEIGHT=42;AZIMUTH=60;ELEC_TILT=3;TXRX_MODE=2T2R;CELL_STATUS=up",
    "register": "Licence number=7;Station=Valka;Cell=VK21A;Geometry=POINT (26.0 57.765);"
    "Assigned frequency [kHz]=2125000;Klass=10M0G7W;PCI=21;Max e.r.p. [dBW]=27;Valid until=2030;"
    "Height above ground level [m]=42;Direction=60;E-tilt=3;Municipality=Valka",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_read_with_no_questions(name):
    header, row = zip(*(each.split("=") for each in EXPORTS[name].split(";")), strict=True)
    reading = read_cells(f"{';'.join(header)}\n{';'.join(row)}".encode(), "export.csv")
    assert reading.problems == []
    assert reading.cells[0].to_json() == EXPECTED
    assert ", ".join(reading.left_out) in reading.warnings[-1].cause


@pytest.mark.parametrize(
    "header",
    [
        *("Power class", "Power unit", "Tilt type", "Site height (m)", "RS EIRP (dBm)"),
        *("TX power (dBm)", "Total tilt", "Azimuth offset", "Sector power", "Pattern ID"),
    ],
)
def test_a_column_that_might_move_the_field_is_still_asked_about(header):
    assert [each.header for each in read_columns({header: ["7"]}).questions] == [header]


def test_a_needless_column_is_read_if_a_person_says_what_it_holds():
    reading = read_columns({"Zone": ["21"]}, mapping={"Zone": "pci"})
    assert (reading.cells[0].pci, reading.left_out) == (21, [])


@pytest.mark.parametrize(
    ("technology", "spellings"),
    {
        "LTE": "L21,L08,l2600,LTE B1,LTE-2100,LTE Band 1,4G LTE,LTE 2.1 GHz,FDD-LTE,LTE-A,L2100_10",
        "UMTS": "U21,U09,W2100,UMTS B1,UMTS Band I,HSPA+,3G WCDMA,UMTS 2100 MHz",
        "NR": "N78,n1,NR n78,5G NSA,5G-NR,NR3500,N21",
        "GSM": "G09,G900,GSM1800,2G,DCS,E-GSM,GERAN",
        "NB-IOT": "NB-IoT",
        "LTE/NR": "LTE/NR",
        "WIMAX": "WiMAX",
    }.items(),
)
def test_a_technology_is_known_by_its_short_names(technology, spellings):
    assert {parse_technology(each) for each in spellings.split(",")} == {technology}


@pytest.mark.parametrize(
    ("columns", "technology", "frequency_mhz"),
    [
        ({"EARFCN": 42590}, "LTE", 3500),
        ({"EARFCN": 9895}, "LTE", 465),
        ({"UARFCN DL": 3013}, "UMTS", 942.6),
        ({"NR-ARFCN": 636666}, "NR", 3549.99),
        ({"BCCH": 975}, "GSM", 925.2),
        ({"ARFCN": 10637}, "UMTS", 2127.4),
        ({"ARFCN": 6300}, "LTE", 806),
        ({"ARFCN": 12, "Band": 900}, "GSM", 937.4),
        ({"ARFCN": 12, "Band": "B1"}, "LTE", 2111.2),
        ({"ARFCN": 3013, "PCI": 7}, "LTE", 2646.3),
        ({"EARFCN": 37, "RAT": "2G"}, "GSM", 942.4),
        ({"EARFCN": 423500, "RAT": "5G"}, "NR", 2117.5),
        ({"EARFCN": 0, "UARFCN": 10637, "BCCH": 0, "RAT": "3G"}, "UMTS", 2127.4),
        ({"ARFCN": 700, "RAT": "GSM1800"}, "GSM", 1842.8),
        ({"Emission": "5M00F9W", "PSC": 8, "frequency_mhz": 2112.6}, "UMTS", 2112.6),
        ({"Emission": "100MW7W", "frequency_mhz": 3550}, "NR", 3550),
        ({"Emission": "200KG7W", "frequency_mhz": 940}, "GSM", 940),
        ({"Emission": "10M0G7W", "frequency_mhz": 2125}, "", 2125),
        ({"ARFCN": 12}, "", None),
    ],
)
def test_technology_and_frequency_follow_where_they_are_certain(columns, technology, frequency_mhz):
    reading = read_columns({header: [value] for header, value in columns.items()})
    (cell,) = reading.cells
    assert (cell.technology, cell.frequency_mhz) == (technology, frequency_mhz)
    assert bool(reading.problems) == (frequency_mhz is None)


def test_a_frequency_outside_its_rows_band_is_doubted():
    reading = read_columns({"Band": ["2100", "3.5 GHz", "?"], "frequency_mhz": [2125] * 3})
    assert places(reading.warnings) == [(3, "Band")]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(("Bandwidth", each) for each in ("10M0G7W", "10M0 W7D", "10M0G7WEC", "10M0", "10M")),
        *(("BW", each) for each in ("CELL_BW_10M", "50 PRB", "10000000")),
        ("Bandwidth (RB)", "50"),
    ],
)
def test_a_bandwidth_has_many_spellings(header, value):
    reading = read_columns({header: [value]})
    assert (reading.problems, reading.cells[0].bandwidth_mhz) == ([], 10)


@pytest.mark.parametrize(
    "header",
    ["DL freq. (kHz)", "TX Frequency kHz", "Frequency assigned, kHz", "freq_khz_dl", "Frequency"],
)
def test_a_frequency_in_khz_is_known_whatever_words_surround_it(header):
    reading = read_columns({header: ["2125000"]})
    assert (reading.problems, reading.cells[0].frequency_mhz) == ([], 2125)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Position", "E26°00'00\" N57°45'54\""),
        ("Position", "26.0E, 57.765N"),
        ("Position", "E 26.0; N 57.765"),
        ("Position", "E26.0,N57.765"),
        ("Position", "26 00 00 e 57 45 54 n"),
        ("Position", "026E0000 57N4554"),
        ("Position", "N 57 45 54 E 26 00 00"),
        ("Lon/Lat", "26.0, 57.765"),
        ("Lon/Lat", "57.765N 26.0E"),
    ],
)
def test_hemisphere_letters_or_the_header_say_which_half_is_which(header, value):
    (cell,) = read_columns({header: [value]}).cells
    assert (cell.latitude, cell.longitude) == (57.765, 26)


@pytest.mark.parametrize(
    ("rows", "ids"),
    [
        ("1,A,V\n2,B,V", ["A", "B"]),
        ("A1,North,V\nA2,South,V", ["A1", "A2"]),
        ("1,North,V\n2,North,W", ["1", "2"]),
    ],
)
def test_of_two_names_for_a_cell_the_one_that_tells_cells_apart_is_its_id(rows, ids):
    reading = read_cells(f"Cell ID,Cell name,Site,PCI\n{rows}".encode(), "a.csv")
    assert ([cell.cell_id for cell in reading.cells], reading.problems) == (ids, [])


def test_a_transmitters_power_gives_the_erp_once_a_person_confirms_it():
    columns = {"TX power": [46, 46], "Feeder loss (dB)": [1, 1], "gain_dbi": [18, ""]}
    reading = read_columns(columns, mapping={"TX power": "conducted_power_dbm"})
    assert [cell.erp_dbw for cell in reading.cells] == [30.85, None]
    assert places(reading.faults) == [(3, "TX power")]

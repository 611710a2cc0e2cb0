from datetime import UTC, datetime

import pytest

from coordination.formats.measurements import read_measurements
from coordination.formats.spreadsheets import write_xlsx
from coordination.rules.faults import BadInput
from coordination.rules.measurements import MOST_MEASUREMENTS, Sample

HEADER = "latitude,longitude,height_m,field_dbuv_m,measured_at"
SAMPLE = Sample(
    latitude=57.775,
    longitude=26.025,
    height_m=3,
    field_dbuv_m=71.5,
    measured_at=datetime(2026, 3, 14, 13, 30, tzinfo=UTC),
)


def read(text, encoding="utf-8"):
    return read_measurements(text.encode(encoding), "drive.csv")


def faults(text):
    with pytest.raises(BadInput) as caught:
        read(text)
    return [str(each) for each in caught.value.faults]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n57.775,26.025,3,71.5,2026-03-14 13:30",
        f"{HEADER}\n57.775,26.025,3 m,71.5 dBµV/m,2026-03-14T15:30:00+02:00",
        f"{HEADER}\n57°46'30\"N,26°01'30\"E,3,71.5,3/14/2026 1:30 PM",
        "Drive test\n\nDate;Time (UTC);Lat;Lon;Antenna height (m);Field strength (dB(µV/m));Note\n"
        "14.03.2026;13:30;57,775;26,025;3,0;71,5;by the bridge",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_reading_is_the_same_however_it_was_saved(text, encoding):
    assert read(text, encoding) == [SAMPLE]


def test_a_workbook_is_read_too():
    content = write_xlsx(HEADER.split(","), [[57.775, 26.025, 3, 71.5, "2026-03-14 13:30"]])
    assert read_measurements(content, "drive.xlsx") == [SAMPLE]


def test_every_fault_is_named_with_its_row_and_column():
    rows = [
        "57.7,26,,high,",
        "57.7,26,3,-71 dBm,",
        "57.7,26,3,710,",
        "57.7,26,3,71,03/04/2026 10:00",
    ]
    assert [each.partition(":")[0] for each in faults("\n".join([HEADER, *rows]))] == [
        "drive.csv, row 2, height_m",
        "drive.csv, row 2, field_dbuv_m",
        "drive.csv, row 3, field_dbuv_m",
        "drive.csv, row 4, field_dbuv_m",
        "drive.csv, row 5, measured_at",
    ]


@pytest.mark.parametrize(
    ("header", "column"),
    [("lat,lon,height,Field (dBm)", "field_dbuv_m"), ("lat,lon,Height (ft),field", "height_m")],
)
def test_a_column_in_another_unit_is_not_taken_for_ours(header, column):
    [fault] = faults(f"{header}\n57.7,26,3,71")
    assert fault.startswith(f"drive.csv, row 1, {column}: No column has this name.")


def test_an_unquoted_decimal_comma_is_not_read_as_two_values():
    assert "more values than the header" in faults("lat,lon,height,field\n57.7,26.1,3,71,5")[0]


def test_a_file_without_measurements_says_which_columns_are_wanted():
    assert "latitude, longitude, height_m, field_dbuv_m" in faults("a,b\n1,2")[0]


def test_too_many_rows_are_refused():
    assert "limit of 1000" in faults(HEADER + "\n57.7,26,3,71," * (MOST_MEASUREMENTS + 1))[0]


@pytest.mark.parametrize("micro", "µμu")
@pytest.mark.parametrize(
    "header",
    [
        "Lat,Lon,Height,Field (dB{}V/m),Date",
        "Lat,Lon,Height,Field strength,Date\ndeg,deg,m,dB{}V/m,UTC",
        "Lat,Lon,Height (m),Field,Date\n[°N],[°E],[m],[dB({}V/m)],yyyy-mm-dd hh:mm",
    ],
)
def test_microvolts_are_read_from_the_header_or_a_row_of_units(header, micro):
    assert read(f"{header.format(micro)}\n57.775,26.025,3,71.5,2026-03-14 13:30") == [SAMPLE]


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon,height,Field strength (dBmV/m)\n57.7,26,3,8.4",
        "lat,lon,height,E [dB(mV/m)]\n57.7,26,3,8.4",
        "lat,lon,height,Field\ndeg,deg,m,dBmV/m\n57.7,26,3,8.4",
        "lat,lon,height,Field\n57.7,26,3,8.4 dBmV/m",
    ],
)
def test_millivolts_are_not_taken_for_microvolts(text):
    [fault] = faults(text)
    assert "field_dbuv_m" in fault
    assert "mV/m" in fault


def test_a_row_of_units_in_feet_is_refused():
    assert "height_m" in faults("lat,lon,height,field\ndeg,deg,ft,dBuV/m\n57.7,26,10,71")[0]

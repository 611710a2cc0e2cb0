"""Any bytes give a result or a clear error. Most cases are good files with a few edits."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.formats.arrangement_file import read_arrangement
from coordination.formats.cell_list import read_cells
from coordination.formats.msi import read_patterns
from coordination.formats.notices import Action, Notice
from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.spreadsheets import write_cells
from coordination.formats.values import Unreadable
from coordination.rules.cell_checks import impossible_values
from coordination.rules.faults import BadInput
from tests.formats.files import FIRST_SHEET, SAMPLE_CELLS, msi_of, parts_of, t12_of, zip_of
from tests.formats.test_arrangement_file import BUNDLED

quickly = settings(derandomize=True, max_examples=150, deadline=None)

NOTICES = [Notice(SAMPLE_CELLS[3], agreed_by=("EST",)), Notice(SAMPLE_CELLS[4], Action.MODIFY)]
SNIPPETS = [
    *"\n\r,;\t\"'=<>:-.°%[]\0²٣",
    *(
        "nan",
        "1e308",
        "-1e999",
        "9" * 400,
        "9" * 5000,
        "<NOTICE>\n",
        "\n</ANTENNA>\n",
        " W",
        "true",
    ),
]
insertions = st.sampled_from(SNIPPETS).map(str.encode) | st.binary(max_size=4)


@st.composite
def damaged(draw, original):
    content = bytearray(original)
    for _edit in range(draw(st.integers(1, 5))):
        start = draw(st.integers(0, len(content)))
        content[start : start + draw(st.integers(0, 8))] = draw(insertions)
    return bytes(content)


def result_of(read, content):
    try:
        return read(content, "upload")
    except BadInput as refusal:
        faults = refusal.faults
    assert faults
    assert all(fault.cause and fault.file.startswith("upload") for fault in faults)
    return None


def check_cell_list(content):
    if reading := result_of(read_cells, content):
        assert all(cell.cell_id and not impossible_values(cell) for cell in reading.cells)
        assert all(fault.file and fault.cause for fault in reading.problems + reading.warnings)
        assert len(read_cells(t12_of(reading.rows), "again").rows) == len(reading.rows)


@pytest.mark.parametrize(
    "contents",
    [st.binary(), damaged(write_cells(NOTICES, "csv")), damaged(t12_of(NOTICES))],
    ids=["noise", "csv", "t12"],
)
@quickly
@given(data=st.data())
def test_any_text_gives_possible_cells_or_a_clear_error(contents, data):
    check_cell_list(data.draw(contents))


@settings(quickly, max_examples=15)
@given(data=st.data())
def test_any_workbook_gives_possible_cells_or_a_clear_error(data):
    parts = parts_of(write_cells(NOTICES, "xlsx"))
    check_cell_list(zip_of(parts | {FIRST_SHEET: data.draw(damaged(parts[FIRST_SHEET]))}))


@quickly
@given(damaged(msi_of().encode()) | damaged(zip_of({"a.msi": msi_of()})))
def test_any_bytes_give_usable_patterns_or_a_clear_error(content):
    for pattern in result_of(read_patterns, content) or ():
        assert -90 <= pattern.tilt_deg <= 90


@quickly
@given(damaged(BUNDLED.encode()))
def test_any_bytes_give_an_arrangement_or_a_clear_error(content):
    if arrangement := result_of(read_arrangement, content):
        assert len(set(arrangement.countries)) == 2


@quickly
@given(
    st.lists(st.sampled_from([*SNIPPETS, *"0159 /NSE", "57", "2027", "jun"]), max_size=8).map(
        "".join
    )
    | st.text()
    | st.floats()
    | st.dates()
)
def test_any_value_in_any_column_is_read_or_called_unreadable(value):
    for meaning in MEANINGS.values():
        try:
            parsed = meaning.parse(value)
        except Unreadable as error:
            parsed = str(error) if str(error).isprintable() else error
        assert isinstance(parsed, str | int | float | date | None)

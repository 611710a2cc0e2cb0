import io
import re
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from coordination.formats.cell_list import read_cells
from coordination.formats.sheets.tables import read_tables
from coordination.formats.spreadsheets import template_xlsx, write_cells, write_csv, write_xlsx
from coordination.rules.cells import COLUMNS
from coordination.rules.faults import BadInput
from tests.formats.files import (
    FIRST_SHEET,
    SAMPLE_CELLS,
    SAMPLE_ROWS,
    parts_of,
    places,
    saved,
    xlsx_of,
    zip_of,
)

HEADER, *BODY = SAMPLE_ROWS
TYPED_ROWS = [HEADER, *([getattr(cell, column) for column in HEADER] for cell in SAMPLE_CELLS)]
SHORT_HEADER = ["cell_id", "site_name", "azimuth_deg"]
DANGEROUS = ["=1+1", "+1", "-1", "@A1", "'=1", "#N/A", "{=1}", "_x0041_", "<r><t>x</t></r>", "007"]


def xls_of(rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Cells")
    day = xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value, *[day] * isinstance(value, date))
    return saved(workbook)


def ods_of(rows):
    document = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="Cells", parent=document.spreadsheet)
    for values in rows:
        row = table.TableRow(parent=sheet)
        for value in values:
            text.P(text=value, parent=table.TableCell(valuetype="string", parent=row))
    return saved(document)


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx_of(Cells=TYPED_ROWS),
        lambda: xlsx_of(Cells=SAMPLE_ROWS),
        lambda: xls_of(TYPED_ROWS),
        lambda: ods_of(SAMPLE_ROWS),
        lambda: write_cells(SAMPLE_CELLS, "xlsx"),
        lambda: write_cells(SAMPLE_CELLS, "csv"),
    ],
    ids=["xlsx", "numbers as text", "xls", "ods", "our xlsx", "our csv"],
)
def test_every_kind_of_file_gives_the_same_cells_whatever_its_name(make):
    reading = read_cells(make(), "attachment.dat")
    assert (reading.cells, reading.problems, reading.warnings) == (SAMPLE_CELLS, [], [])


def test_every_visible_sheet_with_a_list_is_read():
    def hide(workbook):
        workbook["Old"].sheet_state = "hidden"

    content = xlsx_of(
        Cover=[["Spring list"]],
        North=[HEADER, *BODY[:10]],
        South=[["Title"], [], HEADER, *BODY[10:], BODY[0]],
        Old=SAMPLE_ROWS,
        adjust=hide,
    )
    reading = read_cells(content, "a.xlsx")
    assert reading.cells[:-1] == SAMPLE_CELLS
    assert [each.file for each in reading.warnings] == ["a.xlsx, sheet Cover", "a.xlsx, sheet Old"]
    assert list(map(str, reading.faults)) == [
        "a.xlsx, sheet South, row 30, cell_id: "
        "The ID L001-1 is already used in a.xlsx, sheet North, row 2."
    ]


def test_a_value_merged_down_belongs_to_each_row():
    content = xlsx_of(
        Cells=[SHORT_HEADER, [1, "Valka", 40], [2, None, 160]],
        adjust=lambda workbook: workbook["Cells"].merge_cells("B2:B3"),
    )
    cells = read_cells(content, "a.xlsx").cells
    assert [(cell.cell_id, cell.site_name) for cell in cells] == [("1", "Valka"), ("2", "Valka")]


def test_an_error_or_a_formula_without_its_result_is_not_taken_for_a_blank():
    rows = [SHORT_HEADER, ["A", "Valka", "=40+120"], ["B", "#REF!", "#N/A"], ["C", "Valka", True]]
    reading = read_cells(xlsx_of(Cells=rows), "a.xlsx")
    assert places(reading.faults) == [
        (2, "azimuth_deg"),
        (3, "site_name"),
        (3, "azimuth_deg"),
        (4, "azimuth_deg"),
    ]
    assert "no saved result" in reading.faults[0].cause


def test_a_formula_gives_its_saved_result_but_not_a_scripts_stand_in_zero():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row("A1", SHORT_HEADER)
        sheet.write_row("A2", ["A", "Valka"])
        sheet.write_formula("C2", "=40+120", value=160)
        sheet.write_row("A3", ["B", "Valka", "=40+240"])
    reading = read_cells(content.getvalue(), "a.xlsx")
    assert [cell.azimuth_deg for cell in reading.cells] == [160, None]
    assert places(reading.faults) == [(3, "azimuth_deg")]


def test_zero_and_empty_results_that_excel_saved_are_believed():
    rows = [SHORT_HEADER, ["A", "Valka", "=1-1"], ["B", "Valka", "=T(1)"]]
    parts = parts_of(xlsx_of(Cells=rows))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    sheet = re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", parts[FIRST_SHEET], count=1)
    parts[FIRST_SHEET] = sheet.replace(b'<c r="C3"', b'<c r="C3" t="str"')
    reading = read_cells(zip_of(parts), "a.xlsx")
    assert ([cell.azimuth_deg for cell in reading.cells], reading.faults) == ([0, None], [])


def test_an_ods_error_is_a_fault_and_its_trailing_empty_rows_are_not_counted():
    parts = parts_of(ods_of([SHORT_HEADER, ["A", "Valka", "#N/A"]]))
    as_error = rb' office:string-value="" calcext:value-type="error"\g<0>'
    padding = (
        b'<table:table-row table:number-rows-repeated="1048574">'
        b'<table:table-cell table:number-columns-repeated="1024"/></table:table-row></table:table>'
    )
    sheet = re.sub(rb"><text:p>#N/A", as_error, parts["content.xml"])
    parts["content.xml"] = sheet.replace(b"</table:table>", padding)
    assert places(read_cells(zip_of(parts), "a.ods").faults) == [(2, "azimuth_deg")]


@pytest.mark.parametrize("far_cell", ["XFD1048576", "CQ1048576", "A200000", "ZZ2"])
def test_a_stray_value_far_from_the_list_is_refused_without_exhausting_memory(far_cell):
    def stray(workbook):
        workbook["Cells"][far_cell] = "x"

    with pytest.raises(BadInput, match="stray values"):
        read_cells(xlsx_of(Cells=SAMPLE_ROWS[:2], adjust=stray), "a.xlsx")


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx_of(Cells=SAMPLE_ROWS)[:-200],
        lambda: xls_of(SAMPLE_ROWS)[:3000],
        lambda: zip_of({"xl/workbook.xml": "<nothing"}),
    ],
)
def test_a_damaged_workbook_is_refused(make):
    with pytest.raises(BadInput, match="damaged"):
        read_cells(make(), "a.xlsx")


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_text_survives_a_round_trip(write):
    (sheet,) = read_tables(write(["name", "=x"], [[each, "Šķēde"] for each in DANGEROUS]), "a")
    assert [row.values[0] for row in sheet.rows] == ["name", *DANGEROUS]


def test_no_text_becomes_a_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx(["=x"], [[v] for v in DANGEROUS]))).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert write_csv(["=x", "y"], [["-1", -1.5]]).decode("utf-8-sig") == "'=x,y\r\n'-1,-1.5\r\n"


def test_a_written_sheet_has_typed_values_under_a_frozen_header():
    content = write_xlsx(["a", "b", "c"], [[1.5, date(2027, 6, 1), "x" * 30]])
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert (sheet.freeze_panes, sheet["A2"].value, sheet["B2"].is_date) == ("A2", 1.5, True)
    assert sheet.column_dimensions["C"].width > 30


def test_the_template_explains_each_column_and_reads_back_when_filled_in():
    workbook = openpyxl.load_workbook(io.BytesIO(template_xlsx()))
    assert tuple(cell.value for cell in workbook["Guide"]["A"][1:]) == COLUMNS
    workbook["Cells"].append(TYPED_ROWS[1])
    reading = read_cells(saved(workbook), "a.xlsx")
    assert (reading.cells, reading.problems, reading.warnings) == (SAMPLE_CELLS[:1], [], [])


def filtered_xlsx(rows):
    def hide(workbook):
        for number in (3, 4, 9):
            workbook["R&D"].row_dimensions[number].hidden = True

    return xlsx_of(adjust=hide, **{"Cover": [], "R&D": rows})


def filtered_xls(rows):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Cells")
    for index, row in enumerate(rows):
        sheet.row(index).hidden = index in (2, 3)
        for column, value in enumerate(row):
            sheet.write(index, column, value)
    return saved(workbook)


def filtered_ods(rows):
    parts = parts_of(ods_of(rows))
    row = rb"<table:table-row(?=><[^<]*<text:p>[BC]<)"
    parts["content.xml"] = re.sub(row, rb'\g<0> table:visibility="filter"', parts["content.xml"])
    return zip_of(parts)


@pytest.mark.parametrize("make", [filtered_xlsx, filtered_xls, filtered_ods])
def test_rows_hidden_by_a_filter_are_read_with_a_warning(make):
    reading = read_cells(make([SHORT_HEADER, *([name, "Valka", "40"] for name in "ABCD")]), "a")
    (warning,) = reading.warnings
    assert (len(reading.rows), warning.row) == (4, 3)
    assert warning.cause.startswith("Rows hidden by a filter or by hand: 2,")


def test_an_ods_formula_without_its_result_is_not_taken_for_a_blank():
    parts = parts_of(ods_of([SHORT_HEADER, ["A", "Valka"]]))
    end = b"</table:table-row></table:table>"
    formula = b'<table:table-cell table:formula="of:=40+120"/>'
    parts["content.xml"] = parts["content.xml"].replace(end, formula + end)
    assert places(read_cells(zip_of(parts), "a.ods").faults) == [(2, "azimuth_deg")]

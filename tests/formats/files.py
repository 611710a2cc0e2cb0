"""Small files for the readers, made by other libraries than the ones that read them."""

import csv
import io
import zipfile
from datetime import date
from pathlib import Path

import openpyxl

from coordination.formats.cell_list import read_cells
from coordination.formats.t12.writer import write_t12
from tests.shared import EXAMPLES

CASES = Path(__file__).with_name("cases")
FIRST_SHEET = "xl/worksheets/sheet1.xml"

SAMPLE_CSV = (EXAMPLES / "cells-lva.csv").read_text(encoding="utf-8")
SAMPLE_ROWS = list(csv.reader(SAMPLE_CSV.splitlines()))
SAMPLE_CELLS = read_cells(SAMPLE_CSV.encode(), "cells-lva.csv").cells
SAMPLE_T12 = (EXAMPLES / "request.t12.txt").read_text(encoding="ascii")


def csv_of(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def read_columns(columns, **options):
    """Reads a list that has the given {header: values} beside an ID, operator and site."""
    count = len(next(iter(columns.values())))
    usual = {"cell_id": range(count), "operator": ["Alfa"] * count, "site": ["Valka"] * count}
    table = usual | columns
    rows = [table.keys(), *zip(*table.values(), strict=True)]
    return read_cells(csv_of(rows).encode(), "list.csv", **options)


def xlsx_of(*, adjust=lambda workbook: None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    adjust(workbook)
    return saved(workbook)


def saved(document):
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def zip_of(members, compression=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", compression) as archive:
        for path, data in members.items():
            archive.writestr(path, data)
    return content.getvalue()


def parts_of(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return {path: archive.read(path) for path in archive.namelist()}


def t12_of(items):
    return write_t12(items, administration="LVA", email="a@lv.example", sent_on=date(2027, 2, 20))


def msi_of(head="NAME Panel\nFREQUENCY 2140\nGAIN 18 dBi", step=10):
    rows = "\n".join(f"{angle} {min(angle, 360 - angle) / 10}" for angle in range(0, 360, step))
    return f"{head}\nHORIZONTAL {360 // step}\n{rows}\nVERTICAL {360 // step}\n{rows}\n"


def places(faults):
    return [(fault.row, fault.field) for fault in faults]

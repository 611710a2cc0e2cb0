"""The sheets of an xlsx, xls or ods workbook."""

import io
import pickle
import re
import subprocess
import sys
import zipfile
from functools import partial

from coordination.formats import archives, limits
from coordination.formats.limits import unreadable_file
from coordination.formats.sheets import workbook_process
from coordination.formats.values import UNCALCULATED, Value
from coordination.rules.text import gettext as _

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_SECONDS = 120
_OUT_OF_ROOM = re.compile(rb"Cell limit exceeded|memory allocation|MemoryError")

# Calamine reads an error, or a formula that was never calculated, as an empty cell. A blank has
# a meaning in a cell list, so these are first rewritten as text, which then fails to parse.
# Tags may carry a namespace prefix, such as <x:c>.
_XLSX_ERROR = re.compile(rb"""\st=["']e["'](?=[^<>]{0,200}>)""")
_XLSX_HAS_FORMULA = re.compile(rb"[<:]f[\s/>]")
_XLSX_FORMULA = re.compile(
    rb"<(?P<prefix>(?:[\w.-]++:)?)c(?P<attributes>(?:\s[^<>]*+)?)>\s*+"
    rb"<(?P=prefix)f\b[^<>]*+(?:(?<=/)>|>[^<]*+</(?P=prefix)f>)\s*+"
    rb"(?:<(?P=prefix)v ?/>|<(?P=prefix)v>(?P<result>0?)</(?P=prefix)v>)?\s*+</(?P=prefix)c>"
)
_XLSX_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_XLSX_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_ODS_FORMULA = re.compile(
    rb'<table:table-cell((?:\s++[\w:-]++="[^"]*+")++)\s*+(?:/>|>\s*+</table:table-cell>)'
)
_ODS_ERROR = re.compile(
    rb' office:value-type="\w+"(?: office:(?:string-)?value="0?")? calcext:value-type="error"'
)


def is_workbook(content: bytes, filename: str) -> bool:
    if archives.is_zip(content):
        return any(each.path in _MAIN_PARTS for each in archives.list_members(content, filename))
    return content.startswith(_COMPOUND_FILE)


def read_sheets(content: bytes, filename: str) -> list[tuple[str, list[list[Value]] | None]]:
    """Each sheet's name and rows, from cell A1 on. A hidden sheet has None for rows."""
    if archives.is_zip(content):
        content = _with_errors_as_text(content, filename)
    bounds = (limits.MOST_ROWS, limits.MOST_COLUMNS, limits.MOST_VALUES)
    command = [sys.executable, "-P", workbook_process.__file__, *map(str, bounds)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise limits.too_large_a_table(filename) from None
    if done.returncode == workbook_process.PROTECTED:
        raise unreadable_file(filename, _("The file is protected by a password."))
    if done.returncode == workbook_process.TOO_LARGE or _OUT_OF_ROOM.search(done.stderr):
        raise limits.too_large_a_table(filename)
    if done.returncode:
        raise unreadable_file(filename, _("This is not a workbook, or it is damaged."))
    return pickle.loads(done.stdout)


def _with_errors_as_text(content: bytes, filename: str) -> bytes:
    parts = {member.path: part for member, part in archives.read_members(content, filename)}
    # Programs that cannot calculate save 0 for every formula, and ask Excel to work it out.
    distrust_zero = bool(_XLSX_CALCULATE_ON_LOAD.search(parts.get("xl/workbook.xml", b"")))
    mark = partial(_marked_if_uncalculated, distrust_zero=distrust_zero)
    changed = {}
    for path, part in parts.items():
        if path.startswith("xl/worksheets/"):
            changed[path] = _XLSX_ERROR.sub(b' t="str"', part)
            if _XLSX_HAS_FORMULA.search(part):
                changed[path] = _XLSX_FORMULA.sub(mark, changed[path])
        elif path == "content.xml":
            changed[path] = _ODS_ERROR.sub(b' office:value-type="string"', part)
            if b"table:formula=" in part:
                changed[path] = _ODS_FORMULA.sub(_ods_marked_if_uncalculated, changed[path])
    if changed.items() <= parts.items():
        return content
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as archive:
        for path, part in (parts | changed).items():
            archive.writestr(path, part)
    return rewritten.getvalue()


def _marked_if_uncalculated(cell: re.Match[bytes], *, distrust_zero: bool) -> bytes:
    is_empty_text = _XLSX_TYPE.findall(cell["attributes"]) == [b"str"] and not cell["result"]
    if is_empty_text or (cell["result"] and not distrust_zero):
        return cell[0]
    attributes = _XLSX_TYPE.sub(b"", cell["attributes"])
    c, v = cell["prefix"] + b"c", cell["prefix"] + b"v"
    return b'<%s%s t="str"><%s>%s</%s></%s>' % (c, attributes, v, UNCALCULATED.encode(), v, c)


def _ods_marked_if_uncalculated(cell: re.Match[bytes]) -> bytes:
    if b"table:formula=" not in cell[1] or b"office:value-type=" in cell[1]:
        return cell[0]
    marked = b'<table:table-cell%s office:value-type="string" office:string-value="%s"/>'
    return marked % (cell[1], UNCALCULATED.encode())

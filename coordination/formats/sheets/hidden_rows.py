"""Finds the rows that a filter or a person has hidden, of which Calamine says nothing."""

import html
import io
import posixpath
import re
from collections.abc import Iterator

import xlrd

from coordination.formats import archives, limits

_XLSX_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_ODS_HIDDEN = re.compile(rb"""visibility=["'](?:filter|collapse)""")
_ATTRIBUTE = re.compile(rb"""\s(?:[\w.-]++:)?([\w.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
# A ROW record of an xls file, and the byte that holds its "hidden" bit.
_XLS_ROW = re.compile(rb"\x08\x02\x10\x00.{12}(.)", re.DOTALL)
_XLS_HIDDEN = 0x20


def hidden_rows(content: bytes, filename: str) -> dict[str, set[int]]:
    """Row numbers as the spreadsheet shows them, by the name of the sheet."""
    if not archives.is_zip(content):
        return _in_xls(content)
    parts = {member.path: part for member, part in archives.read_members(content, filename)}
    return _in_ods(parts["content.xml"]) if "content.xml" in parts else _in_xlsx(parts)


def _in_xlsx(parts: dict[str, bytes]) -> dict[str, set[int]]:
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for _tag, link in _tags(parts.get("xl/_rels/workbook.xml.rels", b""), b"Relationship")
    }
    hidden: dict[str, set[int]] = {}
    for _tag, sheet in _tags(parts.get("xl/workbook.xml", b""), b"sheet"):
        part = parts.pop(targets.get(sheet.get("id"), ""), b"")
        numbers = hidden.setdefault(sheet.get("name", ""), set())
        number = 0
        for _tag, row in _tags(part if _XLSX_HIDDEN.search(part) else b"", b"row"):
            number = _count(row.get("r"), number + 1)
            if row.get("hidden") in ("1", "true"):
                numbers.add(number)
    return hidden


def _in_ods(document: bytes) -> dict[str, set[int]]:
    hidden: dict[str, set[int]] = {}
    numbers, first = set[int](), 1
    for tag, about in _tags(document if _ODS_HIDDEN.search(document) else b"", b"table-row|table"):
        if tag == b"table":
            numbers, first = hidden.setdefault(about.get("name", ""), set()), 1
            continue
        end = first + _count(about.get("number-rows-repeated"), 1)
        # The empty rows down to the sheet's end come as one, repeated a million times.
        if about.get("visibility") in ("filter", "collapse") and end <= limits.MOST_ROWS:
            numbers.update(range(first, end))
        first = end
    return hidden


def _in_xls(content: bytes) -> dict[str, set[int]]:
    if not any(flags[0] & _XLS_HIDDEN for flags in _XLS_ROW.findall(content)):
        return {}
    try:
        workbook = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # xlrd has no one error for damage, and Calamine has read the values.
        return {}
    return {
        sheet.name: {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
        for sheet in workbook.sheets()
    }


def _tags(xml: bytes, names: bytes) -> Iterator[tuple[bytes, dict[str, str]]]:
    """Each opening tag of these names with its attributes, whatever their namespace prefixes."""
    for found in re.finditer(rb"<(?:[\w.-]++:)?(%s)(?=[\s/>])([^<>]*+)>" % names, xml):
        attributes = {
            name.decode(): html.unescape((double or single).decode(errors="replace"))
            for name, double, single in _ATTRIBUTE.findall(found[2])
        }
        yield found[1], attributes


def _count(text: str | None, otherwise: int) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else otherwise

"""The tables in a message's HTML, as a mail program saves what was pasted from a spreadsheet."""

from html.parser import HTMLParser

from coordination.formats.sheets.tables import Table, TableRow
from coordination.formats.values import Value


def html_tables(html: str, source: str) -> list[Table]:
    parser = _Tables()
    parser.feed(html)
    return [
        Table(
            source,
            [TableRow(n, _trimmed(row)) for n, row in enumerate(rows, 1) if any(_trimmed(row))],
        )
        for rows in parser.tables
    ]


def _trimmed(row: list[list[str]]) -> list[Value]:
    return [" ".join("".join(parts).split()) for parts in row]


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        # By table, row and cell, the pieces of text.
        self.tables: list[list[list[list[str]]]] = []
        self._open: list[list[list[list[str]]]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._open.append(self.tables[-1])
        elif tag == "tr" and self._open:
            self._open[-1].append([])
        elif tag in ("td", "th") and self._open and self._open[-1]:
            self._open[-1][-1].append([])
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._open and self._open[-1] and self._open[-1][-1]:
            self._open[-1][-1][-1].append(data)

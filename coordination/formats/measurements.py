"""Field-strength measurements from a CSV file or a workbook, one reading a row."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta, timezone
from typing import Any

from coordination.formats import limits
from coordination.formats.coordinates import parse_latitude, parse_longitude
from coordination.formats.dates import day_comes_first, parse_date
from coordination.formats.limits import unreadable_file
from coordination.formats.sheets.tables import Table, TableRow, read_tables
from coordination.formats.values import (
    Unreadable,
    Value,
    fold,
    is_blank,
    parse_number,
    parse_text,
    shown,
    split_unit,
    unreadable,
    without_thousands_mark,
)
from coordination.rules.faults import BadInput, Fault
from coordination.rules.measurements import MOST_MEASUREMENTS, Sample, impossible_values
from coordination.rules.text import gettext as _

MOST_BYTES = 5 * limits.MEGABYTE
NEEDED = ("latitude", "longitude", "height_m", "field_dbuv_m")

# Folded headers. A unit that we do not read, such as dBm, feet or local time, matches none.
_FIELD_UNIT = "db(u|micro)vm"
_DEGREES = "(dec|decimal|deg|degrees|dd|o|n|e|wgs84){0,3}"
_HEADERS = {
    "latitude": f"(lat|latitude|platums|laius|laiuskraad){_DEGREES}",
    "longitude": f"(lon|long|lng|longitude|garums|pikkus|pikkuskraad){_DEGREES}",
    "height_m": "(antenna|rx|receiver)?(height|augstums|korgus)(agl|aboveground)?"
    "(m|metres|meters)?(agl)?",
    "field_dbuv_m": (
        f"(field|fieldstrength|laukaintensitate|valjatugevus)({_FIELD_UNIT})?"
        f"|(e|level)?{_FIELD_UNIT}"
    ),
    "frequency_mhz": "(freq|frequency|frekvence|sagedus)(mhz)?",
    "measured_at": "(measuredat|measured|date|datetime|dateandtime|timestamp|datums|kuupaev)(utc)?",
    "time": "(time|laiks|aeg|kellaaeg)(utc)?|utc",
}
_FIELD_IN_ANY_UNIT = re.compile(r"(field|laukaintensitate|valjatugevus).*|.*[bm]vm")
_DATE_PICTURE = re.compile(r"^(?:dd|mm|yy|hh|ss|t){2,}")
_TIME = re.compile(
    r"(?:^|(?<=\d)T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?"
    r" ?([AP]M)? ?(?:Z|UTC)?(?:([+-])(\d\d)(?::?(\d\d))?)?$",
    re.IGNORECASE,
)


def read_measurements(
    content: bytes, filename: str, check: Callable[[Sample], list[Fault]] = impossible_values
) -> list[Sample]:
    """Raises BadInput with the faults of every row, those that `check` finds among them."""
    limits.check_size(content, filename, MOST_BYTES)
    sheets = [
        sheet for table in read_tables(content, filename) if (sheet := _Sheet.found_in(table))
    ]
    if not any(sheet.rows for sheet in sheets):
        cause = _("No measurements were found under a header that names these columns: %(names)s.")
        raise unreadable_file(filename, cause % {"names": ", ".join(NEEDED)})
    if sum(len(sheet.rows) for sheet in sheets) > MOST_MEASUREMENTS:
        cause = _("The file is past the limit of %(most)d measurements.")
        raise unreadable_file(filename, cause % {"most": MOST_MEASUREMENTS})
    samples, faults = [], []
    for sheet in sheets:
        for row in sheet.rows:
            try:
                samples.append(sheet.read(row, check))
            except BadInput as error:
                faults += [each.at(sheet.source, row.number) for each in error.faults]
    if faults:
        raise BadInput(faults)
    return samples


def parse_field_strength(value: Value) -> float:
    number, unit = split_unit(value)
    if unit and not re.fullmatch(_FIELD_UNIT, _folded(unit)):
        raise unreadable(_("%(value)s is not a field strength in dB(µV/m)."), value)
    return number


def parse_moment(value: Value, day_first: bool | None = None) -> datetime:
    """UTC, as Appendix 10 has it, unless the value states its own offset."""
    text = parse_text(value)
    found = _TIME.search(text)
    if not found or not found.start():
        raise unreadable(_("%(value)s is not a date and time, such as 2027-03-01 09:30."), value)
    day = parse_date(text[: found.start()], day_first)
    hour, minute, second, half, sign, ahead_h, ahead_min = found.groups("0")
    hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half.upper() == "PM")
    ahead = timedelta(hours=int(ahead_h), minutes=int(ahead_min)) * (-1 if sign == "-" else 1)
    try:
        clock = time(hours, int(minute), int(second), tzinfo=timezone(ahead))
        return datetime.combine(day, clock).astimezone(UTC)
    except (ValueError, OverflowError):
        raise unreadable(_("%(value)s has no such time of day."), value) from None


class _Sheet:
    def __init__(self, table: Table, header: TableRow, columns: dict[str, int]) -> None:
        self.source, self.header, self.columns = table.source, header, columns
        self.decimal_mark = table.decimal_mark
        self.rows = [
            row
            for row in table.rows
            if row.number > header.number
            and row.values != header.values
            and not str(row.values[0]).startswith("# ")
        ]
        self.day_first = day_comes_first(self._moment_in(row) for row in self.rows)

    @classmethod
    def found_in(cls, table: Table) -> "_Sheet | None":
        """The header is the first row that names two of our columns; a title may precede it."""
        for at, row in enumerate(table.rows[:30]):
            headers = list(map(str, row.values))
            if len(_named(headers)) < 2:
                continue
            if (below := table.rows[at + 1 : at + 2]) and _holds_units(below[0].values):
                headers = list(map(_with_unit, headers, [*below[0].values, *[""] * len(headers)]))
                table = replace(table, rows=table.rows[: at + 1] + table.rows[at + 2 :])
            if faults := _header_faults(headers):
                raise BadInput(each.at(table.source, row.number) for each in faults)
            return cls(table, row, dict(_named(headers)))
        return None

    def read(self, row: TableRow, check: Callable[[Sample], list[Fault]]) -> Sample:
        if any(value != "" for value in row.values[len(self.header.values) :]):
            cause = _("This row has more values than the header. Is a decimal comma unquoted?")
            raise BadInput([Fault(cause)])
        values: dict[str, Any] = {}
        faults = []
        for name, parse in self._parsers().items():
            value = self._moment_in(row) if name == "measured_at" else self._value(row, name)
            try:
                if not is_blank(value):
                    values[name] = parse(value)
                elif name in NEEDED:
                    faults.append(Fault(_("This is missing."), name))
            except Unreadable as error:
                faults.append(Fault(str(error), name))
        if faults := faults or check(Sample(**values)):
            raise BadInput(faults)
        return Sample(**values)

    def _parsers(self) -> dict[str, Callable[[Value], object]]:
        return {
            "latitude": parse_latitude,
            "longitude": parse_longitude,
            "height_m": lambda value: parse_number(value, "m"),
            "field_dbuv_m": parse_field_strength,
            "frequency_mhz": lambda value: parse_number(
                without_thousands_mark(value, self.decimal_mark), "MHz"
            ),
            "measured_at": lambda value: parse_moment(value, self.day_first),
        }

    def _value(self, row: TableRow, name: str) -> Value:
        index = self.columns.get(name, len(row.values))
        return row.values[index] if index < len(row.values) else ""

    def _moment_in(self, row: TableRow) -> str:
        """The date and the time may share a column or have one each."""
        parts = (self._value(row, name) for name in ("measured_at", "time"))
        return " ".join(str(part) for part in parts if not is_blank(part))


def _folded(text: str) -> str:
    """Folding alone would turn the Greek μ into the m of millivolts."""
    return fold(text.replace("μ", "u"))


def _named(headers: list[str]) -> list[tuple[str, int]]:
    return [
        (name, index)
        for index, header in enumerate(map(_folded, headers))
        for name, pattern in _HEADERS.items()
        if re.fullmatch(pattern, header)
    ]


def _holds_units(values: list[Value]) -> bool:
    """A reading has figures in it, and a row of units has none."""
    texts = [str(value) for value in values]
    return not texts[0].startswith("# ") and not re.search(r"\d", "".join(texts).replace("84", ""))


def _with_unit(header: str, unit: Value) -> str:
    spelt = _DATE_PICTURE.sub("", _folded(str(unit)))
    if _folded(header).endswith(spelt):
        return header
    return f"{header} ({spelt if spelt == 'utc' else unit})"


def _header_faults(headers: list[str]) -> list[Fault]:
    names = [name for name, _index in _named(headers)]
    missing = _("No column has this name. Heights are read in m, and fields in dB(µV/m).")
    causes = {name: missing for name in NEEDED if name not in names}
    fields = [each for each in headers if _FIELD_IN_ANY_UNIT.fullmatch(_folded(each))]
    if fields and "field_dbuv_m" in causes:
        # Not converted for them: "dBmV/m" is also what a lost Greek font makes of dBµV/m.
        other = _("Column “%(header)s” is in another unit. To dB(mV/m), add 60 dB.")
        causes["field_dbuv_m"] += " " + other % {"header": shown(fields[0])}
    twice = _("Two columns hold this. Remove or rename one.")
    causes |= {name: twice for name in _HEADERS if names.count(name) > 1}
    return [Fault(cause, name) for name, cause in causes.items()]

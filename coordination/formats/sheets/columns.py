"""Turns a sheet's columns into a cell's items, a whole column at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from coordination.formats.coordinates import GRIDS, Grid, split_position
from coordination.formats.sheets.carriers import (
    CHANNEL_COLUMNS,
    Clues,
    frequency_from,
    technology_from,
)
from coordination.formats.sheets.meanings import BY_TECHNOLOGY, MEANINGS, Meaning
from coordination.formats.values import (
    Unreadable,
    Value,
    is_blank,
    parse_text,
    shown,
    without_thousands_mark,
)
from coordination.rules.text import gettext as _

# Two columns may give one item, such as e.r.p. and e.i.r.p., each rounded in its own way.
_AGREEMENT = {"latitude": 0.0005, "longitude": 0.0005, "erp_dbw": 0.11, "gain_dbi": 0.11}
_CODES_BY_TECHNOLOGY = BY_TECHNOLOGY.keys() - CHANNEL_COLUMNS.keys()


class Failure(NamedTuple):
    column: str
    header: str
    cause: str


@dataclass
class SheetColumns:
    """`items` holds a value or None for each row; `failures` goes by the row's index."""

    length: int
    decimal_mark: str
    items: dict[str, list[Any]] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    failures: dict[int, list[Failure]] = field(default_factory=lambda: defaultdict(list))
    # Each is a header, the index of a row or None for the whole column, and a cause.
    warnings: list[tuple[str, int | None, str]] = field(default_factory=list)

    def read(self, columns: Sequence[tuple[str, Meaning, Sequence[Value]]]) -> None:
        channels = [each for each in columns if each[1].key in CHANNEL_COLUMNS]
        codes = [each for each in columns if each[1].key in _CODES_BY_TECHNOLOGY]
        for header, meaning, values in columns:
            if meaning.key.startswith("position"):
                self._read_position(header, values, east_first=meaning.key != "position")
            elif meaning.key not in (*CHANNEL_COLUMNS, *BY_TECHNOLOGY):
                self._read_column(header, meaning, values)
        # The rest can be read only once the technology is known.
        self._work_out_technology(channels)
        self._read_channels(channels)
        for header, meaning, values in codes:
            self._read_codes(header, BY_TECHNOLOGY[meaning.key], values)
        for key, grid in GRIDS.items():
            self._read_grid(grid, f"{key}_northing", f"{key}_easting")

    def _read_column(self, header: str, meaning: Meaning, values: Sequence[Value]) -> None:
        def parse(value: Value) -> Any:
            if value == "" or (meaning.parse is not parse_text and is_blank(value)):
                return None
            if meaning.may_reach_thousands:
                value = without_thousands_mark(value, self.decimal_mark)
            return meaning.parse(value)

        self._keep(header, meaning.column, self._parsed(header, [meaning.column], parse, values))

    def _read_position(self, header: str, values: Sequence[Value], *, east_first: bool) -> None:
        pairs = self._parsed(
            header,
            ["latitude", "longitude"],
            lambda value: None if is_blank(value) else split_position(value, east_first=east_first),
            values,
        )
        for index, column in enumerate(("latitude", "longitude")):
            halves = [pair[index] if pair else "" for pair in pairs]
            self._read_column(header, MEANINGS[column], halves)

    def _work_out_technology(
        self, channels: Sequence[tuple[str, Meaning, Sequence[Value]]]
    ) -> None:
        known = self.column("technology")
        sources = [header for header, _meaning, _values in channels]
        sources += (self.headers[key] for key in ("emission", "band") if key in self.items)
        if all(known) or not sources:
            return
        numbers = [
            [(CHANNEL_COLUMNS[meaning.key], value) for value in values]
            for _header, meaning, values in channels
        ]
        rows = zip(known, *map(self.column, Clues._fields[1:]), *numbers, strict=True)
        clues = [None if given else Clues(tuple(rest[5:]), *rest[:5]) for given, *rest in rows]
        found = self._parsed("", [], lambda each: each and technology_from(each), clues)
        if self.fill("technology", sources[0], found):
            cause = _("Where no technology is given, it was worked out from this: %(names)s.")
            names = ", ".join(sorted(set(filter(None, found))))
            self.warnings.append((sources[0], None, cause % {"names": names}))

    def _read_channels(self, channels: Sequence[tuple[str, Meaning, Sequence[Value]]]) -> None:
        technologies = self.column("technology")
        # Where each technology has a column of its own, the others hold fillers in its rows.
        own = {CHANNEL_COLUMNS[meaning.key]: values for _header, meaning, values in channels}
        for header, meaning, values in channels:
            named_for = CHANNEL_COLUMNS[meaning.key]
            rows = [
                (technology, value if _is_meant(named_for, technology, own, at) else "")
                for at, (technology, value) in enumerate(zip(technologies, values, strict=True))
            ]
            parse = partial(self._frequency, named_for)
            found = self._parsed(header, ["frequency_mhz"], parse, rows)
            self._keep(header, "frequency_mhz", found)

    def _frequency(self, named_for: str, row: tuple[str | None, Value]) -> float | None:
        technology, value = row
        if is_blank(value):
            return None
        return frequency_from(
            without_thousands_mark(value, self.decimal_mark), technology, named_for
        )

    def _read_codes(self, header: str, keys: dict[str, str], values: Sequence[Value]) -> None:
        """Other technologies' codes, such as a GSM cell's BSIC, are not ours to read."""
        technologies = self.column("technology")
        for key in dict.fromkeys(keys.values()):
            pairs = zip(values, technologies, strict=True)
            own = [value if keys.get(each) == key else "" for value, each in pairs]
            self._read_column(header, MEANINGS[key], own)
        cause = _("This can be read only for a cell whose technology is UMTS, LTE or NR.")
        for index, value in enumerate(values):
            if not technologies[index] and not is_blank(value):
                self.failures[index].append(Failure("pci", header, cause))

    def column(self, item: str) -> list[Any]:
        return self.items.get(item) or [None] * self.length

    def fill(self, item: str, header: str, values: list[Any]) -> bool:
        """Puts values only where the item is blank, and tells whether there were any."""
        if all(value is None for value in values):
            return False
        pairs = zip(self.column(item), values, strict=True)
        self.items[item] = [other if one in (None, "") else one for one, other in pairs]
        self.headers.setdefault(item, header)
        return True

    def _read_grid(self, grid: Grid, northing: str, easting: str) -> None:
        def convert(pair: tuple[float | None, float | None]) -> tuple[float, float] | None:
            if pair[0] is not None and pair[1] is not None:
                return grid.to_wgs84(pair[0], pair[1])
            if pair != (None, None):
                raise Unreadable(_("A grid position needs both a northing and an easting."))
            return None

        if header := " / ".join(self.headers[k] for k in (northing, easting) if k in self.items):
            axes = [self.items.pop(key, [None] * self.length) for key in (northing, easting)]
            columns = ["latitude", "longitude"]
            pairs = list(zip(*axes, strict=True))
            for index, failures in self.failures.items():
                for failure in [each for each in failures if each.column in (northing, easting)]:
                    failures.remove(failure)
                    failures += [failure._replace(column=column) for column in columns]
                    pairs[index] = (None, None)
            positions = self._parsed(header, columns, convert, pairs)
            for index, column in enumerate(columns):
                self._keep(header, column, [each and each[index] for each in positions])

    def _parsed(
        self, header: str, columns: list[str], parse: Callable[[Any], Any], values: Sequence[Any]
    ) -> list[Any]:
        """Parses each distinct value once: most columns of a network hold only a few."""
        results, causes = {}, {}
        for value in set(values):
            try:
                results[value] = parse(value)
            except Unreadable as error:
                causes[value] = str(error)
        if causes:
            for index, value in enumerate(values):
                if value in causes:
                    self.failures[index] += [
                        Failure(each, header, causes[value]) for each in columns
                    ]
        return list(map(results.get, values))

    def _keep(self, header: str, column: str, values: list[Any]) -> None:
        earlier = self.items.setdefault(column, values)
        first_header = self.headers.setdefault(column, header)
        if earlier is values:
            return
        for index, (one, other) in enumerate(zip(earlier, values, strict=True)):
            if one is None:
                earlier[index] = other
            elif other is not None and not _agree(column, one, other):
                cause = _("This gives %(other)s, but column %(header)s gives %(one)s.")
                figures = {"one": shown(one), "other": shown(other), "header": first_header}
                self.failures[index].append(Failure(column, header, cause % figures))


def _is_meant(
    named_for: str, technology: str | None, own: dict[str, Sequence[Value]], index: int
) -> bool:
    if not named_for or not technology or named_for == technology:
        return True
    return named_for != "GSM" and (technology not in own or is_blank(own[technology][index]))


def _agree(column: str, one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return abs(one - other) <= _AGREEMENT.get(column, 1e-6)
    return bool(one == other)

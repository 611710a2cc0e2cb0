"""Turns a sheet's columns into a cell's items, a whole column at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from coordination.formats.coordinates import GRIDS, Grid, split_position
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

    def read(self, columns: Sequence[tuple[str, Meaning, Sequence[Value]]]) -> None:
        # Some columns can be read only once the technology is known.
        for header, meaning, values in sorted(
            columns, key=lambda each: each[1].key in BY_TECHNOLOGY
        ):
            if meaning.key == "position":
                self._read_position(header, values)
            elif meaning.key in BY_TECHNOLOGY:
                self._read_by_technology(header, BY_TECHNOLOGY[meaning.key], values)
            else:
                self._read_column(header, meaning, values)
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

    def _read_position(self, header: str, values: Sequence[Value]) -> None:
        pairs = self._parsed(
            header,
            ["latitude", "longitude"],
            lambda value: None if is_blank(value) else split_position(value),
            values,
        )
        for index, column in enumerate(("latitude", "longitude")):
            halves = [pair[index] if pair else "" for pair in pairs]
            self._read_column(header, MEANINGS[column], halves)

    def _read_by_technology(
        self, header: str, keys: dict[str, str], values: Sequence[Value]
    ) -> None:
        row_keys = [keys.get(each) for each in self.items.get("technology", [""] * self.length)]
        for key in dict.fromkeys(keys.values()):
            own = [v if each == key else "" for v, each in zip(values, row_keys, strict=True)]
            self._read_column(header, MEANINGS[key], own)
        cause = _("This can be read only for a cell whose technology is UMTS, LTE or NR.")
        for index, value in enumerate(values):
            if row_keys[index] is None and not is_blank(value):
                self.failures[index].append(Failure(MEANINGS[keys["LTE"]].column, header, cause))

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


def _agree(column: str, one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return abs(one - other) <= _AGREEMENT.get(column, 1e-6)
    return bool(one == other)

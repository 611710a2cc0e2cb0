"""The conditions of an agreement that can be checked, besides its highest e.r.p."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

from coordination.rules.cell_checks import LTE_PCIS, RANGES
from coordination.rules.cells import CellData
from coordination.rules.codes import CodeRuns, codes_in, free_code, spelt_runs
from coordination.rules.text import gettext as _


@dataclass(frozen=True, slots=True)
class Conditions:
    """Any item may be left out. With a refusal, they are its counter-proposal."""

    # Electrical and mechanical together.
    min_downtilt_deg: float | None = None
    # Clockwise from the first to the second.
    azimuth_deg: tuple[float, float] | None = None
    # Of the antenna, above ground.
    max_height_m: float | None = None
    codes: CodeRuns | None = None
    until: date | None = None

    def __bool__(self) -> bool:
        return any(value is not None for value in asdict(self).values())

    def in_words(self) -> Iterator[str]:
        if self.min_downtilt_deg is not None:
            yield _("downtilt at least %(degrees)g°") % {"degrees": self.min_downtilt_deg}
        if self.azimuth_deg:
            first, last = self.azimuth_deg
            yield _("azimuth from %(first)g° to %(last)g°") % {"first": first, "last": last}
        if self.max_height_m is not None:
            yield _("antenna height at most %(metres)g m") % {"metres": self.max_height_m}
        if self.codes:
            yield _("codes %(codes)s only") % {"codes": spelt_runs(self.codes)}
        if self.until:
            yield _("until %(date)s") % {"date": self.until.isoformat()}

    def broken_by(self, cell: CellData) -> "Conditions":
        """Those on its data that the cell breaks, or declares too little to keep."""
        tilt, height = self.min_downtilt_deg, self.max_height_m
        return Conditions(
            tilt if tilt is not None and cell.total_downtilt_deg < tilt else None,
            None if self.allows_azimuth(cell.azimuth_deg) else self.azimuth_deg,
            height if height is not None and _height_m(cell) > height else None,
            self.codes if self.codes and cell.code not in codes_in(self.codes) else None,
        )

    def has_ended(self, today: date) -> bool:
        return self.until is not None and self.until < today

    def applied_to(self, cell: CellData, taken: Collection[int] = ()) -> CellData:
        """The cell with the least change that keeps them. It avoids the `taken` codes if it can."""
        broken, changes = self.broken_by(cell), dict[str, Any]()
        if broken.min_downtilt_deg is not None:
            cell = cell.tilted(broken.min_downtilt_deg - cell.total_downtilt_deg)
        if broken.azimuth_deg and (azimuth := cell.azimuth_deg) is not None:
            nearest = min(broken.azimuth_deg, key=lambda to: abs((to - azimuth + 180) % 360 - 180))
            changes["azimuth_deg"] = nearest % 360
        if broken.max_height_m is not None:
            for item in ("antenna_height_m", "effective_height_m"):
                if (metres := getattr(cell, item)) is not None:
                    changes[item] = round(metres - _height_m(cell) + broken.max_height_m, 6)
        if broken.codes:
            code = free_code(broken.codes, taken, like=cell.code)
            changes[cell.code_column] = broken.codes[0][0] if code is None else code
        return replace(cell, **changes)

    def agreed_form(self, requested: CellData, now: CellData) -> CellData:
        """What `now` is compared with: a turn within the agreed range is no change."""
        if self.azimuth_deg and self.allows_azimuth(now.azimuth_deg):
            requested = replace(requested, azimuth_deg=now.azimuth_deg)
        return self.applied_to(requested)

    def to_json(self) -> dict[str, Any]:
        stored = {
            "min_downtilt_deg": self.min_downtilt_deg,
            "azimuth_deg": self.azimuth_deg and list(self.azimuth_deg),
            "max_height_m": self.max_height_m,
            "codes": self.codes and [list(run) for run in self.codes],
            "until": self.until and self.until.isoformat(),
        }
        return {name: value for name, value in stored.items() if value is not None}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Conditions":
        if not stored:
            return NO_CONDITIONS
        return cls(
            stored.get("min_downtilt_deg"),
            tuple(stored.get("azimuth_deg", ())) or None,
            stored.get("max_height_m"),
            tuple((first, last) for first, last in stored.get("codes", ())) or None,
            date.fromisoformat(stored["until"]) if "until" in stored else None,
        )

    def allows_azimuth(self, azimuth_deg: float | None) -> bool:
        if self.azimuth_deg is None or azimuth_deg is None:
            return self.azimuth_deg is None
        first, last = self.azimuth_deg
        return last - first == 360 or (azimuth_deg - first) % 360 <= (last - first) % 360


NO_CONDITIONS = Conditions()


def highest_code(cell: CellData) -> int | None:
    """The highest code of the cell's technology. GSM has none."""
    if cell.technology == "GSM":
        return None
    return int((LTE_PCIS if cell.technology == "LTE" else RANGES[cell.code_column]).most)


def shared_azimuths(several: Sequence[Conditions]) -> list[tuple[float, float]]:
    """The ranges that all of them allow. Two wide ones can overlap at both ends."""
    ranges = [each.azimuth_deg for each in several if each.azimuth_deg]
    partial = [(first, last) for first, last in ranges if last - first != 360]
    if not partial:
        return [(0, 360)]
    return [
        (start, min((last for _first, last in partial), key=lambda last: (last - start) % 360))
        for start, _last in partial
        if all(each.allows_azimuth(start) for each in several)
    ]


def _height_m(cell: CellData) -> float:
    """Where only the effective height is declared it serves as both, as in a prediction."""
    height = cell.effective_height_m if cell.antenna_height_m is None else cell.antenna_height_m
    return height or 0

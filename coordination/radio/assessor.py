"""Assesses cells: predicts their fields and gives each a verdict. The package's entry point."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from coordination.radio.antenna import AntennaPattern
from coordination.radio.geography import Geography
from coordination.radio.predictions import lines_for, predict
from coordination.radio.results import Assessment, Prediction, Unassessed
from coordination.radio.setting import Setting, Surroundings
from coordination.radio.sites import misplaced_site_fault
from coordination.radio.terrain import Terrain
from coordination.radio.unassessed import unassessed_borders
from coordination.rules.arrangement import P1546_MHZ, Arrangement
from coordination.rules.cells import CellData
from coordination.rules.columns import label_of
from coordination.rules.coverage import (
    arrangements_for,
    is_outside,
    receive_side_fault,
    why_outside,
)
from coordination.rules.faults import Fault, Refusal
from coordination.rules.text import gettext as _
from coordination.rules.verdict import AgreedLevels, Judgement, Verdict, judge

__all__ = ["Assessor", "Surroundings"]

AgreedLevelsFor = Callable[[CellData, Arrangement], Iterable[AgreedLevels]]

NO_PATTERNS: Mapping[str, AntennaPattern] = MappingProxyType({})
OPEN_COUNTRY = Surroundings()


class Assessor:
    """Cheap to make: what is slow to prepare is kept for each geography and terrain."""

    def __init__(
        self,
        arrangements: Sequence[Arrangement],
        geography: Geography,
        *,
        terrain: Terrain | None = None,
        patterns: Mapping[str, AntennaPattern] = NO_PATTERNS,
        surroundings: Surroundings = OPEN_COUNTRY,
    ) -> None:
        self.arrangements = tuple(arrangements)
        self.setting = Setting(geography, terrain, patterns, surroundings)

    def faults(self, cell: CellData, *, allow_incomplete: bool = False) -> list[Fault]:
        """Why the cell should not be taken in. One out of band or country needs no other data.

        `allow_incomplete` lets missing items and an unknown pattern pass, for a request that must
        be recorded regardless; such a cell is then assessed as incomplete.
        """
        if slip := receive_side_fault(cell, self.arrangements):
            faults = [slip]
        elif is_outside(cell, self.arrangements):
            return []
        else:
            faults = []
        if misplaced := misplaced_site_fault(cell, self.setting.geography):
            faults.append(misplaced)
        if not allow_incomplete:
            cause = _("This is needed to assess the cell.")
            faults += [Fault(cause, column) for column in cell.missing_for_assessment()]
            if cause := self._unknown_pattern(cell):
                faults.append(Fault(cause, "antenna_pattern"))
        return faults

    def assess(
        self, cells: Iterable[CellData], agreed_levels: AgreedLevelsFor | None = None
    ) -> list[list[Assessment]]:
        """For each cell in order, an assessment toward each neighbour, and always at least one."""
        cells = list(cells)
        return [
            [replace(each, unassessed=borders) for each in found] if borders else found
            for found, borders in zip(
                self.judge(cells, agreed_levels), self.unassessed(cells), strict=True
            )
        ]

    def unassessed(self, cells: Sequence[CellData]) -> list[tuple[Unassessed, ...]]:
        """For each cell, the nearby borders toward which no arrangement covers its band."""
        judged_toward = [
            [each.neighbour_of(cell.country) for each in arrangements_for(cell, self.arrangements)]
            for cell in cells
        ]
        predictable = [
            _can_be_predicted(cell) and not self._unknown_pattern(cell) for cell in cells
        ]
        return unassessed_borders(cells, judged_toward, predictable, self.setting)

    def judge(
        self, cells: Iterable[CellData], agreed_levels: AgreedLevelsFor | None = None
    ) -> list[list[Assessment]]:
        """As `assess`, but with no look at the other borders: for results that are not shown."""
        covered = [(cell, arrangements_for(cell, self.arrangements)) for cell in cells]
        by_direction: dict[tuple[str, str], list[CellData]] = defaultdict(list)
        for cell, arrangements in covered:
            for arrangement in arrangements:
                by_direction[arrangement.key, cell.country].append(cell)
        assessed = {
            (key, country): iter(self._assess_under(self.arrangement(key), group, agreed_levels))
            for (key, country), group in by_direction.items()
        }
        return [
            [next(assessed[each.key, cell.country]) for each in arrangements]
            or [self._without_arrangement(cell)]
            for cell, arrangements in covered
        ]

    def arrangement(self, key: str) -> Arrangement:
        return {each.key: each for each in self.arrangements}[key]

    def why_incomplete(self, cell: CellData) -> str:
        """What stops a prediction for the cell, or ""."""
        if missing := cell.missing_for_assessment():
            items = ", ".join(map(label_of, missing))
            return _("The cell cannot be assessed without: %(items)s.") % {"items": items}
        return self._unknown_pattern(cell)

    def _assess_under(
        self, arrangement: Arrangement, cells: list[CellData], agreed_levels: AgreedLevelsFor | None
    ) -> list[Assessment]:
        no_lines = self._why_no_lines(cells[0].country, arrangement)
        obstacles = [self.why_incomplete(cell) or no_lines for cell in cells]
        ready = [cell for cell, obstacle in zip(cells, obstacles, strict=True) if not obstacle]
        predictions = iter(predict(ready, arrangement, self.setting) if ready else ())
        return [
            _unpredicted(cell, arrangement, obstacle)
            if obstacle
            else _judged(cell, arrangement, next(predictions), agreed_levels)
            for cell, obstacle in zip(cells, obstacles, strict=True)
        ]

    def _without_arrangement(self, cell: CellData) -> Assessment:
        if reason := why_outside(cell, self.arrangements):
            return Assessment(cell, Judgement(Verdict.NOT_COVERED), reason=reason)
        return Assessment(cell, Judgement(Verdict.INCOMPLETE), reason=self.why_incomplete(cell))

    def _why_no_lines(self, country: str, arrangement: Arrangement) -> str:
        try:
            lines_for(country, arrangement, self.setting)
        except Refusal as refusal:
            return str(refusal)
        return ""

    def _unknown_pattern(self, cell: CellData) -> str:
        """Declared beamwidths stand in for a pattern that the library lacks."""
        if not cell.antenna_pattern or cell.antenna_pattern in self.setting.patterns:
            return ""
        if cell.beamwidth_deg or cell.vertical_beamwidth_deg:
            return ""
        return _("The library has no antenna pattern named “%(name)s”.") % {
            "name": cell.antenna_pattern
        }


def _can_be_predicted(cell: CellData) -> bool:
    """A field needs neither the technology nor the bandwidth; only its limit does."""
    if set(cell.missing_for_assessment()) - {"technology", "bandwidth_mhz"}:
        return False
    return cell.block is not None and P1546_MHZ.contains(cell.block)


def _judged(
    cell: CellData,
    arrangement: Arrangement,
    prediction: Prediction,
    agreed_levels: AgreedLevelsFor | None,
) -> Assessment:
    agreed = agreed_levels(cell, arrangement) if agreed_levels else ()
    border, inner = prediction.border_dbuv_m, prediction.inner_dbuv_m
    judgement = judge(cell, arrangement, border, inner, agreed, prediction.further_dbuv_m)
    neighbour = arrangement.neighbour_of(cell.country)
    reason = _why_technology_is_not_covered(cell, arrangement)
    return Assessment(cell, judgement, arrangement.key, neighbour, prediction, reason)


def _unpredicted(cell: CellData, arrangement: Arrangement, obstacle: str) -> Assessment:
    if not_covered := _why_technology_is_not_covered(cell, arrangement):
        judgement = Judgement(Verdict.NOT_COVERED, arrangement.clauses.preferential_use)
    else:
        judgement = Judgement(Verdict.INCOMPLETE)
    neighbour = arrangement.neighbour_of(cell.country)
    reason = f"{not_covered} {obstacle}".strip()
    return Assessment(cell, judgement, arrangement.key, neighbour, reason=reason)


def _why_technology_is_not_covered(cell: CellData, arrangement: Arrangement) -> str:
    if not cell.technology or cell.technology in arrangement.technologies:
        return ""
    return _("The arrangement names only %(named)s, not %(technology)s.") % {
        "named": ", ".join(arrangement.technologies),
        "technology": cell.technology,
    }

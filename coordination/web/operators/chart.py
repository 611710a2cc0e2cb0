"""Lays out a country's band chart: a row for each operator, on one day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from coordination.models.operators import Operator
from coordination.models.rights import RightOfUse
from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.services.operators.rights import arrangements_of

# In the units of the SVG in templates/operators/band_chart.html.
LEFT, WIDTH, TOP, ROW = 190, 780, 30, 34
LEAST_LABELLED_WIDTH = 125
MOST_TICKS = 12


class Tick(NamedTuple):
    x: int
    transmit_mhz: float
    receive_mhz: float


class Bar(NamedTuple):
    x: int
    width: int
    right: RightOfUse

    @property
    def has_room_for_label(self) -> bool:
        return self.width >= LEAST_LABELLED_WIDTH


class Row(NamedTuple):
    y: int
    operator: Operator
    bars: list[Bar]


@dataclass(frozen=True)
class BandChart:
    country_name: str
    terms: Arrangement
    rights: list[RightOfUse]

    @property
    def rows(self) -> list[Row]:
        by_operator = groupby(self.rights, key=lambda right: right.operator)
        rows = [(operator, list(map(self._bar, rights))) for operator, rights in by_operator]
        rows.sort(key=lambda row: row[1][0].x)
        return [Row(TOP + ROW * index, *row) for index, row in enumerate(rows)]

    @property
    def bottom(self) -> int:
        return TOP + ROW * len(self.rows)

    @property
    def ticks(self) -> list[Tick]:
        low, high = self._band
        step = next(each for each in (1, 5, 10, 50, 100, 500) if high - low <= each * MOST_TICKS)
        marks = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
        return [Tick(self._x(mhz), mhz, mhz - self.terms.duplex_spacing_mhz) for mhz in marks]

    @property
    def _band(self) -> Band:
        return self.terms.transmit_band_mhz

    def _bar(self, right: RightOfUse) -> Bar:
        left, end = map(self._x, right.transmit)
        return Bar(left, max(end - left, 1), right)

    def _x(self, mhz: float) -> int:
        low, high = self._band
        return LEFT + round(WIDTH * (min(max(mhz, low), high) - low) / (high - low))


def band_charts(home: str, day: date) -> Iterator[BandChart]:
    """One for each country and band, the home country's first."""
    rights = RightOfUse.objects.select_related("operator").order_by("operator", "transmit_low_mhz")
    held = [right for right in rights if right.holding.runs_on(day)]
    bands = {
        (country != home, country, terms.transmit_band_mhz): terms
        for terms in arrangements_of(home)
        for country in terms.countries
    }
    for (_abroad, country, band), terms in sorted(bands.items()):
        own = [each for each in held if each.operator.country == country]
        within = [each for each in own if each.transmit.overlaps(band)]
        yield BandChart(terms.party(country).label, terms, within)

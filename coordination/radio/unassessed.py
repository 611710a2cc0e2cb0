"""The borders near a cell toward which no arrangement judges it. They change no verdict."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from coordination.radio.fields import sites_of
from coordination.radio.geography import Geography
from coordination.radio.lines import lines_at
from coordination.radio.predictions import highest_fields
from coordination.radio.results import Unassessed
from coordination.radio.setting import Setting
from coordination.rules.arrangement import Reception
from coordination.rules.cells import CellData

REACH_KM = 50
# No arrangement states one, so it is the usual one of the CEPT recommendations.
RECEPTION = Reception(height_m=3, time_percent=10, location_percent=50)


def unassessed_borders(
    cells: Sequence[CellData],
    judged_toward: Sequence[Collection[str]],
    predictable: Sequence[bool],
    setting: Setting,
) -> list[tuple[Unassessed, ...]]:
    """For each cell, its country's other borders within reach, the nearest first.

    Fields are predicted without terrain, which an office loads along the borders that it judges.
    """
    flat, found = replace(setting, terrain=None), defaultdict(list)
    for country, neighbour, near in _within_reach(cells, judged_toward, setting.geography):
        fields = {}
        if ready := [number for number in near if predictable[number]]:
            border = lines_at(setting.geography, country, neighbour, (0,))
            highest = highest_fields([cells[number] for number in ready], border, RECEPTION, flat)
            fields = dict(zip(ready, highest[:, 0].tolist(), strict=True))
        for number, km in near.items():
            found[number].append(Unassessed(neighbour, km, fields.get(number)))
    return [
        tuple(sorted(found[number], key=lambda each: each.distance_km))
        for number in range(len(cells))
    ]


def nearby_borders(
    cell: CellData, judged_toward: Collection[str], geography: Geography
) -> tuple[Unassessed, ...]:
    """The same for one cell, without the fields."""
    found = [
        Unassessed(neighbour, near[0], None)
        for _country, neighbour, near in _within_reach([cell], [judged_toward], geography)
        if near
    ]
    return tuple(sorted(found, key=lambda each: each.distance_km))


def _within_reach(
    cells: Sequence[CellData], judged_toward: Sequence[Collection[str]], geography: Geography
) -> Iterator[tuple[str, str, dict[int, float]]]:
    """A country, a neighbour, and the km to their border by the number of each cell near it."""
    facing = defaultdict(list)
    for number, cell in enumerate(cells):
        if cell.latitude is not None and cell.longitude is not None:
            for neighbour in geography.neighbours_of(cell.country):
                if neighbour not in judged_toward[number]:
                    facing[cell.country, neighbour].append(number)
    for (country, neighbour), numbers in facing.items():
        sites = sites_of([cells[number] for number in numbers])
        km = geography.km_to_border(country, neighbour, sites, REACH_KM)
        near = {numbers[at]: float(km[at]) for at in np.flatnonzero(km <= REACH_KM)}
        yield country, neighbour, near

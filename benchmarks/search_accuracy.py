"""The search against trying every point, 10 m apart, with the same kernel.

    python -m benchmarks.search_accuracy [--cells 500] [--coast] [--terrain TILE] [--pattern FILE]

A tile from another part of the world gets an invented, winding border across its middle.
Times are CPU time.
"""

import argparse
import time
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import shapely

from benchmarks.networks import COUNTRIES, scattered
from coordination.data import bundled_arrangement
from coordination.formats.msi import read_pattern
from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel
from coordination.radio.geography import Geography, bundled_geography
from coordination.radio.lines import BORDER, INNER
from coordination.radio.predictions import lines_for
from coordination.radio.results import WorstPoint
from coordination.radio.terrain import Terrain
from coordination.radio.tiles import Tile
from coordination.rules.cells import CellData


def main() -> None:
    options = _options()
    geography, terrain, farthest_km = bundled_geography(), None, 60
    if options.terrain:
        terrain = Terrain([options.terrain])
        tile = terrain.tiles[0]
        area = shapely.box(tile.west, tile.south, tile.east, tile.north)
        if not area.intersects(geography.border(*COUNTRIES)):
            geography, farthest_km = _invented_geography(tile), 40
    candidates = scattered(geography, options.seed, farthest_km)
    if options.coast:
        candidates = (cell for cell in candidates if _is_coastal(cell, geography))
    cells = list(islice(candidates, options.cells))
    patterns = {}
    if options.pattern:
        patterns["file"] = read_pattern(options.pattern.read_bytes(), options.pattern.name)
        cells = [replace(cell, antenna_pattern="file") for cell in cells]
    assessor = Assessor([bundled_arrangement()], geography, terrain=terrain, patterns=patterns)
    for country in COUNTRIES:
        lines_for(country, bundled_arrangement(), assessor.setting)
    _compare(assessor, cells)


def _compare(assessor: Assessor, cells: list[CellData]) -> None:
    started = time.process_time()
    searched = [each.prediction for [each] in assessor.assess(cells)]
    search_s = time.process_time() - started
    exhaustive = [_exhaustive(assessor, cell) for cell in cells]
    exhaustive_s = time.process_time() - started - search_s

    misses: dict[str, list[float]] = {"over land": [], "with sea on the path": []}
    for found, highest in zip(searched, exhaustive, strict=True):
        assert found is not None
        for point, truth in zip((found.border, found.inner), highest, strict=True):
            kind = "with sea on the path" if truth.sea_km else "over land"
            misses[kind].append(truth.field_dbuv_m - point.field_dbuv_m)
    print(f"{len(cells)} cells: search {1000 * search_s / len(cells):.2f} ms a cell, ", end="")
    print(f"exhaustive {1000 * exhaustive_s / len(cells):.0f} ms, ", end="")
    print(f"ratio {exhaustive_s / search_s:.0f}")
    for kind, db in misses.items():
        if db:
            over = sum(each > 0.01 for each in db)
            print(f"{len(db)} maxima {kind}: worst miss {max(db):.3f} dB, {over} over 0.01 dB")


def _exhaustive(assessor: Assessor, cell: CellData) -> list[WorstPoint]:
    [arrangement] = assessor.arrangements
    lines = lines_for(cell.country, arrangement, assessor.setting)
    model = FieldModel([cell], lines.receivers, arrangement.reception, assessor.setting)
    [field] = model.everywhere()
    best = np.array(
        [np.where(lines.line == each, field, -np.inf).argmax() for each in (BORDER, INNER)]
    )
    return model.explain(model.at(np.zeros_like(best), best), best)


def _is_coastal(cell: CellData, geography: Geography) -> bool:
    return geography.sea.dwithin(shapely.Point(cell.longitude, cell.latitude), 0.03)


def _invented_geography(tile: Tile) -> Geography:
    share = np.linspace(0, 1, 800)
    longitude = tile.west + (tile.east - tile.west) * (0.12 + 0.76 * share)
    winding = 0.05 * np.sin(17 * share) + 0.01 * np.sin(110 * share)
    latitude = tile.south + (tile.north - tile.south) * (0.5 + winding)
    line = list(zip(longitude, latitude, strict=True))
    halves = [
        shapely.Polygon([*line, (longitude[-1], edge), (longitude[0], edge)])
        for edge in (tile.north, tile.south)
    ]
    return replace(
        bundled_geography(),
        borders={COUNTRIES: shapely.MultiLineString([line])},
        territories=dict(zip(COUNTRIES, halves, strict=True)),
    )


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=500)
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--coast", action="store_true", help="only sites near the sea")
    parser.add_argument("--terrain", type=Path)
    parser.add_argument("--pattern", type=Path)
    return parser.parse_args()


if __name__ == "__main__":
    main()

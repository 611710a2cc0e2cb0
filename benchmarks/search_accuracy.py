"""The search against trying every point, 10 m apart, with the same kernel.

    python -m benchmarks.search_accuracy [--cells 500] [--mhz 800 3600] [--km 9 10 50] [--coast]
        [--terrain TILE [--relief 0.1]] [--pattern FILE]

Each mast gets a cell on every frequency, which is searched on the border and on every inner line.
A tile from another part of the world gets an invented, winding border across its middle.
Times are CPU time.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import shapely

from benchmarks.networks import COUNTRIES, scattered
from coordination.data import bundled_arrangement
from coordination.formats.msi import read_pattern
from coordination.radio.fields import FieldModel
from coordination.radio.geography import Geography, bundled_geography
from coordination.radio.lines import BORDER, INNER, lines_toward
from coordination.radio.search import find_peaks
from coordination.radio.setting import Setting, Surroundings
from coordination.radio.terrain import Terrain
from coordination.radio.tiles import Tile, opened
from coordination.rules.cells import CellData


class Miss(NamedTuple):
    """How far the search stayed below the highest field on one line."""

    cell: CellData
    km: float
    db: float


def main() -> None:
    options = _options()
    with tempfile.TemporaryDirectory() as scratch:
        if options.relief:
            options.terrain = _scaled(options.terrain, options.relief, Path(scratch))
        _run(options)


def _run(options: argparse.Namespace) -> None:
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
    setting = Setting(geography, terrain, patterns, Surroundings())
    seconds: dict[str, float] = defaultdict(float)
    found: dict[tuple[str, float], list[Miss]] = defaultdict(list)
    for cell in cells:
        for miss in misses(on_each(options.mhz, cell), options.km, setting, seconds):
            band = f"{miss.cell.frequency_mhz:.0f}" if options.mhz else "2100"
            found[band, miss.km].append(miss)
    print(f"{'MHz':>5} {'km':>3} {'maxima':>7} {'over 0.01':>10} {'worst miss, dB':>15}")
    for (band, km), some in found.items():
        worst, over = max(some, key=lambda miss: miss.db), sum(miss.db > 0.01 for miss in some)
        name = worst.cell.cell_id if over else ""
        print(f"{band:>5} {km:3g} {len(some):7} {over:10} {worst.db:15.3f} {name}")
    print(f"Trying every point took {seconds['all'] / seconds['search']:.0f} times as long.")


def on_each(frequencies_mhz: Sequence[float], cell: CellData) -> list[CellData]:
    """The cell on each frequency, turned a little further each time."""
    return [
        replace(cell, frequency_mhz=mhz, azimuth_deg=((cell.azimuth_deg or 0) + 120 * turn) % 360)
        for turn, mhz in enumerate(frequencies_mhz)
    ] or [cell]


def misses(
    cells: Sequence[CellData], kms: Sequence[float], setting: Setting, seconds: dict[str, float]
) -> Iterator[Miss]:
    """For cells of one country, on the border and on inner lines. Adds its times to `seconds`."""
    arrangement, country = bundled_arrangement(), cells[0].country
    for km in kms:
        lines = lines_toward(setting.geography, country, arrangement.neighbour_of(country), km)
        started = time.process_time()
        model = FieldModel(cells, lines.receivers, arrangement.reception, setting)
        peaks = find_peaks(model, lines).point
        searched = time.process_time()
        for line in (BORDER, INNER) if km == kms[0] else (INNER,):
            points = np.flatnonzero(lines.line == line)
            for cell, field, peak in zip(cells, model.everywhere(points), peaks, strict=True):
                yield Miss(cell, km * line, field.max() - field[peak[line] - points[0]])
        seconds["search"] += searched - started
        seconds["all"] += time.process_time() - searched


def _scaled(path: Path, relief: float, folder: Path) -> Path:
    """Mountains pressed into lowland that is as intricate, where the search prunes hardest."""
    with opened(path) as tile:
        heights, profile = tile.read(1, masked=True) * relief, tile.profile
    profile |= {"driver": "GTiff", "dtype": "float32", "nodata": np.nan}
    with rasterio.open(folder / "scaled.tif", "w", **profile) as scaled:
        scaled.write(heights.filled(np.nan), 1)
    return folder / "scaled.tif"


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
    parser.add_argument("--mhz", type=float, nargs="+", default=[])
    parser.add_argument("--km", type=float, nargs="+", default=[6], help="of the inner lines")
    parser.add_argument("--relief", type=float, help="a factor for the terrain's heights")
    parser.add_argument("--coast", action="store_true", help="only sites near the sea")
    parser.add_argument("--terrain", type=Path)
    parser.add_argument("--pattern", type=Path)
    return parser.parse_args()


if __name__ == "__main__":
    main()

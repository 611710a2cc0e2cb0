"""Ground heights anywhere, from a grid that is filled from the tiles block by block."""

import math
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING

import numpy as np
import shapely
from pyproj import Transformer

from coordination.radio.arrays import Floats, Indices
from coordination.radio.geography import Geography
from coordination.radio.tiles import METRES_PER_DEGREE, Tile, opened, read_heights

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

BLOCK = 128
# A block repeats its neighbours' first row and column, so that four nodes always share one.
SIDE = BLOCK + 1
# 200 MB: at one arc second, the ground within 16 km of 700 km of border.
MOST_BLOCKS = 3000
# SRTM's nodes fall on these grids. Finer tiles add nothing to a method made for broad relief.
NODES_PER_DEGREE = (3600, 1200)
# A laser survey has thousands of cells across a block; they are thinned as they are read.
MOST_CELLS_ACROSS = 4 * BLOCK


class HeightGrid:
    """Nodes are evenly spaced in degrees. A void is NaN, except at sea, where the height is 0."""

    def __init__(
        self, tiles: Sequence[Tile], geography: Geography, most_blocks: int = MOST_BLOCKS
    ) -> None:
        self._tiles, self._sea = tiles, geography.sea
        fine, coarse = NODES_PER_DEGREE
        finest_m = min(tile.resolution_m for tile in tiles)
        self._per_degree = coarse if finest_m > 0.99 * METRES_PER_DEGREE / coarse else fine
        self._blocks_across = 360 * self._per_degree // BLOCK + 1
        self._store = np.empty((most_blocks, SIDE, SIDE), dtype=np.float32)
        # Blocks in order of use, the latest last, each with its place in the store.
        self._slots: dict[int, int] = {}
        self._to_tile: dict[Tile, Transformer] = {}
        # The web server's threads share the grid.
        self._lock = threading.Lock()

    def at(self, latitude: Floats, longitude: Floats) -> Floats:
        """Metres above sea level, interpolated between the four nodes round each point."""
        y = (latitude.ravel() + 90) * self._per_degree
        x = (longitude.ravel() + 180) * self._per_degree
        with self._lock:
            return self._interpolate(y, x).reshape(latitude.shape)

    def _interpolate(self, y: Floats, x: Floats) -> Floats:
        row, column = y.astype(np.intp), x.astype(np.intp)
        block_row, block_column = row // BLOCK, column // BLOCK
        blocks = block_row * self._blocks_across + block_column
        # Points along a path stay in one block for a while, so only the changes are looked up.
        runs = np.r_[0, np.flatnonzero(blocks[1:] != blocks[:-1]) + 1]
        wanted, which = np.unique(blocks[runs], return_inverse=True)
        if len(wanted) > len(self._store):
            halves = zip(np.array_split(y, 2), np.array_split(x, 2), strict=True)
            return np.concatenate([self._interpolate(*half) for half in halves])
        slot = np.repeat(self._slots_of(wanted.tolist())[which], np.diff(np.r_[runs, len(y)]))
        at = (slot * SIDE + row - block_row * BLOCK) * SIDE + column - block_column * BLOCK
        up, across = (y - row).astype(np.float32), (x - column).astype(np.float32)
        return _between_four(self._store.reshape(-1), at, SIDE, up, across).astype(float)

    def _slots_of(self, blocks: list[int]) -> Indices:
        slots = self._slots
        for block in blocks:
            if block in slots:
                slots[block] = slots.pop(block)
        with ExitStack() as stack:
            datasets: dict[Tile, DatasetReader] = {}
            for block in blocks:
                if block not in slots:
                    heights = self._load(block, datasets, stack)
                    full = len(slots) == len(self._store)
                    slots[block] = slots.pop(next(iter(slots))) if full else len(slots)
                    self._store[slots[block]] = heights
        return np.array([slots[block] for block in blocks])

    def _load(self, block: int, datasets: dict[Tile, "DatasetReader"], stack: ExitStack) -> Floats:
        block_row, block_column = divmod(block, self._blocks_across)
        latitudes = (block_row * BLOCK + np.arange(SIDE)) / self._per_degree - 90
        longitudes = (block_column * BLOCK + np.arange(SIDE)) / self._per_degree - 180
        longitude, latitude = np.meshgrid(longitudes, latitudes)
        area = shapely.box(longitudes[0], latitudes[0], longitudes[-1], latitudes[-1])
        west, south, east, north = area.bounds
        heights = np.full((SIDE, SIDE), np.nan)
        for tile in self._tiles:
            if tile.west > east or tile.east < west or tile.south > north or tile.north < south:
                continue
            if (void := np.isnan(heights)).any():
                if tile not in datasets:
                    datasets[tile] = stack.enter_context(opened(tile.path))
                heights[void] = self._from_tile(
                    tile, datasets[tile], latitude[void], longitude[void]
                )
        # Some tiles give the depth of the sea; a wave travels over its surface.
        doubtful = ~(heights >= 0)
        if doubtful.any() and self._sea.intersects(area):
            if not self._sea.contains(area):
                at_sea = shapely.contains_xy(self._sea, longitude[doubtful], latitude[doubtful])
                doubtful[doubtful] = at_sea
            heights[doubtful] = 0
        return heights

    def _from_tile(
        self, tile: Tile, dataset: "DatasetReader", latitude: Floats, longitude: Floats
    ) -> Floats:
        east, north = longitude, latitude
        if tile.crs != "EPSG:4326":
            if tile not in self._to_tile:
                self._to_tile[tile] = Transformer.from_crs(4326, dataset.crs, always_xy=True)
            east, north = self._to_tile[tile].transform(longitude, latitude)
        a, b, c, d, e, f = (~dataset.transform)[:6]
        x, y = a * east + b * north + c, d * east + e * north + f
        inside = (x >= 0) & (x <= dataset.width) & (y >= 0) & (y <= dataset.height)
        heights = np.full(len(x), np.nan)
        if inside.any():
            heights[inside] = _sample(dataset, y[inside], x[inside])
        return heights


def _span(pixels: Floats, size: int) -> tuple[Floats, tuple[int, int], int]:
    """Along one axis: positions within a window, the window, and how many cells to read of it."""
    first = max(math.floor(pixels.min() - 0.5), 0)
    end = min(math.floor(pixels.max() - 0.5) + 2, size)
    count = min(end - first, MOST_CELLS_ACROSS)
    # A cell's height stands at its centre, and holds out to the tile's edge.
    centres = (pixels - first) * (count / (end - first)) - 0.5
    return centres.clip(0, count - 1).round(6), (first, end), count


def _sample(dataset: "DatasetReader", y: Floats, x: Floats) -> Floats:
    """Heights at pixel coordinates."""
    y, rows, row_count = _span(y, dataset.height)
    x, columns, column_count = _span(x, dataset.width)
    cells = read_heights(dataset, (rows, columns), (row_count, column_count))
    cells = np.pad(cells, (0, 1), mode="edge")
    row, column, width = y.astype(np.intp), x.astype(np.intp), cells.shape[1]
    return _between_four(cells.reshape(-1), row * width + column, width, y - row, x - column)


def _between_four(
    nodes: np.ndarray, at: Indices, width: int, up: np.ndarray, across: np.ndarray
) -> np.ndarray:
    def along(row: np.ndarray) -> np.ndarray:
        left = row[at]
        return left + (row[1:][at] - left) * across

    lower = along(nodes)
    return lower + (along(nodes[width:]) - lower) * up

"""Ground heights anywhere, from a grid that is filled from the tiles block by block."""

import math
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from pyproj import Transformer

from coordination.radio.arrays import Flags, Floats, Indices
from coordination.radio.geography import Geography
from coordination.radio.tiles import METRES_PER_DEGREE, OpenTiles, Tile, read_heights

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

BLOCK_BITS = 7
BLOCK = 1 << BLOCK_BITS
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
        # Slot 0 stays empty, and stands for a block that is not loaded.
        self._store = np.empty((1 + most_blocks, SIDE, SIDE), dtype=np.float32)
        # For the whole earth, but memory is taken only where it is written to.
        self._slot_of = np.zeros(self._blocks_across**2 // 2 + self._blocks_across, np.uint16)
        self._block_in = np.full(len(self._store), -1)
        self._last_wanted = np.zeros(len(self._store), dtype=int)
        self._files = OpenTiles()
        self._to_tile: dict[Tile, Transformer] = {}
        # The web server's threads share the grid.
        self._lock = threading.Lock()

    def at(self, latitude: Floats, longitude: Floats) -> Floats:
        """Metres above sea level, interpolated between the four nodes round each point."""
        y, x = latitude.ravel() + 90.0, longitude.ravel() + 180.0
        y *= self._per_degree
        x *= self._per_degree
        with self._lock:
            return self._interpolate(y, x).reshape(latitude.shape)

    def _interpolate(self, y: Floats, x: Floats) -> Floats:
        """In narrow types and in place, because most of the time with terrain is spent here."""
        row, column = y.astype(np.int32), x.astype(np.int32)
        blocks = row >> BLOCK_BITS
        blocks *= self._blocks_across
        blocks += column >> BLOCK_BITS
        slot = self._slot_of.take(blocks, mode="clip")
        if not slot.all():
            # Points along a path stay in one block for a while, so only the changes are sorted.
            wanted = np.unique(blocks[np.diff(blocks, prepend=-1) != 0])
            if len(wanted) >= len(self._store):
                halves = zip(np.array_split(y, 2), np.array_split(x, 2), strict=True)
                return np.concatenate([self._interpolate(*half) for half in halves])
            self._load_missing(wanted)
            slot = self._slot_of.take(blocks, mode="clip")
        y -= row
        x -= column
        at = slot * np.int32(SIDE)
        at += row & (BLOCK - 1)
        at *= SIDE
        at += column & (BLOCK - 1)
        up, across = y.astype(np.float32), x.astype(np.float32)
        nodes = self._store.reshape(-1)
        return _between_four(nodes, at.astype(np.intp), SIDE, up, across).astype(float)

    def _load_missing(self, wanted: Indices) -> None:
        """Each takes the slot of the block that has gone longest unwanted."""
        now, slots = self._last_wanted.max() + 1, self._slot_of[wanted]
        self._last_wanted[slots] = self._last_wanted[0] = now
        stale = np.argsort(self._last_wanted, kind="stable")
        # West to east within bands of rows, which is about how the tiles are packed.
        missing = sorted(wanted[slots == 0].tolist(), key=self._packing_order)
        for block, slot in zip(missing, stale, strict=False):
            self._store[slot] = self._load(block)
            if self._block_in[slot] >= 0:
                self._slot_of[self._block_in[slot]] = 0
            self._slot_of[block], self._block_in[slot] = slot, block
            self._last_wanted[slot] = now

    def _packing_order(self, block: int) -> tuple[int, int]:
        row, column = divmod(block, self._blocks_across)
        return row // 8, column

    def _load(self, block: int) -> Floats:
        block_row, block_column = divmod(block, self._blocks_across)
        latitudes = (block_row * BLOCK + np.arange(SIDE)) / self._per_degree - 90
        longitudes = (block_column * BLOCK + np.arange(SIDE)) / self._per_degree - 180
        longitude, latitude = np.meshgrid(longitudes, latitudes, copy=False)
        west, south, east, north = longitudes[0], latitudes[0], longitudes[-1], latitudes[-1]
        area = shapely.box(west, south, east, north)
        heights = np.full((SIDE, SIDE), np.nan)
        for tile in self._tiles:
            if tile.west > east or tile.east < west or tile.south > north or tile.north < south:
                continue
            if (void := np.isnan(heights)).any():
                with self._files.opened(tile.path) as dataset:
                    found = self._from_tile(tile, dataset, latitudes, longitudes, void)
                np.copyto(heights, found, where=void)
        # Some tiles give the depth of the sea; a wave travels over its surface.
        doubtful = ~(heights >= 0)
        if doubtful.any() and self._sea.intersects(area):
            if not self._sea.contains(area):
                at_sea = shapely.contains_xy(self._sea, longitude[doubtful], latitude[doubtful])
                doubtful[doubtful] = at_sea
            heights[doubtful] = 0
        return heights

    def _from_tile(
        self,
        tile: Tile,
        dataset: "DatasetReader",
        latitudes: Floats,
        longitudes: Floats,
        wanted: Flags,
    ) -> Floats:
        """The heights of a block's wanted nodes, as far as the tile reaches."""
        east, north = longitudes[None, :], latitudes[:, None]
        if tile.crs != "EPSG:4326":
            if tile not in self._to_tile:
                self._to_tile[tile] = Transformer.from_crs(4326, dataset.crs, always_xy=True)
            east, north = self._to_tile[tile].transform(*np.meshgrid(longitudes, latitudes))
        a, b, c, d, e, f = (~dataset.transform)[:6]
        # Unless the tile is turned, one row of x and one column of y serve the whole block.
        if b or d:
            x, y = a * east + b * north + c, d * east + e * north + f
        else:
            x, y = a * east + c, e * north + f
        inside = wanted & ((x >= 0) & (x <= dataset.width)) & ((y >= 0) & (y <= dataset.height))
        if not inside.any():
            return np.full(inside.shape, np.nan)
        return np.where(inside, _sample(dataset, tile.unit_m, y, x, inside), np.nan)


def _span(pixels: Floats, inside: Flags, size: int) -> tuple[Floats, tuple[int, int], int]:
    """Along one axis: positions within a window, the window, and how many cells to read of it."""
    shared = tuple(axis for axis, length in enumerate(pixels.shape) if length == 1)
    needed = pixels[inside.any(axis=shared, keepdims=True)]
    first = max(math.floor(needed.min() - 0.5), 0)
    end = min(math.floor(needed.max() - 0.5) + 2, size)
    count = min(end - first, MOST_CELLS_ACROSS)
    # A cell's height stands at its centre, and holds out to the tile's edge.
    centres = (pixels - first) * (count / (end - first)) - 0.5
    return np.fmin(np.fmax(centres, 0), count - 1).round(6), (first, end), count


def _sample(dataset: "DatasetReader", unit_m: float, y: Floats, x: Floats, inside: Flags) -> Floats:
    """Heights at pixel coordinates, of which only those `inside` the tile mean anything."""
    y, rows, row_count = _span(y, inside, dataset.height)
    x, columns, column_count = _span(x, inside, dataset.width)
    cells = read_heights(dataset, (rows, columns), (row_count, column_count), unit_m)
    row, column = y.astype(np.intp), x.astype(np.intp)
    if x.shape != y.shape:
        # One row of x and one column of y: interpolate along the tile's rows, then between them.
        left = cells[:, column[0]]
        level = left + (cells.take(column[0] + 1, axis=1, mode="clip") - left) * (x - column)
        lower = level[row[:, 0]]
        return lower + (level.take(row[:, 0] + 1, axis=0, mode="clip") - lower) * (y - row)
    cells = np.pad(cells, (0, 1), mode="edge")
    width = cells.shape[1]
    return _between_four(cells.reshape(-1), row * width + column, width, y - row, x - column)


def _between_four(
    nodes: np.ndarray, at: Indices, width: int, up: np.ndarray, across: np.ndarray
) -> np.ndarray:
    def along(row: np.ndarray) -> np.ndarray:
        # No index is out of range, and "wrap" is the quickest way to say so.
        left, rise = row.take(at, mode="wrap"), row[1:].take(at, mode="wrap")
        rise -= left
        return left + rise * across

    lower = along(nodes)
    return lower + (along(nodes[width:]) - lower) * up

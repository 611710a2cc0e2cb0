"""One terrain file: a GeoTIFF, an SRTM .hgt, or an .hgt alone in a zip."""

import hashlib
import math
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from coordination.radio.height_units import declared_unit, metres_in
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

SUFFIXES = (".tif", ".tiff", ".hgt", ".zip")
MOST_OPEN = 32
MOST_CELLS = 2_000_000_000
# Beyond these lies no ground, only the marks for a void that a file forgot to declare.
LOWEST_M, HIGHEST_M = -9000, 9000
# The same marks, which in a small unit would pass for ground.
VOID_MARKS = (-99999, -32768, -32767, -9999, 32767, 65535)
METRES_PER_DEGREE = 111_320
# No side files, which the digest would miss, and a small cache.
GDAL_OPTIONS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 64_000_000,
}
HGT_NAME = re.compile(r"[NS]\d\d[EW]\d{3}.*\.hgt", re.IGNORECASE)

# The first and the end of the rows, and of the columns.
Window = tuple[tuple[int, int], tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Tile:
    """Bounds are in WGS84 degrees; the resolution is the height of one cell."""

    path: Path
    digest: str
    crs: str
    west: float
    south: float
    east: float
    north: float
    resolution_m: float
    columns: int
    rows: int
    # The metres in the unit of its heights.
    unit_m: float = 1


@dataclass(frozen=True, slots=True)
class TileSurvey:
    tile: Tile
    lowest_m: float
    highest_m: float
    voids: int

    @property
    def void_percent(self) -> float:
        return 100 * self.voids / (self.tile.columns * self.tile.rows)


def read_tile(path: Path, unit_m: float | None = None) -> Tile:
    """Heights are in `unit_m` metres, or else in the unit that the file names, or in metres."""
    try:
        status = path.stat()
    except OSError:
        raise _bad(path, _("There is no such file.")) from None
    tile = _read_tile(path.resolve(), status.st_size, status.st_mtime_ns)
    return replace(tile, unit_m=unit_m) if unit_m else tile


def survey_tile(path: Path, unit_m: float | None = None) -> TileSurvey:
    """Reads every height, so that a damaged file is refused now rather than in an assessment.

    An .hgt file must keep its name, which alone says where it lies.
    """
    tile = read_tile(path, unit_m)
    lowest, highest, voids = math.inf, -math.inf, 0
    with opened(path) as dataset:
        rows_at_once = max(1, 4_000_000 // dataset.width)
        for top in range(0, dataset.height, rows_at_once):
            rows = (top, min(top + rows_at_once, dataset.height))
            heights = read_heights(dataset, (rows, (0, dataset.width)), unit_m=tile.unit_m)
            known = heights[~np.isnan(heights)]
            voids += heights.size - known.size
            lowest, highest = known.min(initial=lowest), known.max(initial=highest)
    if lowest > highest:
        raise _bad(path, _("The tile holds no heights at all."))
    return TileSurvey(tile, float(lowest), float(highest), voids)


def read_heights(
    dataset: "DatasetReader",
    window: Window,
    shape: tuple[int, int] | None = None,
    unit_m: float = 1,
) -> np.ndarray:
    """Metres, with NaN for a void. `shape` thins the window to so many rows and columns."""
    heights = stored_values(dataset, window, shape, unit_m)
    heights[(heights < LOWEST_M) | (heights > HIGHEST_M)] = np.nan
    return heights


def stored_values(
    dataset: "DatasetReader", window: Window, shape: tuple[int, int] | None, unit_m: float
) -> np.ndarray:
    """The same, but with whatever cannot be a height left in."""
    values = dataset.read(1, window=window, out_shape=shape, out_dtype="float32")
    if dataset.nodata is None or not math.isnan(dataset.nodata):
        values[dataset.read_masks(1, window=window, out_shape=shape) == 0] = np.nan
    if unit_m != 1:
        values[np.isin(values, VOID_MARKS)] = np.nan
    return (values * dataset.scales[0] + dataset.offsets[0]) * unit_m


@contextmanager
def opened(path: Path) -> Iterator["DatasetReader"]:
    with _reading(path), _open(path) as dataset:
        yield dataset


class OpenTiles:
    """Keeps the latest files open, because closing one drops what GDAL has unpacked of it."""

    def __init__(self) -> None:
        # In order of use. By process too: a forked one would share its parent's place in a file.
        self._datasets: dict[tuple[int, Path], DatasetReader] = {}

    @contextmanager
    def opened(self, path: Path) -> Iterator["DatasetReader"]:
        key = os.getpid(), path
        with _reading(path):
            dataset = self._datasets[key] = self._datasets.pop(key, None) or _open(path)
            if len(self._datasets) > MOST_OPEN:
                self._datasets.pop(next(iter(self._datasets))).close()
            yield dataset


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    # Late, because loading GDAL takes longer than assessing hundreds of cells without terrain.
    import rasterio

    try:
        with rasterio.Env(**GDAL_OPTIONS):
            yield
    except rasterio.errors.RasterioError:
        raise _bad(path, _("This is not a whole, readable GeoTIFF or SRTM .hgt file.")) from None


def _open(path: Path) -> "DatasetReader":
    """With one named driver only: others, VRT above all, can be made to read further files."""
    import rasterio

    source, driver = _source_of(path)
    with warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning):
        return rasterio.open(source, driver=driver)


def _source_of(path: Path) -> tuple[str, str]:
    suffix = path.suffix.lower()
    if suffix in (".tif", ".tiff"):
        return str(path.resolve()), "GTiff"
    if suffix == ".hgt":
        if not HGT_NAME.fullmatch(path.name):
            cause = _("An .hgt file must be named for its south-west corner, like N57E025.hgt.")
            raise _bad(path, cause)
        return str(path.resolve()), "SRTMHGT"
    if suffix == ".zip":
        return f"/vsizip/{{{path.resolve()}}}/{_hgt_within(path)}", "SRTMHGT"
    raise _bad(path, _("Terrain must be a GeoTIFF (.tif), an .hgt file or an .hgt.zip."))


def _hgt_within(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if HGT_NAME.fullmatch(Path(name).name)]
    except (zipfile.BadZipFile, OSError):
        raise _bad(path, _("This is not a whole, readable zip file.")) from None
    if len(names) != 1 or ".." in names[0]:
        raise _bad(path, _("The zip must hold exactly one .hgt file, named like N57E025.hgt."))
    return names[0]


@lru_cache(maxsize=4096)
def _read_tile(path: Path, _size: int, _changed_ns: int) -> Tile:
    """The size and time are part of the cache's key, so that a replaced file is read anew."""
    from rasterio.warp import transform_bounds

    with opened(path) as dataset:
        crs = dataset.crs
        if not (crs and (crs.is_geographic or crs.is_projected)) or dataset.transform.is_identity:
            raise _bad(path, _("The file does not say where it lies: it has no coordinate system."))
        if dataset.count > 2:
            raise _bad(path, _("This is a picture in several colours, not a grid of heights."))
        if dataset.width * dataset.height > MOST_CELLS:
            cause = _("The tile has more than %(most)d cells. Split it, or make it coarser.")
            raise _bad(path, cause % {"most": MOST_CELLS})
        x0, y0, x1, y1 = transform_bounds(crs, "EPSG:4326", *dataset.bounds)
        if not (max(abs(x0), abs(x1)) <= 181 and max(abs(y0), abs(y1)) <= 91):
            raise _bad(path, _("The file's coordinates do not fit its coordinate system."))
        unit_m = METRES_PER_DEGREE if crs.is_geographic else crs.linear_units_factor[1]
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        bounds = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
        name = f"EPSG:{code}" if (code := crs.to_epsg()) else crs.to_proj4()
        resolution_m = abs(dataset.res[1]) * unit_m
        size, height_unit_m = (dataset.width, dataset.height), metres_in(declared_unit(dataset))
        return Tile(path, digest, name, *bounds, resolution_m, *size, height_unit_m or 1)


def _bad(path: Path, cause: str) -> BadInput:
    return BadInput([Fault(cause, file=path.name)])

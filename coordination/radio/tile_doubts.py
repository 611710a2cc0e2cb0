"""Whether the figures in a terrain file can be heights of the ground where it lies."""

from typing import TYPE_CHECKING

import numpy as np
from pyproj import Transformer

from coordination.radio.arrays import Floats
from coordination.radio.height_units import declared_unit, metres_in
from coordination.radio.tiles import HIGHEST_M, Tile, opened, read_heights, stored_values
from coordination.rules.text import gettext as _

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

SAMPLE_SIDE = 256
# A mask numbers a few classes of ground.
MOST_CLASSES = 16
# West, south, east and north of the Baltic lowland, whose highest hills are under 350 m.
LOWLAND = (19.5, 53.5, 31, 60.5)
LOWLAND_HIGHEST_M = 450
# Latitude, longitude and rough height in metres of lakes and towns on both sides of the border.
KNOWN_HEIGHTS = np.array([
    (58.28, 26.03, 34), (58.60, 27.45, 30), (58.00, 28.00, 30), (57.74, 25.24, 40),
    (57.45, 27.08, 184), (56.77, 26.87, 92), (56.32, 27.45, 163), (57.84, 26.91, 69),
    (58.03, 26.46, 115), (57.775, 26.02, 50), (57.90, 25.33, 55), (57.54, 25.43, 45),
    (57.86, 25.05, 50), (57.51, 24.71, 65), (57.84, 24.75, 45), (57.15, 24.86, 95),
    (57.31, 25.27, 105), (57.42, 25.90, 115), (57.54, 26.69, 80), (57.17, 26.75, 125),
    (57.83, 26.53, 85), (57.13, 27.26, 110), (57.60, 27.23, 185), (58.15, 24.96, 55),
    (58.36, 25.59, 80), (58.13, 25.35, 65), (58.06, 27.06, 60), (57.24, 22.59, 80),
    (57.51, 22.35, 65), (58.66, 24.99, 40), (58.78, 24.82, 60),
])  # fmt: skip
# Trees and roofs add to a surface model, so a metre may read as up to 5 feet.
LIKE_FEET = (2.6, 5)
FAR_TOO_LOW = 0.2


def doubt_about(tile: Tile) -> str:
    """Why the tile may hold no heights, or heights in another unit; or "". Judged on a sample."""
    with opened(tile.path) as dataset:
        whole = (0, dataset.height), (0, dataset.width)
        shape = min(dataset.height, SAMPLE_SIDE), min(dataset.width, SAMPLE_SIDE)
        sample = stored_values(dataset, whole, shape, tile.unit_m)
        sample = sample[np.isfinite(sample)]
        return (
            _not_heights(dataset, sample)
            or _too_high(tile, sample)
            or _unlike_known_heights(tile, dataset)
        )


def _not_heights(dataset: "DatasetReader", sample: Floats) -> str:
    if (unit := declared_unit(dataset)) and not metres_in(unit):
        return _("The file gives its unit as “%(unit)s”, which is no length.") % {"unit": unit[:40]}
    is_painted = dataset.colorinterp[0].name == "palette"
    if dataset.dtypes[0] == "uint8" and (is_painted or len(np.unique(sample)) <= MOST_CLASSES):
        return _("The file looks like a mask or a picture, not like heights.")
    return ""


def _too_high(tile: Tile, sample: Floats) -> str:
    west, south, east, north = LOWLAND
    inside = west <= tile.west and tile.east <= east and south <= tile.south and tile.north <= north
    above = sample[sample > (LOWLAND_HIGHEST_M if inside else HIGHEST_M)]
    # One figure, however often it stands, is a mark for a void. A few are masts or clouds.
    marks = above[above > HIGHEST_M]
    if len(np.unique(marks)) == 1:
        above = above[above <= HIGHEST_M]
    if len(above) <= 0.002 * len(sample):
        return ""
    cause = _("The heights reach %(height)d m, far above any ground there.")
    return cause % {"height": np.percentile(above, 90)}


def _unlike_known_heights(tile: Tile, dataset: "DatasetReader") -> str:
    latitude, longitude, known_m = KNOWN_HEIGHTS.T
    place = Transformer.from_crs(4326, dataset.crs, always_xy=True).transform(longitude, latitude)
    found_m = np.full(len(known_m), np.nan)
    a, b, c, d, e, f = (~dataset.transform)[:6]
    for number, (east, north) in enumerate(zip(*place, strict=True)):
        x, y = a * east + b * north + c, d * east + e * north + f
        if 0 <= x < dataset.width and 0 <= y < dataset.height:
            window = (int(y), int(y) + 1), (int(x), int(x) + 1)
            found_m[number] = read_heights(dataset, window, unit_m=tile.unit_m).item()
    met = ~np.isnan(found_m)
    # Level ground is a test, or a stand-in, and no slip of a unit.
    if len(np.unique(found_m[met])) < 2:
        return ""
    ratios = found_m[met] / known_m[met]
    like_feet = np.mean((LIKE_FEET[0] < ratios) & (ratios < LIKE_FEET[1])) > 0.7
    if not (like_feet or ratios.max() < FAR_TOO_LOW):
        return ""
    cause = _("The heights are %(ratio).2g times those of the lakes and towns there.")
    return cause % {"ratio": np.median(ratios)}

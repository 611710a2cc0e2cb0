"""Evidence on file, and invented files for the libraries."""

import json

import numpy as np
import shapely
from shapely.geometry import mapping

from coordination.models.evidence import Evidence
from coordination.radio.geography import bundled_geography
from coordination.services.assessments import assess, keep
from tests.cells import sample
from tests.radio.support import pattern, write_tile


def kept(sample_id="L001-2", /, **changes):
    """As it reads back from the database."""
    [[made]] = assess([sample(sample_id, **changes)])
    keep([made])
    return Evidence.objects.get(pk=made.pk)


def pattern_file(name="panel", tilt_deg=4):
    made = pattern(name, tilt_deg=tilt_deg)
    rows = ["FREQUENCY 2140", "GAIN 18 dBi"]
    for key, cut in (("HORIZONTAL", made.horizontal), ("VERTICAL", made.vertical)):
        rows += [f"{key} 180", *(f"{angle} {loss:.2f}" for angle, loss in cut[::8])]
    return f"{name}.msi", "\n".join(rows).encode()


def hills(folder, name="hills.tif", height_m=60, void=False):
    """Ridges round Valka."""
    heights = 50 + height_m * np.sin(np.linspace(0, 40, 200))[None, :] ** 2 * np.ones((140, 1))
    if void:
        heights[70:85, 100:115] = np.nan
    write_tile(folder / name, heights)
    return folder / name


def moved_border(north_deg=0.001):
    line = shapely.transform(
        bundled_geography().border("EST", "LVA").simplify(0.002),
        lambda xy: xy + np.array([0, north_deg]),
    )
    return "official.geojson", json.dumps(mapping(line)).encode()

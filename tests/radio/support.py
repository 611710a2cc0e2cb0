"""Cells and assessors for the radio tests."""

import csv
from dataclasses import replace

import numpy as np
import rasterio
from rasterio.transform import Affine

from coordination.data import bundled_arrangement
from coordination.formats.cell_list import read_cells
from coordination.radio.antenna import AntennaPattern
from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel
from coordination.radio.geography import bundled_geography
from coordination.radio.lines import BORDER, INNER
from coordination.radio.predictions import lines_for
from coordination.rules.cells import CellData
from tests.shared import EXAMPLES

# In Valka, 0.7 km from the border, with the beam toward Estonia.
VALKA = CellData(
    cell_id="V-1",
    country="LVA",
    latitude=57.7752,
    longitude=26.0101,
    technology="LTE",
    frequency_mhz=2115,
    bandwidth_mhz=10,
    pci=56,
    erp_dbw=21,
    antenna_height_m=27,
    azimuth_deg=40,
    beamwidth_deg=65,
    vertical_beamwidth_deg=7,
    downtilt_deg=4,
)


def cell(**changes):
    return replace(VALKA, **changes)


def assessor(**options):
    return Assessor([bundled_arrangement()], bundled_geography(), **options)


def estonian_border_only():
    bundled = bundled_geography()
    return replace(
        bundled,
        borders={("EST", "LVA"): bundled.border("EST", "LVA")},
        territories={code: bundled.territories[code] for code in ("LVA", "EST", "LTU")},
    )


def assess(one, **options):
    [[assessment]] = assessor(**options).assess([one])
    return assessment


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def sample_cells(country):
    return read_cells((EXAMPLES / f"cells-{country}.csv").read_bytes(), "cells.csv").cells


def write_tile(path, heights, bounds=(25.5, 57.5, 26.5, 58.2), crs="EPSG:4326", **options):
    """A GeoTIFF, by default round Valka. `heights` has its northern row first."""
    rows, columns = heights.shape
    west, south, east, north = bounds
    transform = Affine((east - west) / columns, 0, west, 0, (south - north) / rows, north)
    size = {"width": columns, "height": rows, "count": 1, "dtype": heights.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **size, **options) as tile:
        tile.write(heights, 1)
    return path


def pattern(name="panel", beam_deg=0, tilt_deg=4, least_db=0):
    """The parabolas of a 65° by 7° antenna, as a file would list them."""

    def cut(centre_deg, width_deg):
        angles = np.arange(0, 360, 0.25)
        loss = 12 * (((angles - centre_deg + 180) % 360 - 180) / width_deg) ** 2
        return tuple(zip(angles.tolist(), (least_db + loss.clip(0, 40)).tolist(), strict=True))

    return AntennaPattern(name, cut(beam_deg, 65), cut(tilt_deg, 7), 18, 2140)


def fields_of(assessment):
    return assessment.prediction.border.field_dbuv_m, assessment.prediction.inner.field_dbuv_m


def exhaustive(one, **options):
    """The highest field on each line, from trying every point."""
    setting, arrangement = assessor(**options).setting, bundled_arrangement()
    lines = lines_for(one.country, arrangement, setting)
    [field] = FieldModel([one], lines.receivers, arrangement.reception, setting).everywhere()
    return field[lines.line == BORDER].max(), field[lines.line == INNER].max()

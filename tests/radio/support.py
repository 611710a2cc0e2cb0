"""Cells and assessors for the radio tests."""

import csv
from dataclasses import replace

from coordination.data import bundled_arrangement
from coordination.formats.cell_list import read_cells
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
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


def assess(one, **options):
    [[assessment]] = assessor(**options).assess([one])
    return assessment


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def sample_cells(country):
    return read_cells((EXAMPLES / f"cells-{country}.csv").read_bytes(), "cells.csv").cells

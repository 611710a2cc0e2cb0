from collections import defaultdict
from itertools import islice

import numpy as np
import pytest

from benchmarks.networks import scattered
from benchmarks.search_accuracy import misses, on_each
from coordination.radio.geography import bundled_geography
from coordination.radio.terrain import Terrain
from tests.radio.support import assess, assessor, cell, exhaustive, fields_of, pattern, write_tile

HARD_CASES = {
    "a narrow beam 40 m from the line": cell(
        latitude=57.77725, longitude=26.0305, beamwidth_deg=10, vertical_beamwidth_deg=3
    ),
    "a beam along the coast": cell(latitude=57.7531, longitude=24.366, azimuth_deg=0),
    "an island": cell(country="EST", latitude=57.8003, longitude=23.2483, azimuth_deg=None),
    "far inland": cell(latitude=56.95, longitude=24.1, antenna_height_m=120),
    "a mast below the curves": cell(antenna_height_m=4, effective_height_m=-20),
    "a pattern file, leaning": cell(antenna_pattern="panel", mechanical_downtilt_deg=6),
}


@pytest.mark.parametrize("case", HARD_CASES)
def test_the_search_finds_what_trying_every_point_finds(case):
    patterns = {"panel": pattern()}
    found = fields_of(assess(HARD_CASES[case], patterns=patterns))
    assert found == pytest.approx(exhaustive(HARD_CASES[case], patterns=patterns), abs=0.03)


@pytest.fixture(scope="module")
def hillocks(tmp_path_factory):
    """Invented ground of 20 to 60 m, in cells of 1 km, under every line."""
    heights = np.random.default_rng(3).uniform(20, 60, (280, 420)).astype("float32")
    path = tmp_path_factory.mktemp("terrain") / "hillocks.tif"
    return Terrain([write_tile(path, heights, (21, 56.5, 28.5, 59))])


@pytest.mark.parametrize(("km", "with_terrain"), [(9, False), (50, False), (10, True), (50, True)])
def test_the_search_holds_in_other_bands_and_on_other_lines(hillocks, km, with_terrain):
    setting = assessor(terrain=hillocks if with_terrain else None).setting
    [mast] = islice(scattered(bundled_geography(), km + with_terrain, 60), 1)
    found = list(misses(on_each([800, 3600], mast), [km], setting, defaultdict(float)))
    assert [miss.db for miss in found] == pytest.approx([0] * 4, abs=0.05)


def test_with_terrain_a_cell_comes_out_the_same_in_any_company(hillocks):
    others = [cell(azimuth_deg=160), cell(antenna_height_m=60), cell(latitude=57.7)]
    together = assessor(terrain=hillocks).assess([*others, cell()])
    assert together[-1] == [assess(cell(), terrain=hillocks)]

import pytest

from tests.radio.support import assess, cell, exhaustive, fields_of, pattern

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

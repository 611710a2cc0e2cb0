import json

import numpy as np
import pytest

from coordination.radio.antenna import AntennaPattern
from coordination.radio.beams import Beams
from tests.radio.support import VALKA, assess, cell, fields_of, pattern


def loss(bearing_deg, depression_deg, **changes):
    beams = Beams([cell(**{"azimuth_deg": 0} | changes)], {"panel": pattern()})
    angles = np.array([[bearing_deg], [depression_deg]], dtype=float)
    return beams.loss(np.array([0]), *angles).total_db[0]


@pytest.mark.parametrize("source", ["", "panel"])
@pytest.mark.parametrize(
    ("bearing_deg", "depression_deg", "changes", "db"),
    [
        (0, 4, {}, 0),
        (-32.5, 4, {}, 3),
        (22.5, 7.5, {"azimuth_deg": 350}, 6),
        (0, 60, {}, 20),
        (180, 60, {}, 25),
        (0, 7, {"mechanical_downtilt_deg": 3}, 0),
        (90, 4, {"mechanical_downtilt_deg": 3}, 12 * (90 / 65) ** 2),
        (180, 4, {"azimuth_deg": None, "mechanical_downtilt_deg": 3}, 0),
    ],
)
def test_loss_from_beamwidths_or_a_file(source, bearing_deg, depression_deg, changes, db):
    assert loss(bearing_deg, depression_deg, antenna_pattern=source, **changes) == pytest.approx(db)


def test_what_is_not_declared_earns_nothing_and_is_listed():
    undeclared = {"beamwidth_deg": None, "vertical_beamwidth_deg": None}
    assumptions = " ".join(assess(cell(**undeclared)).prediction.assumptions)
    assert loss(180, 60, **undeclared) == 0
    assert "No beamwidth" in assumptions
    assert "No vertical beamwidth" in assumptions


def test_each_cut_is_shifted_so_that_its_least_loss_is_nothing():
    found = assess(cell(antenna_pattern="panel"), patterns={"panel": pattern(least_db=2)})
    assert fields_of(found) == pytest.approx(fields_of(assess(VALKA)), abs=0.01)
    assert found.prediction.warnings == ()


def test_a_beam_or_tilt_other_than_the_declared_one_is_warned_of():
    askew = pattern(beam_deg=300, tilt_deg=8)
    found = assess(cell(antenna_pattern="panel"), patterns={"panel": askew})
    beam, tilt = found.prediction.warnings
    assert "points -60°" in beam
    assert "tilted by 8°, but the cell declares 4°" in tilt


def test_an_omnidirectional_pattern_has_no_direction():
    ripple = ((0, 0.5), (90, 0), (180, 1), (270, 0.2))
    assert AntennaPattern("whip", ripple, ripple).beam_direction_deg is None


def test_a_pattern_survives_json_and_its_digest_follows_its_cuts():
    restored = AntennaPattern.from_json(json.loads(json.dumps(pattern().to_json())))
    assert restored == pattern()
    assert restored.digest == pattern(name="renamed").digest != pattern(tilt_deg=5).digest

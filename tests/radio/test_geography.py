from dataclasses import replace

import numpy as np
import pytest
import shapely

from coordination.radio.coast import SeaView
from coordination.radio.geodesy import WGS84, Points, length_km, points_from
from coordination.radio.geography import Geography, bundled_geography
from coordination.radio.lines import lines_toward
from coordination.rules.faults import Refusal

GEOGRAPHY = bundled_geography()


def test_the_border_is_one_line_over_land_and_sea():
    [line] = GEOGRAPHY.border("LVA", "EST").geoms
    assert length_km(line) == pytest.approx(558.0, abs=0.1)


@pytest.mark.parametrize(("country", "neighbour"), [("LVA", "EST"), ("EST", "LVA")])
def test_the_inner_line_runs_unbroken_6_km_inside_the_neighbour(country, neighbour):
    [line] = GEOGRAPHY.inner_line(country, neighbour, 6).geoms
    for share in np.linspace(0.01, 0.99, 60):
        point = line.interpolate(share, normalized=True)
        position = GEOGRAPHY.position_on_border(country, neighbour, point.y, point.x)
        assert position.distance_m == pytest.approx(6000, abs=3)
        assert GEOGRAPHY.country_at(point.y, point.x) == neighbour


def test_an_inner_line_that_the_territory_does_not_reach_is_refused():
    small = replace(GEOGRAPHY, territories={"EST": shapely.box(26.03, 57.77, 26.05, 57.78)})
    with pytest.raises(Refusal, match="Estonia lies 6 km from the border"):
        small.inner_line("LVA", "EST", 6)


def test_the_points_of_a_line_are_at_most_10_m_apart():
    lines = lines_toward(GEOGRAPHY, "LVA", "EST", 6)
    steps_m = np.array(WGS84.line_lengths(lines.receivers.longitude, lines.receivers.latitude))
    assert steps_m[np.diff(lines.piece) == 0].max() < 10.01


def test_stored_geography_comes_back_the_same_and_a_change_shows_in_its_digest():
    restored = Geography.from_bytes(GEOGRAPHY.to_bytes())
    assert restored.digest == GEOGRAPHY.digest
    assert restored.border("EST", "LVA") == GEOGRAPHY.border("EST", "LVA")
    assert restored.towns == GEOGRAPHY.towns
    moved = {("EST", "LVA"): shapely.MultiLineString([[(24, 58), (27, 57.5)]])}
    assert replace(GEOGRAPHY, borders=moved).digest != GEOGRAPHY.digest


def test_a_step_at_right_angles_to_the_border_goes_nowhere_along_it():
    line = shapely.MultiLineString([[(25, 57), (25, 58)]])
    straight = replace(GEOGRAPHY, borders={("EST", "LVA"): line})
    steps = points_from(57.5, 25.001, np.array([0.0, 0, 90]), np.array([0, 0.1, 0.1]))
    start, along, across = (
        straight.position_on_border("LVA", "EST", *place)
        for place in zip(steps.latitude, steps.longitude, strict=True)
    )
    assert along.along_m - start.along_m == pytest.approx(100, abs=0.05)
    assert across.along_m - start.along_m == pytest.approx(0, abs=0.05)
    assert across.distance_m - start.distance_m == pytest.approx(100, abs=0.05)


def test_distances_and_true_bearings_are_geodesic():
    bearings, distances = np.linspace(-175, 175, 36), np.geomspace(0.01, 200, 36)
    mast, ends = (
        Points(np.array([57.7]), np.array([26.0])),
        points_from(57.7, 26, bearings, distances),
    )
    km, degrees = mast.sight(np.zeros(36, dtype=int), ends, np.arange(36))
    assert km == pytest.approx(distances, abs=0.0001)
    assert degrees == pytest.approx(bearings, abs=0.0001)


COAST_CORNER = min(
    shapely.get_coordinates(GEOGRAPHY.sea).tolist(),
    key=lambda at: np.hypot(at[0] - 24.3, at[1] - 57.8),
)


@pytest.mark.parametrize(
    ("longitude", "latitude"),
    [(24.366, 57.7531), (23.2483, 57.8003), (23.8, 57.9), COAST_CORNER],
    ids=["mainland", "island", "at sea", "on the coastline"],
)
def test_the_sea_on_a_path_is_what_walking_it_finds(longitude, latitude):
    bearings, distances = np.linspace(-180, 180, 25), np.full(25, 80.0)
    mast = Points(np.array([latitude]), np.array([longitude]))
    view = SeaView(GEOGRAPHY, mast, points_from(latitude, longitude, bearings, distances))
    found = view.sea_km(np.zeros(25, dtype=int), distances, bearings)
    walks = points_from(latitude, longitude, *np.meshgrid(bearings, np.arange(0.01, 80, 0.02)))
    walked = 80 * shapely.contains_xy(GEOGRAPHY.sea, walks.longitude, walks.latitude).mean(axis=0)
    assert found == pytest.approx(walked, abs=0.08)
    assert walked.max() > 40

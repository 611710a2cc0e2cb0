import numpy as np
import pytest
import shapely

from coordination.radio.geodesy import Plane
from coordination.radio.geography import bundled_geography
from coordination.radio.spans import distances_m, spread_of

PLANE = Plane(shapely.Point(26, 57.8))

STRAIGHT = [(-3000, 0), (3000, 0)]
CORNER = [(-3000, 0), (0, 0), (0, 3000)]
# Runs east, swinging 100 m to either side every 120 m.
RIVER = [(x, 100 * np.sin(x / 120 * 2 * np.pi)) for x in range(-3000, 3001, 3)]


def border(metres):
    return PLANE.restore(shapely.MultiLineString([metres]))


def places(*metres):
    return [(each.y, each.x) for each in PLANE.restore(shapely.MultiPoint(metres)).geoms]


def span(line, *metres):
    return spread_of(border(line), places(*metres)).span_m


@pytest.mark.parametrize("apart", [99, 100, 2500])
def test_points_beside_a_straight_border_span_their_distance(apart):
    assert span(STRAIGHT, (0, 20), (apart, 20)) == apart


@pytest.mark.parametrize("far", [(0, 120), (0, 2000), (0, -80)])
def test_points_at_right_angles_to_the_border_span_nothing(far):
    assert span(STRAIGHT, (0, 20), far) == 0


def test_of_a_slanting_pair_only_the_part_along_the_border_counts():
    assert span(STRAIGHT, (0, 10), (80, 90)) == 80


def test_the_widest_pair_gives_the_span_whatever_the_order():
    assert span(STRAIGHT, (60, 5), (0, 5), (130, 40), (60, 400)) == 130


def test_points_fanned_out_around_a_corner_face_one_spot_of_the_border():
    assert span(CORNER, (150, -10), (10, -150)) == 0


def test_points_inside_a_corner_do_not_gain_by_facing_different_stretches():
    # 140 m of border lie between their nearest points.
    assert span(CORNER, (-75, 65), (-65, 75)) < 15


def test_points_that_follow_the_border_round_a_corner_span_it():
    assert span(CORNER, (-100, 0), (0, 100)) == pytest.approx(141, abs=1)


def test_the_length_of_a_meander_between_close_points_does_not_count():
    # Both stand on the river, with over 200 m of it between them.
    assert span(RIVER, (0, 0), (60, 0)) <= 60


def test_points_across_a_meandering_border_span_little():
    assert span(RIVER, (30, 110), (30, -200)) < 50


def test_points_along_a_meandering_border_span_their_distance():
    assert span(RIVER, (30, 110), (270, 110)) == pytest.approx(240, abs=5)


def test_fixes_a_few_metres_apart_are_one_point():
    assert spread_of(border(STRAIGHT), places((0, 5), (3, 7), (0, 5), (50, 5))).points == 2


def test_no_places_have_no_spread():
    assert spread_of(border(STRAIGHT), []) == (0, 0)


def test_distances_are_to_the_nearest_point_of_the_border():
    assert distances_m(border(CORNER), places((-500, 20), (30, -40))) == pytest.approx(
        [20, 50], abs=0.1
    )


def test_on_the_real_border_a_step_inland_fails_where_the_same_step_along_it_passes():
    line, start = bundled_geography().border("EST", "LVA"), (57.76965, 26.03918)
    assert spread_of(line, [start, (57.77026, 26.03752)]).span_m == 120
    assert spread_of(line, [start, (57.76876, 26.03803)]).span_m < 10

import json

import numpy as np
import pytest

from coordination.radio.p1546.inputs import Conditions, Paths, Relief
from coordination.radio.p1546.method import Step, propagate
from coordination.radio.p1546.profiles import Profiles, relief_from
from tests.radio.support import rows_of
from tests.shared import OUTSIDE, needs_outside


def one(value):
    return np.array([float(value)])


def path(
    frequency_mhz=2000,
    land_km=10,
    sea_km=0,
    ha_m=37.5,
    heff_m=37.5,
    environment="rural",
    relief=None,
    **conditions,
):
    at_sea = environment == "sea"
    conditions = {"time_percent": 50, "receiver_height_m": 10} | conditions
    return Paths(
        frequency_mhz=one(frequency_mhz),
        distance_km=one(land_km + sea_km),
        sea_km=one(sea_km),
        receiver_at_sea=np.array([at_sea]),
        antenna_height_m=one(ha_m),
        effective_height_m=one(heff_m),
        conditions=Conditions(environment="rural" if at_sea else environment, **conditions),
        relief=relief,
    )


def field(**inputs):
    return propagate(path(**inputs)).field[0]


def published(case, relief, **more):
    names = ("frequency_mhz", "time_percent", "land_km", "sea_km", "ha_m", "environment")
    return field(
        **{name: case[name] for name in names},
        receiver_height_m=case["h2_m"],
        receiver_clutter_m=case["r2_m"],
        transmitter_clutter_m=case["r1_m"],
        relief=relief,
        **more,
    )


@needs_outside
def test_all_52_itu_validation_cases_agree_from_their_profiles():
    cases = list(map(json.loads, (OUTSIDE / "p1546-validation.jsonl").read_text().splitlines()))
    assert len(cases) == 52
    for case in cases:
        km, ground = np.array([case["profile_km"]]), np.array([case["profile_m"]])
        back = Profiles(km[0, -1] - km[:, ::-1], ground[:, ::-1])
        relief = relief_from(Profiles(km, ground), back, km[:, -1], one(case["ha_m"]), case["h2_m"])
        field_1kw = published(case, relief)
        found = {
            "heff_or_hb_m": relief.effective_height_m[0],
            "tca_deg": relief.receiver_clearance_deg[0],
            "theta_eff1_deg": relief.transmitter_clearance_deg[0],
            "field_dbuv_m": field_1kw + case["erp_dbw"] - 30,
            "basic_loss_db": 139.3 - field_1kw + 20 * np.log10(case["frequency_mhz"]),
        }
        assert found == pytest.approx(case["expected"], abs=0.001), case["name"]


@needs_outside
def test_all_1500_points_of_the_itu_reference_program_agree():
    rows = rows_of(OUTSIDE / "p1546-reference-points.csv")
    assert len(rows) == 1500
    for row in rows:
        words = {name: row.pop(name) for name in ("sea_kind", "environment")}
        case = words | {name: float(text) if text else None for name, text in row.items()}
        relief = None
        if case["tca_deg"] is not None:
            near_land = case["land_km"] > 0 and case["land_km"] + case["sea_km"] < 15
            relief = Relief(
                known=np.array([True]),
                effective_height_m=one(case["hb_m" if near_land else "heff_m"]),
                transmitter_clearance_deg=one(case["theta_eff1_deg"]),
                receiver_clearance_deg=one(case["tca_deg"]),
                ground_drop_m=one(case["ground_tx_m"] - case["ground_rx_m"]),
            )
        warm = case["sea_kind"] == "warm sea"
        found = published(case, relief, heff_m=case["heff_m"], warm_sea=warm)
        assert found == pytest.approx(case["field_1kw_dbuv_m"], abs=0.001), case


def test_nominal_values_give_the_tabulated_field():
    assert field(frequency_mhz=100, land_km=2, ha_m=10, heff_m=10) == pytest.approx(80.2751)


def test_the_first_40_m_are_free_space_along_the_slope():
    assert field(land_km=0.03, ha_m=50) == pytest.approx(106.9 - 20 * np.log10(0.05))


def test_a_mixed_path_lies_between_land_and_sea():
    assert field(land_km=40) < field(land_km=20, sea_km=20) < field(land_km=0, sea_km=40)


@pytest.mark.parametrize(("environment", "spread_db"), [("rural", 12), ("urban", 8), ("sea", 0)])
def test_a_tenth_of_locations_get_more_by_the_spread_of_their_surroundings(environment, spread_db):
    median = field(environment=environment, land_km=30)
    best_tenth = field(environment=environment, land_km=30, location_percent=10)
    assert best_tenth - median == pytest.approx(1.2817 * spread_db, abs=0.01)


@pytest.mark.parametrize("edge_km", [2.66, 10.39])
def test_a_low_antenna_over_the_sea_has_no_step_between_its_zones(edge_km):
    distances = np.linspace(edge_km - 1.5, edge_km + 1.5, 301)
    fields = [field(land_km=0, sea_km=km, ha_m=4, heff_m=4) for km in distances]
    assert np.abs(np.diff(fields)).max() < 0.1


def test_the_contributions_of_the_steps_add_up_to_the_field():
    propagation = propagate(path(land_km=0.3, sea_km=0.2, receiver_height_m=3))
    added = propagation.contributions()
    assert sum(added.values()) == pytest.approx(propagation.field)
    assert added[Step.RECEIVER_HEIGHT] == pytest.approx(-12.375, abs=0.001)

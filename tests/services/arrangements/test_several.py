"""Further arrangements are data alone."""

from datetime import date

import pytest

from coordination.formats.arrangement_file import read_arrangement
from coordination.models.arrangements import ArrangementVersion
from coordination.models.register import RegisteredCell
from coordination.rules.amendments import Measure
from coordination.rules.faults import Refusal
from coordination.services.amendments import proposals
from coordination.services.arrangements import add_arrangement, gaps_of
from coordination.services.assessments import assess
from coordination.services.contacts import add_contact
from coordination.services.libraries.borders import load_border
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.radio.support import estonian_border_only
from tests.requests import outcomes, swept, under_way
from tests.services.arrangements.support import (
    BAND_800,
    consent,
    proposed,
    revised,
    with_lithuania,
)
from tests.services.register.support import on_file, register
from tests.shared import EXAMPLES

NR_800 = sample(technology="NR", frequency_mhz=796, bandwidth_mhz=5, pci=900)


def add_800(by, start=None):
    return add_arrangement(read_arrangement(BAND_800, "800.toml"), start, by=by)


def test_only_the_2019_arrangement_ships(office):
    assert [each.key for each in ArrangementVersion.objects.all()] == ["est-lva-2100"]


def test_it_is_in_force_from_the_day_of_signing(office):
    [[before]], [[on_the_day]] = (assess([sample()], on=date(2019, 4, day)) for day in (23, 24))

    assert before.verdict == "not_covered"
    assert on_the_day.version.key == "est-lva-2100"


def test_each_cell_is_judged_by_the_arrangement_of_its_band(administrator):
    version = add_800(administrator)
    quiet = sample(technology="NR", frequency_mhz=796, bandwidth_mhz=5, pci=900, erp_dbw=0)
    theirs = sample(technology="NR", frequency_mhz=796, bandwidth_mhz=5, pci=56, erp_dbw=0)
    [loud], [own_code], [their_code], [old] = assess([NR_800, quiet, theirs, sample()])
    limits = loud.assessment.judgement.limits
    assert (loud.version, limits.border, limits.inner) == (version, 59, 41)
    verdicts = [each.verdict for each in (loud, own_code, their_code)]
    assert verdicts == ["coordinate", "preferential_only", "change_code"]
    assert old.version.key == "est-lva-2100"
    # The mast stands 0.7 km from the border.
    assert (
        loud.assessment.prediction.inner.distance_km
        > 9.7
        > old.assessment.prediction.inner.distance_km
    )


def test_a_request_at_800_mhz_runs_for_30_and_30_days(administrator, travel, smtp_server):
    add_800(administrator)
    request = under_way(NR_800, received="2027-03-10")
    assert (request.reply_due_on, request.final_day) == (date(2027, 4, 9), date(2027, 5, 9))
    travel("2027-04-09")
    assert swept(request).reminder_sent_on == date(2027, 4, 9)
    travel("2027-05-09")
    assert outcomes(swept(request)) == [("pending", None)]
    travel("2027-05-10")
    assert outcomes(swept(request)) == [("tacit", "2027-05-10")]


def test_the_register_is_judged_anew_when_a_new_arrangement_starts(administrator, travel, run_jobs):
    register(NR_800)
    add_800(administrator, date(2027, 4, 1))
    for day, verdict in [("2027-03-31", "not_covered"), ("2027-04-01", "coordinate")]:
        travel(day)
        assert sweep() == []
        run_jobs()
        assert on_file().verdict == verdict


def test_a_cell_is_judged_for_both_neighbours_and_a_missing_border_spoils_only_its_own(
    administrator, run_jobs, monkeypatch
):
    monkeypatch.setattr("coordination.models.geography.bundled_geography", estonian_border_only)
    [[alone]] = assess([sample()])
    register(sample())
    version = add_arrangement(with_lithuania(), by=administrator)
    assert [each.needs_border for each in gaps_of([version])] == [True, False]
    [[estonia, lithuania]] = assess([sample()])
    assert estonia.result == alone.result
    assert (lithuania.verdict, lithuania.why) == (
        "incomplete",
        "No border line between Latvia and Lithuania is loaded.",
    )

    line = EXAMPLES / "border-LTU-LVA.geojson"
    load_border("LTU", line=(line.name, line.read_bytes()), by=administrator)
    add_contact("LTU", "Their office", "office@lt.example", is_addressee=True, by=administrator)
    assert list(gaps_of([version])) == []
    run_jobs()
    in_valka = dict(RegisteredCell.objects.values_list("neighbour", "verdict"))
    assert in_valka == {"EST": "coordinate", "LTU": "free"}
    [near_lithuania] = assess(
        [sample(latitude=56.31, longitude=24.25, azimuth_deg=None, erp_dbw=33)]
    )
    assert {each.neighbour: each.verdict for each in near_lithuania} == {
        "EST": "free",
        "LTU": "coordinate",
    }


def test_the_end_of_one_arrangement_leaves_a_cell_judged_toward_the_other_neighbour(
    administrator, run_jobs, travel
):
    add_arrangement(with_lithuania(), by=administrator)
    register(sample())
    end = proposed("2027-04-01", measure=Measure.MUTUAL_CANCELLATION, by=administrator)
    consent(end, by=administrator)
    travel("2027-04-01")
    assert sweep() == []
    run_jobs()

    in_valka = dict(RegisteredCell.objects.values_list("neighbour", "verdict"))
    assert in_valka == {"EST": "not_covered", "LTU": "free"}


def test_the_home_country_must_be_a_party(administrator):
    terms = read_arrangement(BAND_800.replace(b"LVA", b"FIN"), "800.toml")
    with pytest.raises(Refusal, match="LVA, must be a party"):
        add_arrangement(terms, by=administrator)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({}, "is taken"),
        ({"key": "twin", "transmit_band_mhz": (2160, 2200)}, "already covers UMTS, LTE"),
    ],
)
def test_an_overlap_in_band_neighbour_and_technology_is_refused(administrator, changes, why):
    with pytest.raises(Refusal, match=why):
        add_arrangement(revised(**changes), by=administrator)


@pytest.mark.parametrize(
    "changes", [{"transmit_band_mhz": (2170, 2200)}, {"technologies": ["NR"], "code_sets": []}]
)
def test_an_adjoining_band_or_another_technology_is_no_overlap(administrator, changes):
    assert add_arrangement(revised(key="beside", **changes), by=administrator).number == 1


def test_a_revision_cannot_grow_into_another_arrangement(administrator):
    add_arrangement(revised(key="nr", technologies=["NR"], code_sets=[]), by=administrator)
    with pytest.raises(Refusal, match="already covers NR"):
        proposed("2027-06-01", by=administrator, technologies=["UMTS", "LTE", "NR"])


def test_a_successor_can_start_on_the_day_of_the_end_which_then_stands(administrator):
    by, successor = administrator, revised(key="successor")
    end = consent(proposed("2027-06-01", measure=Measure.MUTUAL_CANCELLATION, by=by), by=by)
    with pytest.raises(Refusal, match="already covers"):
        add_arrangement(successor, date(2027, 5, 31), by=by)
    add_arrangement(successor, date(2027, 6, 1), by=by)
    with pytest.raises(Refusal, match="already covers"):
        proposals.withdraw(end, "Second thoughts.", by=by)

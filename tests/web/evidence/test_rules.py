"""What follows from a verdict, under the invented templates and under odd sets of lines."""

import html
import re
from datetime import date

import pytest
from django.urls import reverse

from coordination.documents.evidence import evidence_annex
from coordination.formats.cell_list import read_cells
from coordination.models.amendments import VerdictChange
from coordination.models.evidence import Evidence
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.register import RegisteredCell
from coordination.radio.advice import erp_ceilings
from coordination.rules.bands import Band
from coordination.rules.faults import Refusal
from coordination.services.arrangements import add_arrangement
from coordination.services.interference.findings import findings_of
from coordination.services.operator_arrangements.proposals import Proposal, propose
from coordination.services.operators.directory import operator_for
from coordination.services.recomputing import recompute
from coordination.services.register import export
from tests import requests
from tests.arrangements import IN_FDD, IN_GSM, IN_TDD, rule, template
from tests.cells import sample
from tests.evidence import kept
from tests.services.arrangements.support import proposed
from tests.services.interference.support import complaint
from tests.services.operators.support import register

SHAPES = {
    "tdd": (template("tdd"), IN_TDD),
    "gsm": (template("gsm"), IN_GSM),
    "border alone": (template("fdd", rules=[rule({0: 41})]), IN_FDD),
    "no border": (template("fdd", rules=[rule({9: 10})]), IN_FDD),
    "three lines": (template("fdd", rules=[rule({0: 59, 6: 41, 50: 0})]), IN_FDD),
    "no open rule": (template("tdd", rules=[rule({0: 120}, synchronised=True)]), IN_TDD),
}


@pytest.fixture
def get(officer, client_of):
    client = client_of(officer)

    def fetch(route, *arguments, **query):
        response = client.get(reverse(route, args=arguments), query)
        assert response.status_code == 200
        return html.unescape(response.getvalue().decode())

    return fetch


@pytest.mark.parametrize("shape", SHAPES)
def test_every_line_reaches_the_page_the_points_and_the_annex(shape, administrator, get):
    terms, in_band = SHAPES[shape]
    version = add_arrangement(terms, by=administrator)
    evidence = kept(**in_band)
    assert evidence.verdict == "coordinate"
    assert recompute(evidence).is_repeatable
    fields = [f"{each.field_dbuv_m:.2f}" for each in evidence.assessment.prediction.points]
    assert len(fields) == len(terms.lines_km)
    for text in (
        get("evidence-detail", evidence.pk),
        get("evidence-map", evidence.pk),
        evidence_annex([evidence]),
        evidence_annex([evidence] * 25),
    ):
        assert all(field.lstrip("-") in text for field in fields)
        assert "None" not in text
    points = get("evidence-export", evidence.pk, "csv").splitlines()[1:]
    assert {float(each.split(",")[-1]) for each in points} == set(terms.lines_km)
    assert "Rule 1" in get("arrangement-detail", version.pk)
    assert ('"inner"' in get("evidence-map-base", evidence.pk)) == bool(terms.inner_km)


@pytest.mark.parametrize(
    ("shape", "erp_dbw", "words"),
    [("tdd", 5, "Synchronise with the neighbour"), ("gsm", 25, "Move into 925.1–937.5 MHz")],
)
def test_advice_offers_the_condition_or_the_power_and_both_work(
    shape, erp_dbw, words, administrator, get
):
    terms, in_band = SHAPES[shape]
    add_arrangement(terms, by=administrator)
    evidence = kept(**in_band, erp_dbw=erp_dbw)
    page = get("evidence-detail", evidence.pk)
    found = re.search(
        words + r'.*or lower the e.r.p. by (\S+) dB. <a href="[^?]*\?(\w+)=([^"]*)', page
    )
    db, item, value = found.groups()
    for change, is_enough in (
        ({item: value}, True),
        ({"erp_dbw": erp_dbw - float(db)}, True),
        ({"erp_dbw": erp_dbw - float(db) + 0.11}, False),
    ):
        trial = get("evidence-what-if", evidence.pk, **change).partition("As declared")[0]
        assert ("Needs coordination" not in trial) == is_enough


@pytest.mark.parametrize("shape", ["tdd", "gsm", "no border"])
def test_a_request_goes_and_its_notice_reads_back_as_declared(shape, administrator, get):
    terms, in_band = SHAPES[shape]
    add_arrangement(terms, by=administrator)
    cell = sample("L001-2", **in_band, synchronised=False)
    request = requests.sent(cell, by=administrator)
    assert "Needs coordination toward Estonia" in get("request-detail", request.pk)
    [back] = read_cells(export.as_t12(RegisteredCell.objects.all()), "notices.txt").cells
    assert (back.technology, back.block, back.synchronised) == (cell.technology, cell.block, False)


def test_a_complaint_is_compared_with_each_rule_that_limits_the_border(administrator):
    add_arrangement(template("gsm"), by=administrator)
    found = findings_of(complaint(by=administrator, frequency_mhz=940, bandwidth_mhz=0.2))
    [comparison] = found.comparisons
    assert (comparison.clause, round(comparison.limit_dbuv_m, 2)) == ("§2.2", 29.03)
    assert "§2.1 sets no limit at the border" in found.cautions[0]


def test_operators_agree_levels_only_on_lines_that_the_arrangement_has(administrator, get):
    version = add_arrangement(template("tdd", rules=[rule({0: 25})]), by=administrator)
    band = Band(3500, 3600)
    parties = [operator_for("LVA", "Alfa", by=None), operator_for("EST", "Delta", by=None)]
    terms = {"title": "Invented", "version": version, "band": band, "first_day": date(2027, 1, 1)}
    terms |= {"participants": [(each, band) for each in parties], "border_dbuv_m": 90}
    with pytest.raises(Refusal, match="no such line"):
        propose(Proposal(**terms, inner_dbuv_m=50), by=administrator)
    propose(Proposal(**terms, inner_dbuv_m=None), by=administrator)
    page = get("operator-arrangement-detail", OperatorArrangement.objects.get().pk)
    assert "90 dB(µV/m) per 5 MHz, in place of 25" in page
    assert "Receive range" not in page


def test_a_frequency_tried_outside_the_band_is_not_covered(administrator, get):
    add_arrangement(template("gsm"), by=administrator)
    trial = get("evidence-what-if", kept(**IN_GSM).pk, frequency_mhz=1800)
    assert "does not lie wholly within 925–960 MHz" in trial


def test_recomputing_shows_a_third_line(administrator, get):
    add_arrangement(SHAPES["three lines"][0], by=administrator)
    assert "50 km line, dB(µV/m)" in get("evidence-recompute", kept(**IN_FDD).pk)


def test_levels_can_be_revised_into_rules_and_the_forecast_follows_them(administrator, get):
    register(sample("L001-2", aligned=False), sample("L001-2", cell_id="undeclared"))
    rules = [rule({0: 80}, aligned=False), rule({0: 65, 6: 37})]
    amendment = proposed("2027-06-01", by=administrator, levels=None, rules=rules)
    changes = VerdictChange.objects.values_list("cell__cell_id", "before", "after")
    assert list(changes) == [("L001-2", "coordinate", "free")]
    assert "for a cell that is not aligned" in get("amendment-detail", amendment.pk)


def test_evidence_that_predates_rules_gets_the_same_reason_and_advice(office):
    evidence = kept()
    older = Evidence.objects.get(pk=evidence.pk)
    for key in ("rule", "has_open_rule", "free_margin_db", "ways_out"):
        del older.result["judgement"][key]
    del older.result["judgement"]["limits"]["further"], older.result["prediction"]["further"]
    assert older.why == evidence.why
    assert erp_ceilings(older.assessment) == erp_ceilings(evidence.assessment)
    assert None not in erp_ceilings(older.assessment)

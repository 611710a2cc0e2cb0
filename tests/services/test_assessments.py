from dataclasses import replace
from datetime import date

import pytest
from django.db import connection
from django.utils import translation

from coordination.models import geography
from coordination.models.base import RecordAltered
from coordination.models.evidence import Evidence
from coordination.radio.geography import bundled_geography
from coordination.services.assessments import assess, assessor_for, keep
from coordination.services.office import set_up
from coordination.services.recomputing import recompute
from tests.cells import sample
from tests.evidence import kept
from tests.queries import queries_of
from tests.services.operators import support as operators

pytestmark = pytest.mark.usefixtures("office")


def test_assessing_stores_nothing_and_keeping_twice_stores_once():
    [[made]] = assess([sample()])
    assert not Evidence.objects.exists()
    keep([made])
    keep([made])
    assert Evidence.objects.get().assessment == made.assessment


def test_assessing_takes_the_same_queries_for_any_number_of_cells():
    many = [sample(erp_dbw=dbw) for dbw in range(30)]
    assert queries_of(assess, many) == queries_of(assess, many[:1])


def test_evidence_cannot_be_changed():
    with pytest.raises(RecordAltered):
        kept().save()


def test_the_digest_survives_the_database_even_with_a_negative_zero():
    evidence = kept(downtilt_deg=-0.0)
    assert evidence.computed_digest() == evidence.digest
    evidence.result["cell"]["downtilt_deg"] = 0.0
    assert evidence.computed_digest() == evidence.digest


@pytest.mark.parametrize(
    "change", ["verdict = 'free'", "margin_db = 3", "made_at = '2020-01-01 00:00:00'"]
)
def test_a_row_altered_in_the_database_no_longer_matches_its_digest(change):
    kept()
    with connection.cursor() as cursor:
        cursor.execute(f"UPDATE coordination_evidence SET {change}")
    assert not recompute(Evidence.objects.get()).is_intact


def test_both_offices_reach_the_same_result_in_any_language():
    [[ours]] = assess([sample(technology="NR")])
    set_up("EST", "coordination@ee.example", "coordination@lv.example")
    with translation.override("et"):
        [[theirs]] = assess([sample(technology="NR")])
    assert (theirs.result, theirs.provenance) == (ours.result, ours.provenance)


def test_no_arrangement_covers_a_day_before_it_was_signed():
    [[evidence]] = assess([sample()], on=date(2019, 1, 1))
    assert (evidence.verdict, evidence.version) == ("not_covered", None)


def test_evidence_keeps_its_border_when_a_release_bundles_another(monkeypatch, request):
    evidence, old = kept(), bundled_geography()
    pair = ("EST", "LVA")
    new = replace(old, borders={pair: old.borders[pair].simplify(0.01)})
    monkeypatch.setattr(geography, "bundled_geography", lambda: new)
    geography.kept_geography.cache_clear()
    request.addfinalizer(geography.kept_geography.cache_clear)
    assert geography.current_geography() == new
    assert assessor_for(evidence).setting.geography == old


def test_evidence_names_the_operator_arrangement_and_differs_without_it(approver, travel):
    travel(operators.TODAY)
    operators.right_of()
    operators.right_of("Delta Mobiil", "EST")
    arrangement = operators.consented(approver, last_day=date(2027, 6, 30))
    evidence = kept()
    assert evidence.verdict == "operator_arrangement"
    assert arrangement.reference in evidence.why
    travel("2027-07-01")
    found = recompute(evidence)
    assert (found.is_repeatable, found.today.verdict) == (True, "coordinate")
    assert [each.name for each in found.inputs if each.differs] == [
        "Operator arrangement relied on"
    ]


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (sample("L001-2"), "at the border by 9.90 dB, so the cell must be coordinated (§3.1)"),
        (sample("L007-3"), "exceeds the limit on the 6 km line by"),
        (sample("L003-2"), "at the border by 1.63 dB and on the 6 km line by 13.82 dB"),
        (sample("L001-3"), "must keep to its country's preferential codes (§2.1)"),
        (sample("L005-1"), "declares none of its country's preferential codes"),
        (sample("L012-3"), "may use any code (§2.2)"),
        (sample(technology="NR"), "not NR"),
        (sample(frequency_mhz=800), "does not lie wholly within"),
    ],
)
def test_each_verdict_says_why(cell, words):
    [[evidence]] = assess([cell])
    assert words in evidence.why


def test_a_limit_is_never_exceeded_by_nothing():
    [[first]] = assess([sample("L001-2")])
    [[barely]] = assess([sample("L001-2", erp_dbw=first.cell.erp_dbw + first.margin_db + 0.002)])
    assert "by 0.002 dB" in barely.why

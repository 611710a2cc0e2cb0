from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.documents.evidence import evidence_annex
from coordination.models.evidence import Evidence
from coordination.models.geography import OwnBorder, current_geography
from coordination.radio.geography import bundled_geography
from coordination.services.assessments import keep_geography
from coordination.services.cell_lists.rows import evidence_row
from coordination.services.recomputing import recompute, what_if
from tests.evidence import kept

NEAR_RUSSIA = {"latitude": 56.386, "longitude": 28.12}


@pytest.fixture
def without_the_east(office):
    """An office that loaded its own line when Estonia's was the only one bundled."""
    bundled = bundled_geography()
    line = {("EST", "LVA"): bundled.border("EST", "LVA").reverse()}
    own = replace(bundled, borders=line)
    OwnBorder.objects.create(neighbour="EST", outcome=keep_geography(own))
    return own


def test_page_and_paper_say_toward_whom_a_cell_is_free(officer, client_of):
    evidence = kept(**NEAR_RUSSIA)
    page = client_of(officer).get(reverse("evidence-detail", args=[evidence.pk])).text
    for text in (page, evidence_annex([evidence])):
        assert "Free toward Estonia" in text
        assert "Not assessed toward Russia, 2." in text


def test_an_office_keeps_its_own_line_and_gains_the_other_borders(without_the_east):
    assert current_geography().border("EST", "LVA") == without_the_east.border("EST", "LVA")
    evidence = kept(**NEAR_RUSSIA)
    assert [each.country for each in evidence.unassessed] == ["RUS", "BLR"]
    assert recompute(evidence).is_repeatable


def test_evidence_sealed_without_the_other_borders_gets_their_distances(without_the_east):
    evidence = Evidence.objects.get(pk=kept(**NEAR_RUSSIA).pk)
    expected = [each | {"dbuv_m": None} for each in evidence.result.pop("unassessed")]
    evidence.stored_provenance["geography_digest"] = without_the_east.digest
    assert evidence_row(evidence)["unassessed"] == expected != []
    trial = what_if(evidence, evidence.cell)
    assert [each.country for each in trial.unassessed] == ["RUS", "BLR"]

import csv
import hashlib
import html
import json
import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from coordination.models.evidence import Evidence
from coordination.services.libraries.borders import load_border
from tests.evidence import kept, moved_border


@pytest.fixture
def get(officer, client_of):
    client = client_of(officer)

    def fetch(route, *arguments, **query):
        return client.get(reverse(route, args=arguments), query)

    return fetch


def test_the_page_gives_the_verdict_its_reason_and_its_sources(get):
    evidence = kept(site_name="<i>Valka")
    page = get("evidence-detail", evidence.pk).text
    for words in ("Needs coordination", evidence.why, "−9.90", evidence.digest, "&lt;i&gt;Valka"):
        assert words in page
    assert page.count("<svg") == 2


@pytest.mark.parametrize("changes", [{"frequency_mhz": 800}, {"erp_dbw": None}])
def test_evidence_without_figures_gives_its_reason_and_no_points(get, changes):
    evidence = kept(**changes)
    assert evidence.why in html.unescape(get("evidence-detail", evidence.pk).text)
    assert "result is the same" in get("evidence-recompute", evidence.pk).text
    assert get("evidence-export", evidence.pk, "csv").status_code == 404
    assert get("evidence-what-if", evidence.pk).status_code == 404


@pytest.mark.parametrize(
    ("sample_id", "changes", "offered"),
    [
        ("L001-2", {}, True),
        ("L012-3", {"technology": "NR"}, True),
        ("L001-2", {"frequency_mhz": 800}, False),
        ("L012-3", {}, False),
        ("E001-1", {"erp_dbw": 60}, False),
    ],
)
def test_a_request_is_offered_for_our_own_cells_that_need_one(get, sample_id, changes, offered):
    page = get("evidence-detail", kept(sample_id, **changes).pk).text
    assert ("Prepare a request" in page) is offered


def test_the_button_prepares_a_request_that_the_page_then_lists(get, officer, client_of):
    evidence = kept()
    client_of(officer).post(reverse("request-prepare"), {"evidence": evidence.pk})
    request = evidence.requested.get().request
    assert (
        f'<a href="{request.get_absolute_url()}">{request.reference}</a>'
        in get("evidence-detail", evidence.pk).text
    )


def test_each_piece_of_advice_gives_what_it_promises(get, officer, client_of):
    page = get("evidence-detail", kept("L001-1", pci=200).pk).text
    tries = re.findall(r'href="([^"]*what-if/\?[^"]*)"', page)
    answers = [client_of(officer).get(each).context["trial"].judgement for each in tries]
    assert [(each.verdict, each.code_allowed) for each in answers] == [
        ("change_code", False),
        ("free", True),
        ("change_code", False),
        ("coordinate", True),
    ]
    assert Evidence.objects.count() == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"erp_dbw": "400"}, "outside the possible range"),
        ({"erp_dbw": "nan"}, "Enter a number"),
        ({"antenna_height_m": ""}, "required"),
        ({"pci": "504"}, "not an LTE PCI"),
    ],
)
def test_what_if_names_an_impossible_value(get, change, words):
    assert words in get("evidence-what-if", kept().pk, **change).text


def test_the_exported_json_can_be_checked_against_its_digest(get):
    evidence = kept(site_name="Ķekava")
    document = json.loads(
        re.sub(rb"(?m)\.0(?=,?$)", b"", get("evidence-export", evidence.pk, "json").getvalue())
    )
    canonical = json.dumps(document["sealed"], sort_keys=True, separators=(",", ":"))
    assert hashlib.sha256(canonical.encode()).hexdigest() == document["digest"] == evidence.digest


def test_the_exported_points_hold_both_worst_points(get):
    evidence = kept()
    table = get("evidence-export", evidence.pk, "csv").getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(table.splitlines()))
    worst = {row["line"]: float(row["field_dbuv_m"]) for row in rows if row["is_worst"] == "1"}
    expected = {"border": evidence.border_dbuv_m, "inner": evidence.inner_dbuv_m}
    assert worst == pytest.approx(expected, abs=0.001)
    points = json.loads(get("evidence-export", evidence.pk, "geojson").getvalue())
    assert len(points["features"]) == len(rows)


def test_old_evidence_is_drawn_on_its_own_border_and_recompute_names_the_change(get):
    evidence = kept()
    bundled = get("map-base").content
    load_border("EST", line=moved_border(), by=None)
    assert get("evidence-map-base", evidence.pk).content == bundled != get("map-base").content
    page = get("evidence-recompute", evidence.pk).text
    assert "result differs" in page
    assert page.count(">Differs<") == 1


def test_in_a_browser_the_map_draws_and_what_if_answers_as_one_types(officer, page_of):
    page = page_of(officer)
    page.goto(kept().get_absolute_url())
    expect(page.locator(".map")).to_have_attribute("data-markers", "3")
    expect(page.locator(".map-credits")).to_contain_text("OpenStreetMap")
    page.get_by_label("Effective radiated power").fill("10")
    expect(page.locator("#trial")).to_contain_text("Preferential codes only")
    expect(page.locator("#trial")).to_contain_text("62.01")

import csv
import re
from datetime import date

import pytest
from django.urls import reverse

from coordination.models.cell_lists import ListedCell
from coordination.models.evidence import Evidence
from coordination.services.cell_lists import chunks
from coordination.services.cell_lists.listing import suppress_gone
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.services.arrangements.support import consent, proposed
from tests.services.register.support import answered, on_file, requested, upload
from tests.web.assessments.test_pages import shown

BY_RUSSIA = {"latitude": 56.386, "longitude": 28.12, "site_name": "Zilupe"}


@pytest.fixture
def client(client_of, officer):
    return client_of(officer)


@pytest.fixture
def network(office):
    return upload(
        sample(cell_id="low band", frequency_mhz=806, in_service=date(2020, 1, 1)),
        sample(cell_id="far", **BY_RUSSIA),
        sample(cell_id="NR weak", technology="NR", erp_dbw=-40, azimuth_deg=200),
        sample(cell_id="NR", technology="NR", pci=91),
        sample(cell_id="LTE"),
        sample(cell_id="LTE strong", erp_dbw=35, frequency_mhz=2160),
    )


def page_of_list(client, cell_list, name="detail", **query):
    return client.get(reverse(f"cell-list-{name}", args=[cell_list.pk]), query)


def tallies(response, name):
    found = getattr(response.context["view"], name)
    return {str(each.label): each.number for each in (found() if callable(found) else found)}


def test_the_worst_come_first_and_each_kind_is_counted_apart(client, network):
    page = page_of_list(client, network)
    assert shown(page) == ["LTE strong", "LTE", "NR", "NR weak", "far", "low band"]
    assert tallies(page, "findings") == {
        "Needs coordination": 2,
        "Not covered, over the levels": 1,
        "Not covered, within the levels": 1,
        "Free": 1,
        "Out of band": 1,
    }
    assert shown(page_of_list(client, network, sort="-verdict"))[0] == "low band"


@pytest.mark.parametrize(
    ("query", "cells"),
    [
        ({"band": "800"}, ["low band"]),
        ({"technology": "NR"}, ["NR", "NR weak"]),
        ({"neighbour": "EST", "technology": "LTE"}, ["LTE strong", "LTE", "far"]),
        ({"neighbour": "near-RUS"}, ["far"]),
        ({"warning": "unassessed"}, ["far"]),
        ({"site": "56.38600,28.12000"}, ["far"]),
        ({"on_air_until": "2020-01-01"}, ["low band"]),
        ({"on_air_from": "2020-01-02", "band": "800"}, []),
        ({"on_air_from": "2020-02-30"}, []),
        ({"finding": "over_levels"}, ["NR"]),
        ({"verdict": "not_covered"}, ["NR", "NR weak", "low band"]),
    ],
)
def test_filters(client, network, query, cells):
    assert shown(page_of_list(client, network, **query)) == cells


def test_a_site_is_one_row_and_one_marker_with_its_worst_cell(client, network):
    assert shown(page_of_list(client, network, "sites")) == ["LTE strong", "far"]
    assert shown(page_of_list(client, network, "sites", technology="NR")) == ["NR"]
    far, worst = (
        each["properties"] for each in page_of_list(client, network, "markers").json()["features"]
    )
    assert (far["kind"], worst["kind"]) == ("free", "coordinate")
    assert shown(client.get(far["url"])) == ["far"]


@pytest.mark.parametrize("name", ["detail", "sites", "markers"])
def test_free_is_never_said_without_the_border_that_was_not_assessed(client, network, name):
    text = page_of_list(client, network, name, q="Zilupe").text
    assert "Free toward Estonia" in text
    assert re.search(r"Not assessed toward Russia, [23]\.\d km away", text)


def test_a_mast_is_known_by_place_or_by_name_nearby_across_chunks(office, run_jobs, monkeypatch):
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 2)
    north = sample().latitude
    upload(
        sample(cell_id="A"),
        sample(cell_id="other corner", latitude=north - 0.0003),
        sample(cell_id="other name", site_name="Tower"),
        sample(cell_id="namesake", latitude=north - 0.02),
    )
    run_jobs()
    first, corner, named, namesake = ListedCell.objects.values_list("mast", flat=True)
    assert first == corner == named != namesake


def test_an_nr_cell_is_linked_to_its_lte_carrier_and_has_no_forbidden_code(client, network):
    lte = Evidence.objects.get(cell_id="LTE")
    page = page_of_list(client, network, finding="over_levels").text
    assert f'DSS with LTE <a href="{lte.get_absolute_url()}">' in page
    assert "is not allowed" not in page
    assert lte.get_absolute_url() in client.get(on_file("NR").evidence.get_absolute_url()).text
    export = page_of_list(client, network, export="csv", technology="NR").getvalue()
    rows = csv.DictReader(export.decode("utf-8-sig").splitlines())
    assert [(row["verdict"], row["finding"], row["shares_carrier_with"]) for row in rows] == [
        ("not_covered", "within_levels", ""),
        ("not_covered", "over_levels", "LTE"),
    ]


def test_cells_that_deny_sharing_are_not_linked(client):
    cell_list = upload(sample(dss=False), sample(cell_id="NR", technology="NR", dss=False))
    assert "DSS with" not in page_of_list(client, cell_list).text


def test_an_old_lists_tally_says_why_its_button_asks_for_fewer(client):
    old = upload(*(sample(cell_id=name) for name in "ABC"), sample("E001-2", erp_dbw=50))
    requested(sample(cell_id="A"))
    upload(sample(cell_id="B", erp_dbw=30))
    page = page_of_list(client, old)
    assert "Request the 1 cell" in page.text
    assert list(tallies(page, "progress").values()) == [1, 1, 1, 1]
    assert shown(page_of_list(client, old, progress="superseded")) == ["B"]


def test_a_gone_cell_is_marked_until_it_is_suppressed(client):
    old, new = upload(sample(), sample("L001-2")), upload(sample())
    mark = f'Gone from <a href="{new.get_absolute_url()}">'
    assert client.get(reverse("register-list")).text.count(mark) == 1
    assert page_of_list(client, old).text.count(mark) == 1
    suppress_gone(new, by=None)
    assert mark not in client.get(reverse("register-list")).text


def test_the_registers_map_draws_a_raised_field_and_nr_over_a_level_last(client, officer):
    answered(requested(sample()), officer)
    upload(
        sample(erp_dbw=sample().erp_dbw + 3),
        sample(cell_id="NR", technology="NR", erp_dbw=45),
        sample(cell_id="low band", frequency_mhz=806),
    )
    found = client.get(reverse("register-map-cells")).json()
    kinds = [each["properties"]["kind"] for each in found["features"]]
    assert kinds == ["out_of_band", "over_levels", "field_raised"]
    assert found["legend"]["field_raised"] == "Field raised"


def test_a_raised_cell_that_is_requested_again_counts_as_requested(client, officer):
    answered(requested(sample()), officer)
    raised = upload(sample(erp_dbw=35))
    assert "Request the 1 cell" in page_of_list(client, raised).text
    requested(sample(erp_dbw=35))
    assert tallies(page_of_list(client, raised), "progress") == {"Already in a request": 1}


def test_a_list_judged_under_former_terms_offers_to_be_assessed_again(client, officer, travel):
    travel("2027-03-01")
    cell_list = upload(sample())
    consent(
        proposed("2027-03-02", by=officer, levels={"border_dbuv_m": 60}), "LVA", "EST", by=officer
    )
    travel("2027-03-03")
    sweep()
    client.force_login(officer)
    page = page_of_list(client, cell_list).text
    assert "no longer in force" in page
    assert "Request the 1 cell" not in page
    page = client.post(reverse("cell-list-again", args=[cell_list.pk]), follow=True).text
    assert "no longer in force" not in page
    assert "Request the 1 cell" in page

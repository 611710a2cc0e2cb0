from dataclasses import replace

import numpy as np
import pytest
from django.urls import reverse

from coordination.documents.evidence import evidence_pdf
from coordination.models.cell_lists import CellList
from coordination.models.events import Event
from coordination.models.evidence import Evidence
from coordination.services.cell_lists import chunks
from coordination.services.cell_lists.supplements import filled_in
from coordination.services.libraries.terrain import load_tiles
from coordination.services.register.standing import suppress_one
from coordination.services.requests.drafts import draft, take_newer_data
from coordination.services.requests.sending import review
from tests.cells import sample
from tests.pdfs import text_of
from tests.radio.support import write_tile
from tests.services.register.support import on_file, upload

ITEMS = {"polarisation": "D", "coverage_radius_km": "7,5"}


def bare(cell_id="A", **changes):
    blanks = {"polarisation": "", "coverage_radius_km": None, "effective_height_m": None}
    return sample(cell_id=cell_id, **blanks | changes)


@pytest.fixture
def client(client_of, officer):
    return client_of(officer)


@pytest.fixture
def fill(client):
    def post(cell_list, query="", **data):
        url = reverse("cell-list-fill", args=[cell_list.pk]) + query
        return client.post(url, {"cells": "all"} | data, follow=True)

    return post


def cells_of(cell_list):
    return [each.evidence.cell for each in cell_list.cells.all()]


def fillings():
    return Event.objects.filter(kind="cell_list.filled_in")


def test_blanks_are_named_and_filled_in_the_staffs_name(client, fill, officer):
    cell_list = upload(bare(), bare("B", polarisation="V"), bare("weak", erp_dbw=-30))
    original = cell_list.file.content.read()
    page = client.get(cell_list.get_absolute_url()).text
    assert "<strong>Polarisation</strong> (1)" in page
    assert "<strong>Effective antenna height</strong> (2)" in page

    assert "2 cells were changed" in fill(cell_list, cells="over", **ITEMS).text

    assert [(each.polarisation, each.coverage_radius_km) for each in cells_of(cell_list)] == [
        ("D", 7.5), ("V", 7.5), ("", None)
    ]  # fmt: skip
    assert [each.item for each in filled_in(on_file("B").cell)] == ["coverage_radius_km"]
    event = fillings().get()
    assert event.author == officer
    assert event.text == "list.csv: polarisation D (cells: 1); coverage_radius_km 7.5 (cells: 2)"
    assert f"<dd>{officer}, " in client.get(on_file("A").evidence.get_absolute_url()).text
    pdf = text_of(evidence_pdf(None, [on_file("B").evidence]))
    assert "Filled in by the office, not by the operator: Coverage radius." in pdf
    assert CellList.objects.get().file.content.read() == original
    assert {each.change for each in cell_list.cells.all()} == {"new"}


def test_a_second_click_changes_nothing(fill, run_jobs, monkeypatch):
    cell_list = upload(bare(), bare("B"))
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 1)
    fill(cell_list, **ITEMS)
    assert "0 of 2 cells assessed" in fill(cell_list, **ITEMS).text
    run_jobs()
    assert "Nothing was changed" in fill(cell_list, **ITEMS).text
    assert (fillings().count(), cell_list.cells.count()) == (1, 2)


@pytest.mark.parametrize(
    "wrong",
    [
        {"coverage_radius_km": "-1"},
        {"coverage_radius_km": "8000"},
        {"polarisation": "Q"},
        {"effective_height_m": "x"},
        {"pci": 5},
    ],
)
def test_a_wrong_value_is_refused_at_its_field(fill, wrong):
    cell_list = upload(bare(pci=None), bare("B", pci=None))
    assert set(fill(cell_list, **ITEMS | wrong).context["form"].errors) == set(wrong)
    assert not fillings()


def test_only_the_staffs_values_can_be_corrected_or_taken_out(fill):
    declared = [bare(), bare("B", polarisation="V")]
    cell_list = upload(*declared)
    fill(cell_list, **ITEMS)
    fill(cell_list, polarisation="M", correct="on")
    assert [each.polarisation for each in cells_of(cell_list)] == ["M", "V"]
    fill(cell_list, take_out="")
    assert cells_of(cell_list) == cells_of(upload(*declared)) == declared


def test_the_filters_choose_the_cells(fill):
    cell_list = upload(bare(), bare("B", technology="NR"))
    fill(cell_list, "?technology=NR", **ITEMS)
    fill(cell_list, "?technology=nonsense", **ITEMS)
    assert [each.polarisation for each in cells_of(cell_list)] == ["", "D"]


def test_a_height_that_moves_the_field_moves_the_verdict(fill):
    cell_list = upload(bare(latitude=57.7, erp_dbw=20, vertical_beamwidth_deg=None))
    before = on_file("A").evidence
    assert "1 verdict changed" in fill(cell_list, effective_height_m="600").text
    assert on_file("A").margin_db < 0 < before.margin_db


def test_the_effective_height_comes_from_the_terrain_where_there_is_any(fill, tmp_path):
    # The ground rises 10 m with each km to the north, so 9 km south it lies 90 m lower.
    slope = np.repeat(np.linspace(778, 0, 140)[:, None], 100, axis=1)
    write_tile(tmp_path / "slope.tif", slope)
    load_tiles([tmp_path / "slope.tif"], unit="m", by=None)
    cell_list = upload(bare(), bare("at the edge", latitude=57.52))
    assert "1 cell got no effective height" in fill(cell_list, height_from="terrain").text
    filled, left = cells_of(cell_list)
    assert filled.effective_height_m == pytest.approx(filled.antenna_height_m + 90, abs=1.5)
    assert left.effective_height_m is None
    assert filled_in(filled)[0].is_from_terrain


def test_the_height_above_ground_can_be_given_as_each_cells_effective_height(fill):
    cell_list = upload(bare(antenna_height_m=30), bare("B", antenna_height_m=55))
    margins = list(cell_list.cells.values_list("margin_db"))
    assert fill(cell_list, height_from="antenna", effective_height_m="9").context["form"].errors
    fill(cell_list, height_from="antenna")
    assert [each.effective_height_m for each in cells_of(cell_list)] == [30, 55]
    assert list(cell_list.cells.values_list("margin_db")) == margins


def test_the_next_list_keeps_what_staff_gave_until_its_operator_says_otherwise(fill):
    fill(upload(bare(), bare("B"), bare("C")), effective_height_m="40", **ITEMS)
    later = upload(bare(), bare("B", polarisation="V"), bare("C", antenna_height_m=60))
    same, declared, raised = cells_of(later)
    assert later.cells.first().change == "unchanged"
    assert len(filled_in(same)) == 3
    assert (declared.polarisation, len(filled_in(declared))) == ("V", 2)
    assert (raised.effective_height_m, raised.polarisation) == (None, "D")


def test_filling_an_old_list_undoes_neither_newer_data_nor_a_suppression(fill, officer):
    old = upload(bare(), bare("B"))
    upload(bare(erp_dbw=30))
    suppress_one(on_file("B"), "Taken down", by=officer)
    fill(old, **ITEMS)
    assert (on_file("A").erp_dbw, on_file("B").standing) == (30, "suppressed")


def test_a_draft_made_too_early_takes_what_is_filled_in(client, fill, officer):
    cell_list = upload(bare())
    request = draft([on_file("A").evidence], by=officer)
    assert request.reference in client.get(reverse("cell-list-fill", args=[cell_list.pk])).text
    assert f"{request.reference} holds" in fill(cell_list, **ITEMS).text
    take_newer_data(request, by=officer)
    assert review(request).obstacles == []
    assert "Already in a request" in client.get(cell_list.get_absolute_url()).text


def test_a_list_and_a_cell_are_assessed_again_with_todays_terrain(client, tmp_path):
    cell_list = upload(bare(), is_trial=True)
    before = Evidence.objects.get()
    write_tile(tmp_path / "flat.tif", np.full((70, 100), 50.0))
    load_tiles([tmp_path / "flat.tif"], by=None)
    client.post(reverse("cell-list-again", args=[cell_list.pk]))
    assert cell_list.cells.get().evidence.provenance.terrain_digest
    page = client.post(reverse("evidence-again", args=[before.pk]), follow=True)
    assert page.context["evidence"].provenance.terrain_digest


def test_assessing_old_evidence_again_leaves_the_registers_newer_data(client):
    upload(bare())
    old = on_file("A").evidence
    upload(replace(bare(), erp_dbw=30))
    client.post(reverse("evidence-again", args=[old.pk]))
    assert on_file("A").erp_dbw == 30

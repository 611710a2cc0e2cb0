from django.urls import reverse
from playwright.sync_api import expect

from coordination.formats.spreadsheets import write_cells
from coordination.services.cell_lists import chunks
from tests.cells import sample


def test_the_preview_follows_an_answer_and_the_results_follow_the_progress(
    page_of, officer, run_jobs, monkeypatch
):
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 1)
    cells = [sample(erp_dbw=51.5), sample("L001-2", erp_dbw=56)]
    content = write_cells(cells, "csv").replace(b"erp_dbw", b"ERP")
    page = page_of(officer)
    page.goto(reverse("cell-list-list"))
    page.set_input_files("#id_file", {"name": "a.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Assess the list").click()
    page.wait_for_load_state()
    page.get_by_label("ERP").select_option("erp_dbm")
    expect(page.locator("#preview")).to_contain_text("21.5", timeout=30_000)

    page.get_by_role("button", name="Assess the list").click()
    page.get_by_text("0 of 2 cells assessed").wait_for()
    run_jobs()
    expect(page.get_by_label("Request L001-2")).to_be_checked(timeout=30_000)

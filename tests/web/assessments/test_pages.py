import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.formats.sheets.tables import read_tables
from coordination.formats.spreadsheets import write_cells
from coordination.models.cell_lists import CellList, WaitingUpload
from coordination.models.requests import Request
from coordination.rules.bands import Band
from coordination.services.cell_lists import chunks
from coordination.services.operators import operator_for
from coordination.services.operators.rights import Grant, grant
from tests.cells import sample
from tests.services.register.support import on_file, requested, upload
from tests.shared import EXAMPLES

UNCLEAR = (
    b"cell_id,operator,country,latitude,longitude,technology,frequency_mhz,bandwidth_mhz,"
    b"antenna_height_m,ERP\nA,Alfa,LVA,57.7752,26.0101,LTE,2115,10,27,51.5\n"
)


@pytest.fixture
def client(client_of, officer):
    return client_of(officer)


def post_file(client, content):
    file = SimpleUploadedFile("list.csv", content)
    return client.post(reverse("cell-list-upload"), {"file": file}, follow=True)


def shown(response):
    return [str(row.record) for row in response.context["table"].paginated_rows]


def test_one_action_requests_every_cell_that_needs_it_and_only_those_are_ticked(client):
    page = post_file(client, (EXAMPLES / "cells-lva.csv").read_bytes()).text
    assert "Request all 9 that need coordination" in page
    evidence = re.findall(r'type="hidden" name="evidence" value="(\d+)"', page)
    assert re.findall(r'value="(\d+)" aria-label="[^"]+" checked', page) == evidence
    client.post(reverse("request-prepare"), {"evidence": evidence})
    assert Request.objects.get().cells.count() == 9
    assert (
        "that need coordination" not in client.get(CellList.objects.get().get_absolute_url()).text
    )


def test_results_filter_search_and_sort(client):
    url = upload(
        sample(), sample("L001-2", site_name="Ķekava", pci=5), sample("L005-1"),
        sample("L002-2", frequency_mhz=806),
    ).get_absolute_url()  # fmt: skip
    assert shown(client.get(url, {"verdict": "coordinate"})) == ["L001-2", "L001-1"]
    assert shown(client.get(url, {"warning": "wrong_code"})) == ["L005-1"]
    assert shown(client.get(url, {"q": "kekava"})) == ["L001-2"]
    assert shown(client.get(url, {"q": "PCI 5"})) == ["L001-2"]
    assert shown(client.get(url, {"sort": "margin_db"})) == ["L001-2", "L001-1", "L005-1", "L002-2"]
    for column in ("cell", "verdict", "border", "inner", "change"):
        assert len(shown(client.get(url, {"sort": f"-{column}"}))) == 4


def test_results_take_as_many_queries_for_twenty_cells_as_for_two(client):
    def queries(count):
        cell_list = upload(*(sample(cell_id=f"C{number}") for number in range(count)))
        with CaptureQueriesContext(connection) as captured:
            client.get(cell_list.get_absolute_url())
        return len(captured)

    assert queries(2) == queries(20)


def test_an_operators_spreadsheet_holds_only_its_own_cells(client):
    url = upload(sample(), sample("L001-2", operator="Gamma Tīkli")).get_absolute_url()
    response = client.get(url, {"export": "xlsx", "operator": "gamma tikli"})
    [table] = read_tables(response.getvalue(), "results.xlsx")
    header, values = (row.values for row in table.rows)
    row = dict(zip(header, values, strict=True))
    assert (row["cell_id"], row["verdict"], row["margin_db"]) == ("L001-2", "coordinate", -9.9)
    assert row["erp_without_coordination_dbw"] == 16


def test_a_cell_outside_its_operators_rights_is_pointed_out(client):
    alfa = operator_for("LVA", "Alfa Mobilais", by=None)
    terms = Grant(transmit=Band(2150, 2170), first_day=date(2020, 1, 1), last_day=date(2099, 1, 1))
    grant(alfa, terms, by=None)
    url = upload(sample(), sample("L001-2", frequency_mhz=2160)).get_absolute_url()
    response = client.get(url, {"warning": "outside_rights"})
    assert shown(response) == ["L001-1"]
    assert "lies outside the rights" in response.text
    assert "lies outside the rights" in client.get(on_file().get_absolute_url()).text


def test_a_bad_list_shows_all_its_faults(client):
    swapped = sample("L001-2", latitude=26.0101, longitude=57.7752)
    response = post_file(client, write_cells([sample(pci=504), swapped], "csv"))
    assert [fault.row for fault in response.context["faults"]] == [2, 3]
    assert not CellList.objects.exists()


def test_an_unclear_column_is_asked_about_previewed_and_remembered(client, client_of, approver):
    assert "does not give its unit" in post_file(client, UNCLEAR).text
    url = WaitingUpload.objects.get().get_absolute_url()
    assert client_of(approver).get(url).status_code == 302
    assert "<td>21.5</td>" in client.post(url, {"column_0": "erp_dbm", "preview": "1"}).text
    assert client.post(url, {}).context["form"].errors
    assert not CellList.objects.exists()
    client.post(url, {"column_0": "erp_dbm"})
    assert on_file("A").erp_dbw == 21.5
    assert not WaitingUpload.objects.exists()
    assert "Power as e.r.p. (dBm)" in post_file(client, UNCLEAR).text


def test_a_typed_cell_is_the_same_as_a_listed_one(client):
    upload(sample())
    typed = client.get(reverse("cell-type"), {"like": on_file().pk}).context["form"].initial
    typed |= {"latitude": "57°46′30,72″N", "in_service": "June 2027"}
    client.post(reverse("cell-type"), typed)
    cell = CellList.objects.first().cells.get().evidence.cell
    assert cell == sample(latitude=pytest.approx(sample().latitude))


def test_a_typed_cells_faults_stand_at_their_fields(client):
    typed = sample(pci=504, frequency_mhz=1925, antenna_height_m=None).to_json()
    form = client.post(reverse("cell-type"), typed).context["form"]
    assert set(form.errors) == {"pci", "frequency_mhz", "antenna_height_m"}


def test_a_large_list_shows_its_progress_and_then_its_results(client, run_jobs, monkeypatch):
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 1)
    cell_list = upload(sample(), sample("L001-2"))
    assert "0 of 2 cells assessed" in client.get(cell_list.get_absolute_url()).text
    run_jobs()
    assert client.get(reverse("cell-list-progress", args=[cell_list.pk]))["HX-Refresh"] == "true"


def test_cells_that_are_gone_are_listed_before_they_are_suppressed(client):
    requested(sample("L001-2"))
    cell_list = upload(sample())
    assert shown(client.get(reverse("register-list"), {"gone_from": cell_list.pk})) == ["L001-2"]
    url = reverse("cell-list-gone", args=[cell_list.pk])
    assert "holds 1 cell of Alfa Mobilais" in client.get(url).text
    client.post(url)
    assert on_file("L001-2").standing == "suppressed"


def test_a_viewer_sees_results_but_is_offered_no_action(client_of, viewer):
    url = upload(sample(site_name="<b>bold</b>")).get_absolute_url()
    page = client_of(viewer).get(url).text
    assert "&lt;b&gt;bold" in page
    assert 'name="evidence"' not in page
    assert 'type="file"' not in client_of(viewer).get(reverse("cell-list-list")).text

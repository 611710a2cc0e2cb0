import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action
from coordination.formats.sheets.settled_columns import SETTLED_COLUMNS
from coordination.rules.outcomes import Outcome
from coordination.services.requests.decisions import issue_if_owed
from tests.cells import sample
from tests.services.register.support import answered, on_file, register, requested, upload


@pytest.fixture
def client(client_of, officer):
    return client_of(officer)


def found(client, **query):
    table = client.get(reverse("register-list"), query).context["table"]
    return sorted(str(row.record) for row in table.paginated_rows)


def test_the_register_is_searched_and_filtered_across_both_countries(client):
    register(sample(), sample("L001-2", operator="Gamma Tīkli", pci=5))
    requested(sample("E001-1", site_name="Võru", pci=200))
    assert found(client, q="VORU") == found(client, country="EST") == ["E001-1"]
    assert found(client, q="tikli") == found(client, q="pci 5") == ["L001-2"]
    assert found(client, standing="not_requested", operator="alfa mobilais") == ["L001-1"]
    for column in ("cell", "operator", "emission", "verdict", "margin_db", "standing"):
        assert len(found(client, sort=column)) == 3


def test_the_list_takes_as_many_queries_for_twenty_cells_as_for_two(client):
    def queries(numbers):
        requested(*(sample(cell_id=f"C{number}") for number in numbers))
        with CaptureQueriesContext(connection) as captured:
            found(client)
        return len(captured)

    assert queries(range(2)) == queries(range(2, 20))


def test_a_cells_page_sets_the_agreement_beside_the_change_and_links_the_decision(client, officer):
    terms = {"text": "Protect Valga.", "max_erp_dbw": 19.5}
    request = answered(requested(sample()), officer, Outcome.AGREED_WITH_CONDITIONS, **terms)
    issue_if_owed(request.pk)
    upload(sample(erp_dbw=23))
    page = client.get(on_file().get_absolute_url()).text
    decision = request.decisions.get().file.get_absolute_url()
    for part in ("Protect Valga.", "<td>19.5</td>", "21 → 23", "Field raised", decision):
        assert part in page
    assert found(client, flagged="on") == ["L001-1"]


def test_t12_claims_agreement_only_for_what_was_agreed(client, officer):
    answered(requested(sample(), sample("L001-2")), officer)
    register(sample("L001-2", erp_dbw=30), sample("L001-3"))
    client.post(reverse("register-suppress", args=[on_file("L001-3").pk]), {"reason": "Closed."})
    content = client.get(reverse("register-list"), {"export": "t12"}).getvalue()
    rows = read_cells(content, "register.txt").rows
    assert rows[0].cell == sample()
    assert [(row.action, row.agreed_by) for row in rows] == [
        (Action.ADD, ("EST",)),
        (Action.ADD, ()),
        (Action.SUPPRESS, ()),
    ]


def test_the_spreadsheet_holds_each_cell_with_its_decision(client, officer):
    request = answered(requested(sample()), officer)
    content = client.get(reverse("register-list"), {"export": "xlsx"}).getvalue()
    [row] = read_cells(content, "register.xlsx", extra_columns=SETTLED_COLUMNS).rows
    assert row.cell == sample()
    assert (row.extras["reference"], row.extras["outcome"]) == (request.reference, Outcome.AGREED)


def test_the_map_colours_by_standing_or_by_verdict(client):
    requested(sample("E001-1", latitude=None), sample("E001-2", erp_dbw=50))

    def markers(**query):
        features = client.get(reverse("register-map-cells"), query).json()["features"]
        return [(each["properties"]["kind"], each["properties"]["url"]) for each in features]

    url = on_file("E001-2").get_absolute_url()
    assert markers() == [("pending", url)]
    assert markers(colour="verdict") == [("coordinate", url)]
    assert markers(country="LVA") == []
    assert "1 cell." in client.get(reverse("register-map")).text


def test_earlier_coordinations_are_loaded_in_the_browser(client):
    content = b"cell_id,country,outcome,date,reference\nOLD-1,LVA,agreed,2020-05-04,A/1\n"
    file = SimpleUploadedFile("old.csv", content)
    page = client.post(reverse("register-earlier"), {"file": file}, follow=True).text
    assert "Added: 1." in page
    assert "Settled before Borderdesk" in client.get(on_file("OLD-1").get_absolute_url()).text

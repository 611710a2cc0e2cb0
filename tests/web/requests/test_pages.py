import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from coordination.models.requests import Request
from coordination.services.requests import timing
from tests.cells import sample
from tests.requests import draft, fresh, outcomes, under_way
from tests.shared import EXAMPLES


@pytest.fixture
def desk(travel, officer, client_of):
    travel("2027-03-01")
    return client_of(officer)


def address(action, request):
    return reverse(f"request-{action}", args=[request.pk])


def test_the_page_explains_each_date(desk):
    page = strip_tags(desk.get(under_way().get_absolute_url()).text)
    assert "Today is day 9" in page
    assert "65 days after receipt on 2027-02-20" in page


def test_a_faulty_reply_keeps_what_was_typed_and_links_to_the_field(desk):
    request = under_way("L001-1", "L001-2")
    first, second = (cell.pk for cell in request.cells.all())
    typed = {f"outcome-{first}": "refused", f"text-{second}": "Tilt it.", "dated": "2027-02-25"}

    page = desk.post(address("reply", request), typed).text

    assert f'href="#id_text-{first}"' in page
    assert f'href="#id_outcome-{second}"' in page
    assert 'value="Tilt it."' in page
    assert outcomes(request) == [("pending", None)] * 2


def test_an_act_on_an_outdated_page_is_refused_once(desk, officer):
    request = under_way()
    typed = {"until": "2027-06-01", "reason": "Agreed.", "edition": request.edition}
    timing.record_reminder(request, request.received_on, by=officer)

    response = desk.post(address("extend", request), typed)
    assert "changed while you were working" in response.text
    assert fresh(request).extended_to is None

    desk.post(address("extend", request), typed | {"edition": response.context["view"].edition})
    assert str(fresh(request).final_day) == "2027-06-01"


def test_comments_and_files_show_on_the_timeline_as_text(desk):
    request = under_way()
    typed = {"text": "<script>x</script>", "uploads": [SimpleUploadedFile("note.html", b"<p>")]}
    page = desk.post(reverse("case-comment", args=[request.pk]), typed, follow=True).text

    assert "&lt;script&gt;x&lt;/script&gt;" in page
    assert "2027-03-01 12:00 officer" in strip_tags(page)
    served = desk.get(request.events.last().files.get().get_absolute_url())
    assert served["Content-Disposition"] == 'attachment; filename="note.html"'


def test_preparing_the_same_cells_twice_leads_to_the_one_draft(desk):
    request = draft()
    response = desk.post(reverse("request-prepare"), {"evidence": request.cells.get().evidence_id})
    assert response.url == request.get_absolute_url()
    assert Request.objects.count() == 1


def test_an_open_case_is_moved_in_from_a_file(desk):
    file = SimpleUploadedFile("request.txt", (EXAMPLES / "request.t12.txt").read_bytes())
    typed = {"file": file, "received_on": "2027-02-20", "reference": "4-1/2027/15"}
    desk.post(reverse("request-open"), typed)

    request = Request.objects.get(reference="4-1/2027/15")
    assert (request.direction, str(request.final_day)) == ("outgoing", "2027-04-26")


def test_the_list_searches_filters_and_exports(desk):
    under_way("L003-1", reference="ours")
    under_way("E001-2", reference="theirs")

    def exported(**query):
        response = desk.get(reverse("request-list"), query | {"export": "csv"})
        return b"".join(response.streaming_content).decode().splitlines()[1:]

    assert exported(q="AINAZI") == ["ours,Outgoing,open,Ainaži,1,2027-02-20,2027-04-06,2027-04-26"]
    assert [row.split(",")[0] for row in exported(direction="incoming")] == ["theirs"]
    assert [row.split(",")[0] for row in exported(sort="reference")] == ["ours", "theirs"]


@pytest.mark.parametrize("route", ["home", "request-list", "search", "report", "outbox-list", None])
def test_queries_do_not_grow_with_the_cases(desk, route):
    def count(size):
        for number in range(size):
            under_way(sample("E001-2", cell_id=f"in-{size}-{number}"))
        request = under_way(*(sample(cell_id=f"out-{size}-{n}") for n in range(size)))
        with CaptureQueriesContext(connection) as queries:
            response = desk.get(
                reverse(route) if route else request.get_absolute_url(), {"q": "val"}
            )
        assert response.status_code == 200
        return len(queries)

    count(1)
    assert count(2) == count(4)

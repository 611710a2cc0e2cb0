import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.formats.notices import Action, Notice, Target
from coordination.models.cell_lists import CellList
from coordination.models.inbox import IncomingMessage
from coordination.models.requests import Request
from coordination.services.inbox import reading
from tests.browsing import Visit
from tests.cells import sample
from tests.letters import arrive, letter, report, sheet, t12
from tests.requests import outcomes, swept, under_way

VALGA = sample("E001-2")


@pytest.fixture
def visit(travel, officer, client_of):
    travel("2027-02-20")
    return lambda address: Visit(client_of(officer), address)


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(f"../{name}", content)
    return "request.asice", buffer.getvalue()


def test_opening_a_message_does_not_read_it(visit):
    message = arrive(letter(under_way().reference, sender="other@else.example"))

    assert "Not a known contact" in visit(message.get_absolute_url()).text
    assert message.filings.get().is_unread


def test_a_request_in_the_tray_shows_its_deadlines(visit):
    arrive(letter(files=[t12(VALGA)]))

    assert "Reply due 2027-04-06, final day 2027-04-26" in visit(reverse("message-list")).text


def test_the_list_takes_no_more_queries_for_more_mail(visit):
    def queries():
        arrive(letter(reference))
        arrive(letter(files=[t12(VALGA)]))
        with CaptureQueriesContext(connection) as made:
            client.get(reverse("message-list"))
        return len(made)

    reference, client = under_way().reference, visit("/").client
    _warming_up, fewer, more = queries(), queries(), queries()
    assert fewer == more
    assert reference in client.get(reverse("message-list"), {"export": "csv"}).getvalue().decode()


def test_a_file_inside_a_zip_is_downloaded_or_imported(visit):
    name, content = sheet(VALGA)
    message = arrive(letter(files=[zipped(name, content)]))
    page = visit(message.get_absolute_url())

    response = page.client.get(reverse("message-attachment", args=[message.pk, 1]))
    page.follow("Record as a request").submit()

    assert response["Content-Disposition"] == 'attachment; filename="cells.csv"'
    assert response.getvalue() == content
    assert Request.objects.get().cells.get().evidence.cell == VALGA


def test_an_uploaded_file_becomes_a_request_from_the_day_given(visit):
    page = visit(reverse("incoming-upload"))

    page.submit(file=SimpleUploadedFile(*t12(VALGA)), arrived_on="2027-02-01").submit()

    assert "Today is day 19" in page.text
    assert IncomingMessage.objects.get().state == "read"


def test_a_faulty_file_is_explained_and_stays_in_the_tray_with_its_clock(visit):
    message = arrive(letter(files=[sheet(sample("E001-2", azimuth_deg=900))]))

    page = visit(message.get_absolute_url()).follow("Record as a request").submit()

    assert "cells.csv 2 azimuth_deg" in page.text
    assert not Request.objects.exists()
    assert "its clock already runs" in visit(message.get_absolute_url()).text


def test_a_notice_is_acted_on_only_as_it_was_shown(visit):
    message = arrive(letter(files=[t12(Notice(VALGA, Action.WITHDRAW, Target.of(VALGA)))]))
    page = visit(message.get_absolute_url()).follow("Record as a request")
    request = under_way(VALGA)

    assert f"withdrawn: E001-2 ({request.reference})" in page.submit().text
    assert outcomes(request) == [("pending", None)]

    page.submit()
    assert outcomes(request) == [("withdrawn", "2027-02-20")]


def test_completed_data_is_taken_in_from_the_neighbours_message(visit):
    request = under_way(sample("E001-2", gain_dbi=None))
    page = visit(request.get_absolute_url()).follow("Ask for more data").submit()
    assert "More data asked for" in page.text
    arrive(letter(request.reference, files=[sheet(VALGA)]))

    page = visit(request.get_absolute_url()).follow("Read the message").follow("Take in").submit()

    assert "Data completed" in page.text
    assert "nobody has dealt with it" not in page.text


def test_clearing_the_tray_never_offers_what_may_matter(visit):
    stranger = "sales@else.example"
    junk = [arrive(letter("Offer", sender=stranger)), arrive(report(letter()))]
    kept = [arrive(letter("Valka")), arrive(letter(sender=stranger, files=[t12(VALGA)]))]
    page = visit(reverse("message-clear"))

    for each in kept:
        assert "There is a problem" in page.submit(messages=[each.pk]).text
    page.submit(messages=[each.pk for each in junk])

    assert list(IncomingMessage.objects.filter(state="tray")) == kept


def test_a_message_that_holds_silence_is_not_cleared_and_says_what_it_holds(visit, travel):
    request = under_way()
    refusal = arrive(letter("No", "We refuse L001-1.", sender="engineer@else.example"))
    assert (
        "There is a problem" in visit(reverse("message-clear")).submit(messages=[refusal.pk]).text
    )

    travel("2027-04-27")
    assert swept(request).status == "held"
    assert request.reference in visit(refusal.get_absolute_url()).text


def test_a_letter_read_for_one_request_holds_another_that_was_entered_later(visit, travel, officer):
    first = under_way()
    message = arrive(letter(first.reference, "We also refuse OLD-2027-17."))
    reading.note_as_read(message.filings.get(), "", by=officer)
    second = under_way("L001-2", reference="OLD-2027-17")
    travel("2027-04-27")
    assert swept(second).status == "held"

    page = visit(message.get_absolute_url())
    page.follow("File on another case").submit(case=second.pk)
    reading.note_as_read(second.filings.get(), "", by=officer)

    assert swept(second).status == "tacit"


def test_uploading_a_message_again_corrects_its_day_on_the_record(visit):
    request = under_way(received="2027-02-01")
    content = letter(request.reference)

    for day in ("2027-02-19", "2027-02-09", "2027-02-09", ""):
        file = SimpleUploadedFile("reply.eml", content)
        page = visit(reverse("message-upload")).submit(file=file, arrived_on=day)

    assert str(IncomingMessage.objects.get().arrived_on) == "2027-02-09"
    assert "on file already. Its day of arrival is 2027-02-09" in page.text
    assert "not on 2027-02-19" in request.events.get(kind="inbox.arrival_corrected").text


def test_an_operators_list_is_assessed_straight_from_its_message(visit):
    message = arrive(letter(sender="planning@alfa.example", files=[sheet(sample("L001-1"))]))

    page = visit(message.get_absolute_url()).follow("Assess cells.csv").submit()

    assert page.address == CellList.objects.get().get_absolute_url()

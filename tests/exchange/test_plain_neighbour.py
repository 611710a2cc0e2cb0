"""A neighbour with a mail program, a spreadsheet and no Borderdesk."""

from coordination.formats.spreadsheets import write_xlsx
from coordination.models.requests import Request
from coordination.services.sweep import sweep
from tests.browsing import Visit
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import letter
from tests.pdfs import text_of
from tests.requests import fresh, outcomes, sent, swept

HEADER = [
    *("Cell", "Site", "Operator", "Latitude", "Longitude", "Technology", "Frequency (MHz)"),
    *("Bandwidth (MHz)", "PCI", "Power", "Antenna height (m)"),
]
ROW = ["V-1", "Valga", "Delta Mobiil", "57,7778", "26,0473", "LTE", 2112.5, 5, 56, 25.1, 33]


def test_a_plain_email_with_a_spreadsheet_is_recorded_from_its_arrival_and_answered(
    travel, officer, approver, client_of, smtp_server, imap_server
):
    travel("2027-02-20")
    files = [("Valga.xlsx", write_xlsx(HEADER, [ROW]))]
    imap_server.append(
        letter("Uus tugijaam", "Our ref: 17-6/27/114", files=files, Message_ID="<1@ee.example>")
    )

    travel("2027-03-22")
    assert sweep() == []
    (digest,) = smtp_server.messages_to(officer.email)
    assert "day 30. Due: 2027-04-06" in digest.get_content()

    page = Visit(client_of(officer), "/").follow("Open the message").follow("Record as a request")
    assert "Power" in page.text
    page.submit(column_0="erp_dbw")
    request = Request.objects.get()
    assert (request.reference, str(request.received_on)) == ("17-6/27/114", "2027-02-20")
    assert "Polarisation" in page.text

    cell = request.cells.get()
    assert (cell.evidence.country, cell.evidence.verdict) == ("EST", "coordinate")
    refusal = {f"outcome-{cell.pk}": "refused", f"text-{cell.pk}": "It would harm Valka."}
    page.follow("Prepare the answer").submit(**refusal)
    assert smtp_server.messages_to(NEIGHBOUR_EMAIL) == []
    Visit(client_of(approver), "/").follow("Check and send").submit()

    (answer,) = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert answer["Subject"].startswith("17-6/27/114")
    assert answer["In-Reply-To"] == "<1@ee.example>"
    assert "It would harm Valka." in text_of(next(answer.iter_attachments()).get_content())


def test_a_free_text_reply_without_threading_or_reference_holds_silence_until_it_is_recorded(
    travel, officer, approver, client_of, smtp_server, imap_server
):
    travel("2027-02-20")
    request = sent("L001-1", by=approver)
    travel("2027-04-26", "23:30")
    imap_server.append(letter("Valka", "Tere! We cannot accept your new station. Sorry."))

    travel("2027-04-29")
    assert swept(request).hold == "unread_message"

    page = Visit(client_of(officer), request.get_absolute_url()).follow("Read the message")
    page.follow("File on a case").submit(case=request.pk).follow("Record the reply")
    assert swept(request).status == "held"

    cell = request.cells.get()
    page.submit(**{f"outcome-{cell.pk}": "refused", f"text-{cell.pk}": "Not accepted."})
    assert outcomes(swept(request)) == [("refused", "2027-04-26")]
    assert not fresh(request).events.filter(kind="request.tacit").exists()
    assert request.decisions.count() == 1

"""Which case a message joins, and what it does to the neighbour's silence."""

import io
import zipfile
from datetime import date

import pytest

from coordination.formats.spreadsheets import write_cells
from coordination.models.cases import Case
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.inbox import filing, intake, reading
from coordination.services.inbox.mailbox import read_mailbox
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.letters import arrive, letter
from tests.requests import fresh, outcomes, under_way

STRANGER = "someone@elsewhere.example"


@pytest.fixture
def on_day_66(travel):
    def settled(request):
        travel("2027-04-27")
        advance(request.pk)
        return fresh(request)

    return settled


def cases_of(message):
    return [each.case.reference for each in message.filings.all()]


def test_a_reply_joins_its_request_by_threading_and_decides_nothing(asked):
    message = arrive(letter("Vastus", "Agreed.", In_Reply_To=asked.outgoing_mail.get().message_id))

    event = asked.events.last()
    assert (event.data["url"], event.files.get()) == (message.get_absolute_url(), message.file)
    assert "a known contact" in event.text
    assert outcomes(asked) == [("pending", None)]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ({"subject": "RE: lva-est-2027-0001: request"}, ["LVA-EST-2027-0001"]),
        ({"text": "On LVA–EST–2027–0001."}, ["LVA-EST-2027-0001"]),
        ({"html": "<p>See <b>17-6/27/11</b></p>"}, ["17-6/27/11"]),
        ({"text": "LVA-EST-2027-0001 and 17-6/27/11"}, ["LVA-EST-2027-0001", "17-6/27/11"]),
        ({"text": "17-6/27/114, 17-6/27/11-2, LVA-EST-2027-00012"}, []),
    ],
)
def test_a_message_joins_each_case_whose_whole_reference_it_names(words, expected):
    Case.objects.create(kind=Case.Kind.AMENDMENT, reference="LVA-EST-2027-0001")
    Case.objects.create(kind=Case.Kind.COMPLAINT, reference="17-6/27/11")

    assert cases_of(arrive(letter(**words))) == expected


@pytest.mark.parametrize(
    ("words", "holds"),
    [
        ({"subject": "LVA-EST-2027-0001", "sender": STRANGER}, True),
        ({"subject": "Valka"}, True),
        ({"sender": "colleague@ee.example"}, True),
        ({"sender": "noreply@documents.ee.example"}, True),
        ({"sender": "someone@tree.example"}, False),
        ({"sender": STRANGER, "text": "We refuse L001-1."}, True),
        ({"subject": "LVA-EST-2027-0001", "Auto_Submitted": "auto-generated"}, True),
        ({"subject": "Automatic reply: LVA-EST-2027-0001", "text": "Back on 3 March"}, False),
        ({"sender": STRANGER, "subject": "Cheap antennas"}, False),
    ],
)
def test_what_may_be_the_reply_holds_tacit_coordination(words, holds, on_day_66):
    request = under_way()
    arrive(letter(**words))

    assert on_day_66(request).status == ("held" if holds else "tacit")


def test_mail_from_before_the_request_or_on_another_case_holds_nothing(travel, on_day_66):
    arrive(letter("Earlier"))
    travel("2027-02-21")
    request, other = under_way(received="2027-02-21"), under_way("L001-2")
    arrive(letter(other.reference))

    travel("2027-04-28")
    advance(request.pk)

    assert fresh(request).status == "tacit"


def test_a_late_message_holds_if_a_person_wrote_it(travel, on_day_66):
    by_hand, by_machine = under_way(), under_way("L001-2")
    travel("2027-04-27", "08:00")
    arrive(letter(by_hand.reference))
    arrive(letter(by_machine.reference, Auto_Submitted="auto-generated"))

    assert (on_day_66(by_hand).status, on_day_66(by_machine).status) == ("held", "tacit")


def test_saying_that_it_is_no_reply_lifts_the_hold_on_the_record(officer, on_day_66):
    request = under_way()
    message = arrive(letter(request.reference, "Received, thank you."))
    on_day_66(request)

    reading.note_as_read(message.filings.get(), "An acknowledgement.", by=officer)

    assert outcomes(request) == [("tacit", "2027-04-27")]
    assert request.events.get(kind="inbox.read").author == officer


def test_a_partial_reply_is_recorded_before_the_other_cells_turn_tacit(officer, on_day_66):
    request = under_way("L001-1", "L001-2")
    message = arrive(letter(request.reference))
    request = on_day_66(request)
    rulings = {request.cells.first(): Ruling(Outcome.REFUSED, text="No.")}

    reading.record_as_reply(message.filings.get(), request, rulings, message.dated, by=officer)

    assert outcomes(request) == [("refused", "2027-02-20"), ("tacit", "2027-04-27")]
    assert "L001-1" not in request.events.get(kind="request.tacit").text


def test_one_letter_on_two_requests_is_read_for_each(officer, on_day_66):
    first, second = under_way(), under_way("L001-2")
    message = arrive(letter(f"{first.reference}, {second.reference}"))

    reading.note_as_read(message.filings.get(case=first), "", by=officer)

    assert (on_day_66(first).status, on_day_66(second).status) == ("tacit", "held")


def test_dismissing_a_message_from_the_tray_lifts_its_hold(officer, on_day_66):
    request = under_way()
    filing.dismiss([arrive(letter("Season's greetings"))], "A card.", by=officer)

    assert on_day_66(request).status == "tacit"


def test_silence_waits_for_a_read_that_began_after_the_final_day(imap_server, travel, on_day_66):
    request = under_way()
    travel("2027-04-26", "23:59")
    read_mailbox()
    assert on_day_66(request).hold == "unread_mailbox"

    read_mailbox()
    assert on_day_66(request).status == "tacit"


def test_silence_waits_until_the_mailbox_is_read_back_to_day_zero(imap_server):
    read_mailbox()
    request = under_way(received="2026-06-01")

    advance(request.pk)

    assert fresh(request).hold == "unread_mailbox"


def test_a_reply_under_the_wrong_reference_holds_the_request_whose_cell_it_names(
    officer, on_day_66
):
    request, other = under_way(), under_way("L001-2")
    message = arrive(letter(other.reference, "We refuse L001-1."))
    assert on_day_66(request).status == "held"

    reading.note_as_read(message.filings.get(), "", by=officer)
    assert on_day_66(request).status == "tacit"


def test_the_neighbours_second_reminder_moves_nothing(officer, travel):
    request = under_way("E001-2")
    for day in (date(2027, 4, 6), date(2027, 4, 20)):
        travel(day)
        filed = arrive(letter(request.reference)).filings.get()
        reading.record_as_reminder(filed, request, day, by=officer)

    assert fresh(request).reminder_sent_on == date(2027, 4, 6)


def test_an_uploaded_file_holds_the_request_on_which_it_is_filed(officer, on_day_66):
    request = under_way()
    scan = intake.upload_file("reply.pdf", b"%PDF-1.4 a scanned refusal", date(2027, 2, 20))

    filing.file(scan, request, by=officer)

    assert on_day_66(request).status == "held"


@pytest.mark.parametrize("named", ["LVA-EST-2027-0002", "L002-1"])
def test_a_robots_refusal_holds_each_request_that_it_names(asked, on_day_66, named):
    other, ours = under_way("L002-1"), asked.outgoing_mail.get().message_id
    text = f"We cannot accept this, or {named}."
    arrive(letter("Re:", text, Auto_Submitted="auto-replied", In_Reply_To=ours))

    assert (on_day_66(asked).status, on_day_66(other).status) == ("held", "held")


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, content)
    return packed.getvalue()


WORD = zipped("word/document.xml", "<w:p><w:t>Not L00</w:t><w:t>1-1</w:t></w:p><w:p>No</w:p>")
ANNEXES = {
    "a.txt": "We refuse LVA-EST-2027-0001.".encode("utf-16"),
    "a.xlsx": write_cells([sample("L001-1")], "xlsx"),
    "a.xls": b"\xd0\xcf\x11\xe0\x06\0\1" + "L001-1".encode("utf-16-le"),
    "a.asice": zipped("vastus.docx", WORD),
}


@pytest.mark.parametrize("name", ANNEXES)
def test_a_reply_on_another_case_holds_the_request_that_its_annex_names(on_day_66, name):
    request, other = under_way(), under_way("L002-1")
    arrive(letter(other.reference, "See the annex.", files=[(name, ANNEXES[name])]))

    assert on_day_66(request).status == "held"

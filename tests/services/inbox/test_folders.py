"""Mail that was moved, withheld or talked over, followed to day 66."""

from contextlib import suppress
from datetime import timedelta

import pytest
from django.utils import timezone

from coordination.mail import imap
from coordination.mail.account import MailboxError
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import IncomingMessage
from coordination.services.inbox import mailbox, reading
from coordination.services.inbox.mailbox import read_mailbox
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.conftest import HOME_EMAIL
from tests.letters import letter, sheet
from tests.requests import fresh, swept, under_way
from tests.servers.fixtures import running
from tests.servers.imap import Dovecot

STRANGER = "someone@elsewhere.example"


def subjects():
    return sorted(each.subject for each in IncomingMessage.objects.all())


@pytest.fixture
def on_day_66(travel):
    def settled(request, *, fails=""):
        travel("2027-04-27")
        if fails:
            with pytest.raises(MailboxError, match=fails):
                read_mailbox()
        else:
            read_mailbox()
        advance(request.pk)
        return fresh(request).hold or fresh(request).status

    return settled


def test_dovecot_is_read_in_every_folder_but_sent_and_drafts(settings, travel):
    travel("2023-02-20")  # Dovecot takes no date of arrival in its own future.
    request = under_way(received="2023-02-20")
    read = ["Junk", "Trash", "Kaimiņi/Igaunija", 'A "b" & c', "Izejošie/2027", "Sent"]
    with running(Dovecot) as server:
        settings.IMAP_URL = f"{server.url}?skip=Personal"
        for folder in (*read, "Izejošie", "Uzmetumi", "Personal", "Personal/Old"):
            server.append(letter(folder, f"We refuse {request.reference}."), folder=folder)

        travel("2023-04-27")
        assert swept(request).hold == "unread_message"
    assert subjects() == sorted(read)


def test_a_message_is_stored_once_wherever_it_moves(imap_server):
    request = under_way()
    imap_server.append(letter(request.reference))
    for source, to in (("INBOX", "Archive"), ("Archive", "Trash"), ("Trash", "INBOX")):
        imap_server.move(to, source)
        read_mailbox()
        assert request.events.filter(kind="inbox.received").count() == 1


def test_a_refusal_that_moves_to_a_folder_just_read_is_not_missed(imap_server, on_day_66):
    request = under_way()
    imap_server.append(letter("Cheap antennas", sender=STRANGER), folder="Junk")
    read_mailbox()
    imap_server.append(letter(request.reference), folder="Junk")
    imap_server.refuses = lambda command: b"Junk" in command and imap_server.move("INBOX", "Junk")

    assert on_day_66(request) == "unread_message"


def test_other_business_is_not_stored_and_holds_nothing(imap_server, on_day_66):
    request, long_ago = under_way(), timezone.now() - timedelta(days=30)
    imap_server.append(letter("Before day 0"), long_ago, "Archive")
    imap_server.append(letter("Request to coordinate lunch", sender=STRANGER), folder="Archive")
    imap_server.append(letter("Out of office"), folder="Trash")
    for folder in ("Sent Items", "Drafts"):
        imap_server.append(letter(request.reference), folder=folder)
    ours = letter(request.reference, sender=HOME_EMAIL, To="coordination@ee.example")
    imap_server.append(ours, folder="Archive")
    imap_server.append(b"Received: from EX1 by EX1 with mapi id 15\r\n" + ours, folder="Trash")

    assert (on_day_66(request), subjects()) == ("tacit", [])


@pytest.mark.parametrize(
    "words",
    [
        {"sender": "colleague@ee.example"},
        {"sender": STRANGER, "text": "Not L001-1."},
        {"sender": STRANGER, "files": [("reply.csv", b"L001-1,refused")]},
    ],
)
def test_what_would_hold_from_the_inbox_holds_from_junk(imap_server, on_day_66, words):
    request = under_way()
    imap_server.append(letter(**words), folder="Junk")

    assert on_day_66(request) == "unread_message"


def test_the_neighbours_request_and_new_letters_are_found_in_junk(imap_server):
    imap_server.append(letter("Cells", files=[sheet(sample("E001-1"))]), folder="Junk")
    read_mailbox()
    imap_server.append(letter("Interference at Valga"), folder="Junk")
    read_mailbox()

    assert subjects() == ["Cells", "Interference at Valga"]


def test_folders_are_sifted_again_for_a_request_that_is_entered_late(
    imap_server, travel, on_day_66
):
    imap_server.append(letter("No", "We refuse L001-1.", sender=STRANGER), folder="Archive")
    travel("2027-04-27")
    read_mailbox()
    request = under_way()
    advance(request.pk)
    assert (subjects(), fresh(request).hold) == ([], "unread_mailbox")

    assert on_day_66(request) == "unread_message"


@pytest.mark.parametrize(
    ("refused", "cause"),
    [
        (b"BODY", "would not hand over message"),
        (b"INTERNALDATE", "would not list message"),
        (b"SEARCH", "would not search"),
        (b"LIST", "would not list its folders"),
        (b"Junk", "Folder Junk: .* skip"),
    ],
)
def test_a_read_that_was_refused_anything_holds_and_loses_nothing(
    imap_server, on_day_66, refused, cause
):
    request = under_way()
    read_mailbox()
    imap_server.append(letter(request.reference), folder="Junk")
    imap_server.refuses = lambda command: refused in command
    assert on_day_66(request, fails=cause) == "unread_mailbox"
    assert Heartbeat.objects.get(job=Heartbeat.MAILBOX).problem

    imap_server.behave()
    assert (on_day_66(request), subjects()) == ("unread_message", [request.reference])


def test_a_message_that_stays_withheld_goes_before_a_person_and_is_still_asked_for(
    imap_server, on_day_66
):
    request = under_way()
    imap_server.append(letter("Withheld"))
    imap_server.is_throttling = True
    with pytest.raises(MailboxError):
        read_mailbox()

    assert on_day_66(request) == "unread_message"
    assert IncomingMessage.objects.get().problem == "withheld"

    imap_server.behave()
    read_mailbox()
    in_tray = IncomingMessage.objects.filter(state="tray")
    assert [each.subject for each in in_tray] == ["Withheld"]


@pytest.mark.parametrize("stops_short", ["throttled", "out of time"])
def test_a_read_that_stops_short_outweighs_an_earlier_complete_one(
    imap_server, on_day_66, officer, monkeypatch, stops_short
):
    request = under_way()
    imap_server.append(letter(request.reference, "We are looking at it."))
    assert on_day_66(request) == "unread_message"
    imap_server.append(letter("Cheap antennas", sender=STRANGER))
    imap_server.append(letter(request.reference, "Here is our refusal of last week."))
    imap_server.is_throttling = stops_short == "throttled"
    monkeypatch.setattr(mailbox, "LONGEST_READ_S", 0 if stops_short == "out of time" else 40)
    with suppress(MailboxError):
        read_mailbox()

    reading.note_as_read(request.filings.get(), "", by=officer)

    assert fresh(request).hold == "unread_mailbox"


def test_a_server_that_never_stops_talking_is_cut_off(imap_server, on_day_66, monkeypatch):
    request = under_way()
    monkeypatch.setattr(imap, "BUDGET_S", 0.4)
    imap_server.is_talkative = True

    assert on_day_66(request, fails="had not finished after 0.4 s") == "unread_mailbox"


def test_a_message_that_breaks_every_read_hides_no_other_and_is_not_lost(
    imap_server, travel, monkeypatch
):
    imap_server.append(letter("Photos"))
    imap_server.append(letter("Refusal"), folder="Junk")
    under_way()
    fetch = imap.Folder.fetch

    def slowly(folder, entry, **how):
        if b"Photos" in (content := fetch(folder, entry, **how)):
            raise TimeoutError
        return content

    with monkeypatch.context() as patch:
        patch.setattr(imap.Folder, "fetch", slowly)
        for day in ("2027-02-20", "2027-02-22"):
            travel(day)
            with pytest.raises(MailboxError):
                read_mailbox()
        read_mailbox()
    assert list(IncomingMessage.objects.values_list("problem", flat=True)) == ["withheld", ""]

    travel("2027-02-24")
    read_mailbox()
    in_tray = IncomingMessage.objects.filter(state="tray")
    assert [each.subject for each in in_tray] == ["Refusal", "Photos"]


@pytest.mark.parametrize(("moved", "outcome"), [(False, "tacit"), (True, "unread_message")])
def test_a_round_of_many_folders_is_shared_among_sweeps(
    imap_server, on_day_66, monkeypatch, moved, outcome
):
    request = under_way()
    for folder in "ABC":
        imap_server.append(letter("Cheap antennas", sender=STRANGER), folder=folder)
    read_mailbox()
    monkeypatch.setattr(mailbox, "LONGEST_READ_S", -1)
    if moved:
        imap_server.append(letter(request.reference), folder="C")
    assert on_day_66(request) == "unread_mailbox"
    if moved:
        imap_server.move("A", "C")

    assert [on_day_66(request) for _sweep in range(4)][-1] == outcome

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from coordination.mail.account import MailboxError
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import IncomingMessage
from coordination.services.attention import needing_attention
from coordination.services.inbox import mailbox
from coordination.services.inbox.mailbox import read_mailbox
from tests.letters import letter
from tests.requests import under_way


def subjects():
    return [each.subject for each in IncomingMessage.objects.all()]


def test_a_message_is_stored_once_byte_for_byte_and_left_unseen(imap_server):
    content = letter("Tere", "Ķekava ja Võru")
    imap_server.append(content)

    read_mailbox()
    read_mailbox()

    assert IncomingMessage.objects.get().file.read() == content
    assert imap_server.count("UNSEEN") == 1


def test_the_day_of_arrival_is_the_servers_in_the_offices_zone(imap_server):
    arrived_at = datetime(2027, 2, 9, 22, 30, tzinfo=UTC)
    imap_server.append(letter(Date="Mon, 01 Feb 2027 10:00:00 +0200"), arrived_at)

    read_mailbox()

    message = IncomingMessage.objects.get()
    assert (str(message.written_on), str(message.arrived_on)) == ("2027-02-01", "2027-02-10")


def test_new_uids_neither_repeat_old_mail_nor_hide_new(imap_server):
    old = letter("Old")
    imap_server.append(old)
    read_mailbox()

    imap_server.rebuild()
    imap_server.append(letter("New"))
    imap_server.append(b"Received: by the new server\r\n" + old)
    read_mailbox()

    assert subjects() == ["Old", "New"]


@pytest.mark.django_db(transaction=True)
def test_four_sweeps_at_once_store_each_message_once(imap_server):
    request = under_way()
    for number in range(6):
        imap_server.append(letter(f"{request.reference} part {number}"))

    def read(_number):
        try:
            read_mailbox()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(read, range(4)))

    assert len(subjects()) == request.events.filter(kind="inbox.received").count() == 6


def test_a_malformed_or_huge_message_is_shown_and_stops_nothing(imap_server, monkeypatch):
    monkeypatch.setattr(mailbox, "LARGEST_MESSAGE_MB", 0.01)
    imap_server.append(b"From: =?x?b?!?= <\r\nContent-Type: multipart/mixed\r\n\r\n\xff\xfe")
    imap_server.append(letter("Huge", files=[("scan.pdf", bytes(20_000))]))
    imap_server.append(letter("Fine"))

    read_mailbox()

    found = [(each.subject, each.problem) for each in IncomingMessage.objects.all()]
    assert found == [("", "damaged"), ("Huge", "too_large"), ("Fine", "")]
    assert len(needing_attention(timezone.localdate())) == 3


def test_the_first_read_leaves_old_mail_until_an_open_request_needs_it(imap_server):
    for days in (900, 120, 60):
        imap_server.append(letter(f"{days} days"), timezone.now() - timedelta(days=days))

    read_mailbox()
    assert subjects() == ["60 days"]

    under_way(received="2026-10-01")
    read_mailbox()
    assert subjects() == ["60 days", "120 days"]


def test_copies_of_our_own_letters_are_passed_over(imap_server, smtp_server, asked):
    imap_server.append(smtp_server.deliveries[0].raw)

    read_mailbox()

    assert subjects() == []


def test_the_heartbeat_is_the_moment_at_which_the_read_began(imap_server):
    imap_server.append(letter())

    read_mailbox()

    assert Heartbeat.last(Heartbeat.MAILBOX) < IncomingMessage.objects.get().stored_at


def test_a_backlog_is_shared_among_sweeps_and_counts_only_when_done(imap_server, monkeypatch):
    monkeypatch.setattr(mailbox, "LONGEST_READ_S", -1)
    imap_server.append(letter("First"))
    imap_server.append(letter("Second"))

    read_mailbox()
    assert (subjects(), Heartbeat.last(Heartbeat.MAILBOX)) == (["First"], None)

    read_mailbox()
    read_mailbox()
    assert subjects() == ["First", "Second"]
    assert Heartbeat.last(Heartbeat.MAILBOX)


def test_a_failed_read_is_reported_without_the_password(imap_server, settings, travel):
    read_mailbox()
    read_at = Heartbeat.last(Heartbeat.MAILBOX)
    settings.IMAP_URL = imap_server.url.replace("demopass", "wrong-secret")
    travel("2027-02-21")

    with pytest.raises(MailboxError):
        read_mailbox()

    beat = Heartbeat.objects.get(job=Heartbeat.MAILBOX)
    assert beat.finished_at == read_at
    assert "could not be read" in beat.problem
    assert "wrong-secret" not in beat.problem
    (item,) = needing_attention(timezone.localdate())
    assert item.title == "The mailbox is not being read"

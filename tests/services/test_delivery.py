from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import OperationalError, connection

from coordination.mail import smtp
from coordination.models.outbox import OutgoingMail
from coordination.services import delivery, outbox
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import draft, swept, under_way

State = OutgoingMail.State


@pytest.fixture
def mail(office, travel):
    travel("2027-02-20")
    return queue()


def queue(occasion=1, **options):
    return outbox.queue("digest", {"items": []}, to=NEIGHBOUR_EMAIL, occasion=occasion, **options)


def state_after_delivery(mail):
    delivery.deliver_due()
    mail.refresh_from_db()
    return mail.state


def test_the_same_letter_is_owed_once(mail):
    assert queue() == mail


def test_the_stored_bytes_go_out_and_the_servers_answer_is_kept(mail, smtp_server):
    assert state_after_delivery(mail) == State.SENT
    assert smtp_server.deliveries[0].raw == mail.eml.read()
    assert mail.attempts.get().answer.startswith("250")


def test_a_temporary_failure_is_tried_again_after_a_pause(mail, smtp_server, travel):
    smtp_server.refuse(None, "451 Try later")
    assert state_after_delivery(mail) == State.WAITING
    smtp_server.behave()
    assert state_after_delivery(mail) == State.WAITING

    travel("2027-02-20", "12:02")
    assert state_after_delivery(mail) == State.SENT
    assert smtp_server.messages[0]["Message-ID"].strip() == mail.message_id


def test_a_permanent_failure_waits_for_staff(mail, smtp_server, officer):
    smtp_server.refuse(NEIGHBOUR_EMAIL, "550 No such user")
    assert state_after_delivery(mail) == State.FAILED

    smtp_server.behave()
    delivery.retry(mail, by=officer)
    assert state_after_delivery(mail) == State.SENT


def test_a_server_that_is_down_loses_nothing(mail, smtp_server):
    smtp_server.stop()
    assert state_after_delivery(mail) == State.WAITING
    assert "could not be used" in mail.attempts.get().answer


def test_a_server_that_is_slow_to_accept_is_waited_for(mail, smtp_server, monkeypatch):
    monkeypatch.setattr(smtp, "TIMEOUT_S", 1)
    smtp_server.delay = 1.1
    assert state_after_delivery(mail) == State.SENT


@pytest.mark.django_db(transaction=True)
def test_an_acceptance_is_recorded_once_the_database_is_back(mail, smtp_server, monkeypatch):
    monkeypatch.setattr(delivery, "RECONNECT_PAUSE_S", 0)
    failures = [OperationalError("the database is restarting")] * 3

    def outage(execute, *query):
        if smtp_server.deliveries and failures:
            raise failures.pop()
        return execute(*query)

    with connection.execute_wrapper(outage):
        assert state_after_delivery(mail) == State.SENT
    assert (failures, len(smtp_server.deliveries), mail.attempts.count()) == ([], 1, 1)


def test_the_timeline_shows_the_neighbours_mail_but_not_the_staffs(officer, smtp_server, travel):
    travel("2027-04-27", "05:00")
    request = swept(under_way("E001-1"))

    assert [each["To"] for each in smtp_server.messages] == [NEIGHBOUR_EMAIL, officer.email]
    assert NEIGHBOUR_EMAIL in request.events.get(kind=delivery.MailEvent.SENT).text


def test_users_text_cannot_add_a_header(office, smtp_server):
    request = draft()
    request.reference = "A\r\nBcc: someone@else.example =?utf-8?q?=0D=0AX:_y?="
    queue(case=request)
    delivery.deliver_due()

    [delivered] = smtp_server.deliveries
    assert delivered.recipients == [NEIGHBOUR_EMAIL]
    assert not {"Bcc", "X"} & set(smtp_server.messages[0].keys())


@pytest.mark.django_db(transaction=True)
def test_four_senders_at_once_send_each_message_once(office, smtp_server):
    owed = sorted(queue(number).message_id for number in range(12))

    def send(_number):
        delivery.deliver_due()
        connection.close()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(send, range(4)))
    assert sorted(each["Message-ID"].strip() for each in smtp_server.messages) == owed

"""A mail server that misbehaves over a reminder, followed to day 66."""

import pytest

from coordination.mail import smtp
from coordination.models.requests import Letter
from coordination.services import delivery
from coordination.services.attention import needing_attention
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import outcomes, swept, under_way


@pytest.fixture
def ours(office, smtp_server, travel):
    travel("2027-04-06", "05:00")
    return under_way()


def reminders(server):
    return [each for each in server.messages_to(NEIGHBOUR_EMAIL) if "eminder" in each["Subject"]]


def alarms(office):
    return " ".join(str(item.detail) for item in needing_attention(office.today()))


def test_a_reminder_waits_for_our_own_account_to_be_mended(ours, office, smtp_server, travel):
    smtp_server.sender_answer = "550 5.7.1 Blocked"
    assert swept(ours).reminder_sent_on is None
    assert "refuses our own account" in alarms(office)

    smtp_server.behave()
    travel("2027-04-06", "05:05")
    assert str(swept(ours).reminder_sent_on) == "2027-04-06"
    travel("2027-04-27")
    assert outcomes(swept(ours)) == [("tacit", "2027-04-27")]
    assert len(reminders(smtp_server)) == 1


def test_a_message_that_was_never_confirmed_does_not_go_again_unasked(
    ours, office, officer, smtp_server, travel, monkeypatch
):
    smtp_server.is_mute = True
    with monkeypatch.context() as patch:
        patch.setattr(smtp, "BUDGET_S", 1.5)
        swept(ours)
    smtp_server.behave()
    travel("2027-04-07")
    swept(ours)
    mail = ours.outgoing_mail.get(purpose=Letter.REMINDER)
    assert "may have been delivered" in mail.attempts.get().answer
    assert "not known to have reached" in alarms(office)

    delivery.record_sent_by_hand(mail, office.date_of(mail.queued_at), by=officer)
    travel("2027-04-27")
    assert str(swept(ours).reminder_sent_on) == "2027-04-06"
    assert len(reminders(smtp_server)) == 1


def test_a_message_to_send_by_hand_downloads_as_a_draft(office, officer, client, travel):
    travel("2027-04-06")
    mail = swept(under_way()).outgoing_mail.get(purpose=Letter.REMINDER)
    client.force_login(officer)
    assert f"/outbox/{mail.pk}/draft/" in client.get(mail.get_absolute_url()).text
    downloaded = client.get(f"/outbox/{mail.pk}/draft/").getvalue()
    assert downloaded == b"X-Unsent: 1\r\n" + mail.eml.read()

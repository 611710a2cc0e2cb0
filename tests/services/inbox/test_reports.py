from datetime import date

import pytest

from coordination.models.requests import Letter
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import delivery, outbox, verification
from coordination.services.inbox import reports
from coordination.services.inbox.intake import take_in
from coordination.services.requests import timing
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter, report
from tests.requests import approved, draft, fresh, outcomes, reply, swept


@pytest.fixture
def mail(asked):
    return asked.outgoing_mail.get()


def test_a_bounce_of_the_request_stops_its_clock_and_alerts_staff(
    officer, asked, mail, smtp_server
):
    arrive(report(mail.eml.read()))

    request = swept(asked)
    mail.refresh_from_db()
    assert (request.status, request.received_on, mail.state) == ("undelivered", None, "failed")
    alert = smtp_server.messages_to(officer.email)[0].get_content()
    assert "No such user" in alert
    assert "its clock has stopped" in alert


def test_a_retry_starts_a_new_clock_that_the_old_bounce_cannot_stop(officer, asked, mail, travel):
    first_try = mail.attempts.get().made_at
    arrive(report(mail.eml.read()))
    travel("2027-02-23")
    delivery.retry(mail, by=officer)
    delivery.deliver_due()

    take_in(report(mail.eml.read()), first_try)

    assert fresh(asked).received_on == date(2027, 2, 23)


def test_a_bounce_of_a_replaced_mail_stops_nothing(asked, mail):
    outbox.queue(Letter.REQUEST, {"cells": []}, case=asked, to=NEIGHBOUR_EMAIL, occasion=2)
    delivery.deliver_due()

    message = arrive(report(mail.eml.read()))

    assert (fresh(asked).status, message.filings.get().is_unread) == ("open", False)


def test_a_bounce_does_not_undo_a_receipt_that_staff_confirmed(officer, asked, mail):
    timing.set_receipt(asked, asked.received_on, "They rang.", by=officer)

    arrive(report(mail.eml.read()))

    assert fresh(asked).status == "open"


def test_a_bounced_reminder_was_not_given_and_leaves_the_clock(asked, travel):
    travel("2027-04-06")
    reminder = swept(asked).last_sent(Letter.REMINDER)

    arrive(report(reminder.eml.read()))

    request = swept(asked)
    assert (request.received_on, request.reminder_sent_on) == (date(2027, 2, 20), None)
    assert request.outgoing_mail.get(purpose=Letter.REMINDER).state == "failed"


@pytest.mark.parametrize(
    ("answer", "given_on"),
    [(b"550 5.1.8 Bad outbound sender", date(2027, 4, 7)), (b"550 5.1.1 No such user", None)],
)
def test_a_reminder_that_bounced_for_our_own_account_goes_again_next_day(
    asked, travel, answer, given_on
):
    travel("2027-04-06")
    bounce = report(swept(asked).last_sent(Letter.REMINDER).eml.read())
    arrive(bounce.replace(b"550 5.1.1 No such user", answer))
    assert swept(asked).reminder_sent_on is None

    travel("2027-04-07")
    assert swept(asked).reminder_sent_on == given_on
    assert list(verification.findings()) == []


def test_a_delay_leaves_the_clock_and_holds_silence(asked, mail, travel):
    arrive(report(mail.eml.read(), "delayed"))

    travel("2027-04-27")
    advance(asked.pk)

    assert (fresh(asked).received_on, fresh(asked).hold) == (date(2027, 2, 20), "delayed")


def test_under_the_strict_reading_a_delayed_reminder_holds_silence(strict_reading, asked, travel):
    travel("2027-04-06")
    arrive(report(swept(asked).last_sent(Letter.REMINDER).eml.read(), "delayed"))

    travel("2027-04-27")
    advance(asked.pk)

    assert fresh(asked).status == "held"


def test_a_bounce_for_another_address_is_left_to_a_person(asked, mail):
    message = arrive(report(mail.eml.read(), recipient="one.reader@ee.example"))

    assert (fresh(asked).status, message.state) == ("open", "unread")


def test_a_bounce_that_only_quotes_the_reference_needs_an_officers_word(officer, asked, mail):
    message = arrive(letter(f"Undeliverable: {mail.subject}", sender="postmaster@ee.example"))
    assert fresh(asked).status == "open"

    reports.confirm(message.filings.get(), mail, by=officer)

    assert fresh(asked).status == "undelivered"


def test_a_bounced_digest_that_names_a_request_does_not_hold_it(asked, travel):
    item = {"title": asked.reference}
    digest = outbox.queue("digest", {"items": [item]}, to="gone@lv.example", occasion=1)

    message = arrive(report(digest.eml.read(), recipient="gone@lv.example"))
    travel("2027-04-27")
    advance(asked.pk)

    assert (message.state, fresh(asked).status) == ("tray", "tacit")


@pytest.mark.parametrize("state", ["waiting", "failed"])
def test_a_bounce_that_comes_before_the_sending_is_recorded_holds_silence(state, officer, travel):
    request = draft()
    mail = approved(request)
    request.outgoing_mail.update(state=state)

    arrive(report(mail.eml.read()))
    delivery.record_sent_by_hand(mail, date(2027, 2, 20), by=officer)

    travel("2027-04-27")
    advance(request.pk)
    assert fresh(request).status == "held"


@pytest.fixture
def change(asked, travel):
    """A stronger form of the same cell, mailed on day 59 of the first request."""
    travel("2027-04-20")
    mail = approved(draft(sample(erp_dbw=sample().erp_dbw + 1)))
    delivery.deliver_due()
    assert fresh(asked).status == "withdrawn"
    return mail


def test_a_change_that_bounces_leaves_the_earlier_request_on_its_clock(asked, change, travel):
    arrive(report(change.eml.read()))

    travel("2027-04-27")
    advance(asked.pk)
    assert outcomes(asked) == [("tacit", "2027-04-27")]
    assert list(verification.findings()) == []


def test_a_reply_to_the_earlier_request_counts_once_its_change_has_bounced(asked, change, officer):
    reply(asked, "2027-04-19", Ruling(Outcome.REFUSED, text="Too strong."), by=officer)

    arrive(report(change.eml.read()))

    assert outcomes(asked) == [("refused", "2027-04-19")]
    assert list(verification.findings()) == []


def test_a_bounced_change_replaces_the_earlier_cell_when_it_goes_again(asked, change, officer):
    arrive(report(change.eml.read()))

    delivery.retry(change, by=officer)
    delivery.deliver_due()

    assert outcomes(asked) == [("withdrawn", "2027-04-20")]


@pytest.mark.parametrize(("day", "outcome"), [(26, "withdrawn"), (27, "tacit")])
def test_a_change_replaces_nothing_that_was_tacit_when_it_really_arrived(
    day, outcome, asked, change, officer, travel
):
    travel("2027-04-28")

    timing.set_receipt(fresh(change.case), date(2027, 4, day), "They say so.", by=officer)

    assert fresh(asked).status == outcome

"""The clock of §3.2, as the sweep runs it. Day 0 is 2027-02-20."""

from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from coordination.models.events import Event
from coordination.models.office import Contact
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Letter
from coordination.rules.outcomes import Outcome, Status
from coordination.services import delivery
from coordination.services.requests import due, timing
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import fresh, outcomes, reply, sent, swept, under_way

PENDING = ("pending", None)
TACIT = ("tacit", "2027-04-27")


def day(number):
    return date(2027, 2, 20) + timedelta(days=number)


@pytest.fixture
def pass_day(travel, smtp_server):
    """The sweep's deadlines and mail on that day, without drawing the PDFs."""

    def run(number, at="12:00"):
        travel(day(number), at)
        due.apply_deadlines()
        delivery.deliver_due()

    return run


def test_the_reminder_goes_on_day_45_under_the_request(approver, pass_day, smtp_server):
    request = sent(by=approver)
    pass_day(44, "23:59")
    assert len(smtp_server.messages) == 1

    pass_day(45, "00:00")
    asked, reminder = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert reminder["In-Reply-To"] == asked["Message-ID"]
    assert reminder["Auto-Submitted"] == "auto-generated"
    assert "until the end of 2027-04-26" in reminder.get_content()
    assert fresh(request).reminder_sent_on == day(45)


@pytest.mark.parametrize("received", ["2027-02-20", "2027-09-01"], ids=["spring", "autumn"])
def test_silence_counts_from_midnight_in_riga_across_a_clock_change(received, travel):
    travel(received, "23:30")
    request = under_way(received=received)
    final_day = date.fromisoformat(received) + timedelta(days=65)

    travel(final_day, "23:59:50")
    due.apply_deadlines()
    assert outcomes(request) == [PENDING]

    travel(final_day + timedelta(days=1), "00:00")
    due.apply_deadlines()
    assert outcomes(request) == [("tacit", str(final_day + timedelta(days=1)))]


def test_tacit_coordination_is_told_to_the_neighbour_and_to_staff(officer, travel, smtp_server):
    request = under_way(reminded_on=day(0))
    travel(day(66))
    assert swept(request).status == Status.TACIT

    [notice] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert "Notice of tacit coordination" in notice["Subject"]
    [pdf] = notice.iter_attachments()
    assert pdf.get_content() == request.decisions.get().file.read()
    assert "Coordinated tacitly" in smtp_server.messages_to(officer.email)[0]["Subject"]


def test_sweeping_twice_changes_nothing(travel, smtp_server):
    request = under_way()
    for number in (45, 66):
        travel(day(number))
        once = swept(request).edition, Event.objects.count(), len(smtp_server.messages)
        twice = swept(request).edition, Event.objects.count(), len(smtp_server.messages)
        assert once == twice


def test_any_pattern_of_missed_and_repeated_sweeps_ends_the_same(officer, pass_day):
    request = under_way("L001-1", "L001-2")
    reply(request, "2027-02-20", Outcome.AGREED, None, by=officer)

    @settings(
        max_examples=25, derandomize=True, deadline=None, suppress_health_check=[*HealthCheck]
    )
    @given(st.lists(st.integers(40, 70), max_size=8), st.integers(66, 120))
    @example([44, 45, 45, 65, 66], 66)
    @example([], 96)
    def check(sweeps, last):
        with transaction.atomic():
            for number in sorted([*sweeps, last]):
                pass_day(number)
            ended = fresh(request)
            assert outcomes(ended) == [("agreed", "2027-02-20"), TACIT]
            assert (ended.reply_due_on, ended.final_day) == (day(45), day(65))
            in_time = sorted(number for number in sweeps if 45 <= number <= 65)
            reminders = ended.outgoing_mail.filter(purpose=Letter.REMINDER)
            assert [each.sent_on for each in reminders] == [day(each) for each in in_time[:1]]
            transaction.set_rollback(True)

    check()


def test_a_reminder_that_could_not_go_in_time_never_goes(pass_day, smtp_server):
    request = under_way()
    smtp_server.refuse(None, "451 Try later")
    pass_day(45)
    smtp_server.behave()
    pass_day(66)

    assert smtp_server.messages == []
    assert request.outgoing_mail.get().state == OutgoingMail.State.CANCELLED


def test_no_reminder_goes_once_every_cell_is_answered(officer, pass_day, smtp_server):
    reply(under_way(), "2027-02-20", Outcome.AGREED, by=officer)
    pass_day(45)
    assert smtp_server.messages == []


def test_a_reminder_is_owed_again_when_a_wrongly_recorded_reply_is_taken_back(officer, travel):
    request = under_way()
    travel(day(45))
    due.apply_deadlines()
    reply(request, "2027-04-06", Outcome.AGREED, by=officer)
    reply(request, "2027-04-06", Outcome.PENDING, by=officer, correction="Wrong request.")

    assert [each.state for each in request.outgoing_mail.all()] == ["cancelled", "waiting"]


def test_a_reminder_that_has_not_gone_leaves_out_a_cell_answered_since(officer, travel):
    request = under_way("L001-1", "L001-2")
    travel(day(45))
    due.apply_deadlines()
    reply(request, "2027-04-06", Outcome.AGREED, None, by=officer)

    body = request.outgoing_mail.get(state="waiting").body
    assert ("L001-1" in body, "L001-2" in body) == (False, True)


def test_a_refused_reminder_follows_the_corrected_address(pass_day, smtp_server):
    request = under_way()
    smtp_server.refuse(NEIGHBOUR_EMAIL, "550 No such user")
    pass_day(45)
    Contact.objects.update(email="new@ee.example")
    pass_day(46)

    assert len(smtp_server.messages_to("new@ee.example")) == 1
    assert fresh(request).reminder_sent_on == day(46)


def test_a_further_reminder_does_not_make_ours_late(officer, pass_day):
    request = under_way()
    pass_day(45)
    pass_day(55)
    timing.record_reminder(fresh(request), day(55), by=officer)
    assert fresh(request).reminder_sent_on == day(45)


def test_an_uncovered_cell_is_reminded_of_but_never_turns_tacit(pass_day, smtp_server):
    request = under_way(sample(technology="NR"), "L001-2")
    pass_day(45)
    pass_day(200)
    assert "L001-1" in smtp_server.messages[0].get_content()
    assert outcomes(request) == [PENDING, TACIT]


@pytest.mark.usefixtures("strict_reading")
def test_the_strict_reading_gives_a_late_reminder_its_20_days(pass_day):
    request = under_way()
    pass_day(80)
    pass_day(100)
    assert (fresh(request).final_day, outcomes(request)) == (day(100), [PENDING])
    pass_day(101)
    assert outcomes(request) == [("tacit", str(day(101)))]


def test_our_own_silence_coordinates_the_neighbours_cells(pass_day, smtp_server):
    request = under_way("E001-2")
    pass_day(45)
    pass_day(66)
    assert outcomes(request) == [TACIT]
    assert "We were silent" in request.events.get(kind="request.tacit").text
    assert smtp_server.messages == []


def test_an_extension_moves_the_final_day(officer, pass_day):
    request = under_way()
    timing.extend(request, day(90), "Agreed by telephone.", by=officer)
    pass_day(90)
    assert outcomes(request) == [PENDING]
    pass_day(91)
    assert outcomes(request) == [("tacit", str(day(91)))]


def test_a_later_day_of_receipt_undoes_silence_and_repeats_an_early_reminder(officer, pass_day):
    request = under_way()
    pass_day(45)
    pass_day(66)
    timing.set_receipt(fresh(request), day(30), "They say so.", by=officer)
    assert outcomes(request) == [PENDING]

    pass_day(75)
    assert fresh(request).reminder_sent_on == day(75)
    pass_day(96)
    assert outcomes(request) == [("tacit", str(day(96)))]


def test_a_delay_notice_holds_silence_until_staff_confirm_receipt(officer, pass_day):
    request = under_way()
    timing.note_delay(request, "Still trying.")
    pass_day(70)
    assert fresh(request).status == Status.HELD

    timing.set_receipt(fresh(request), day(0), "Confirmed.", by=officer)
    assert outcomes(request) == [TACIT]


def test_a_request_that_bounced_has_no_clock(pass_day):
    request = under_way()
    timing.stop_clock(request, "No such mailbox.")
    pass_day(70)
    assert (fresh(request).status, fresh(request).final_day) == (Status.UNDELIVERED, None)


def test_a_waiting_reminder_survives_an_address_that_is_changed_and_changed_back(travel):
    request = under_way()
    travel("2027-04-06")

    for address in (NEIGHBOUR_EMAIL, "slip@ee.example", NEIGHBOUR_EMAIL):
        Contact.objects.update(email=address)
        advance(request.pk)

    assert request.outgoing_mail.get(state="waiting").to == NEIGHBOUR_EMAIL

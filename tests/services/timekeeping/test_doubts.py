"""Each way in which a clock goes wrong, followed to day 66."""

from datetime import date, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from coordination.models.events import Event
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import IncomingMessage
from coordination.models.outbox import OutgoingMail
from coordination.models.timekeeping import Witness
from coordination.rules.faults import Refusal
from coordination.services import health
from coordination.services import sweep as sweeping
from coordination.services.inbox import filing
from coordination.services.requests import annulling, timing
from coordination.services.sweep import sweep
from coordination.services.timekeeping import doubts, machine
from tests.browsing import Visit
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter
from tests.requests import fresh, outcomes, sent, swept, under_way

PENDING, TACIT = [("pending", None)], [("tacit", "2027-04-27")]
BANNER = "clock is or was wrong"


@pytest.fixture
def request_on_day_3(smtp_server, travel):
    request = under_way()
    travel("2027-02-23")
    return swept(request)


def subjects(smtp_server):
    return [each["Subject"].partition(": ")[2] for each in smtp_server.messages_to(NEIGHBOUR_EMAIL)]


def assert_runs_to_day_66(request, smtp_server, travel):
    travel("2027-04-06")
    assert swept(request).reminder_sent_on == date(2027, 4, 6)
    travel("2027-04-26", "23:50")
    assert outcomes(swept(request)) == PENDING
    travel("2027-04-27", "00:01")
    assert outcomes(swept(request)) == TACIT
    assert subjects(smtp_server)[-1] == "Notice of tacit coordination"
    assert "clock" not in health.checks()


@pytest.mark.parametrize("days", [43, 70, 365, -365])
def test_a_clock_that_leaps_and_returns_decides_nothing(
    request_on_day_3, smtp_server, travel, set_system_clock, administrator, client_of, days
):
    set_system_clock(days=days)
    for _ in range(2):
        [problem] = sweep()
    assert "leapt while the server was running" in problem
    assert (outcomes(request_on_day_3), subjects(smtp_server)) == (PENDING, [])
    assert health.checks()["clock"] is False
    assert BANNER in client_of(administrator).get(reverse("home")).text
    [warning] = smtp_server.messages_to(administrator.email)
    assert "instead of 2027-02-23" in warning.get_content()

    set_system_clock(days=-days)
    assert sweep() == []
    assert Event.objects.last().kind == "clock.passed"
    assert BANNER not in client_of(administrator).get(reverse("home")).text
    assert_runs_to_day_66(request_on_day_3, smtp_server, travel)


def test_a_sweep_under_a_clock_far_behind_is_no_long_stop_afterwards(
    request_on_day_3, travel, set_system_clock
):
    travel("2027-04-06")
    set_system_clock(days=-400)
    assert sweep()

    set_system_clock(days=400)

    assert swept(request_on_day_3).reminder_sent_on == date(2027, 4, 6)


def test_the_neighbours_request_is_held_as_well(smtp_server, set_system_clock):
    theirs = swept(under_way("E001-1"))
    set_system_clock(days=70)

    assert sweep()
    assert (outcomes(theirs), subjects(smtp_server)) == (PENDING, [])


def test_a_machine_that_starts_in_the_wrong_year_waits_for_the_right_one(
    request_on_day_3, smtp_server, travel, monkeypatch
):
    monkeypatch.setattr(machine, "boot_id", lambda: "after a restart")
    travel("2028-02-23")
    for _ in range(2):
        [problem] = sweep()
    assert "nothing has run for most of a year" in problem
    assert outcomes(request_on_day_3) == PENDING

    assert_runs_to_day_66(request_on_day_3, smtp_server, travel)


def test_a_server_that_was_off_for_months_catches_up_by_itself(
    request_on_day_3, travel, monkeypatch
):
    monkeypatch.setattr(machine, "boot_id", lambda: "after a restart")
    travel("2027-08-01")

    assert outcomes(swept(request_on_day_3)) == TACIT


def test_an_administrator_confirms_a_leap_that_put_the_clock_right(
    request_on_day_3, set_system_clock, administrator, client_of
):
    set_system_clock(days=63)
    sweep()
    visit = Visit(client_of(administrator), reverse("status")).follow("Confirm the date")

    assert "takes today for 2027-04-27" in visit.submit(today="2027-02-23").text
    assert sweep()
    assert "The date is confirmed" in visit.submit(today="2027-04-27").text
    assert outcomes(swept(request_on_day_3)) == TACIT
    assert Event.objects.get(kind="clock.confirmed").author == administrator
    with pytest.raises(Refusal, match="nothing to confirm"):
        doubts.confirm(date(2027, 4, 27), by=administrator)


def test_the_date_can_be_confirmed_from_the_terminal(request_on_day_3, travel):
    travel("2028-02-23")
    with pytest.raises(CommandError, match="Deadlines are held"):
        call_command("sweep")

    call_command("sweep", "--confirm-date", "2028-02-23")
    assert outcomes(request_on_day_3) == TACIT


def test_a_running_process_notices_a_leap_once(request_on_day_3, travel):
    watch = doubts.Watch()
    assert watch.look() is None

    travel("2027-04-27")
    assert watch.look().witness == Witness.UPTIME
    assert sweep()
    doubts.confirm(date(2027, 4, 27), by=None)
    assert watch.look() is None
    assert outcomes(swept(request_on_day_3)) == TACIT


def test_a_leap_in_the_middle_of_a_sweep_stops_it(request_on_day_3, travel, monkeypatch):
    monkeypatch.setattr(sweeping, "STEPS", (lambda: travel("2027-05-01"), *sweeping.STEPS))

    assert "leapt" in sweep()[0]
    assert outcomes(request_on_day_3) == PENDING


@pytest.mark.postgresql
def test_the_database_tells_a_machine_that_started_with_a_wrong_clock(
    request_on_day_3, smtp_server, travel, set_system_clock, monkeypatch
):
    monkeypatch.setattr(machine, "boot_id", lambda: "after a restart")
    set_system_clock(days=70)
    assert "disagrees with the database" in sweep()[0]
    assert outcomes(request_on_day_3) == PENDING

    set_system_clock(days=-70)
    assert_runs_to_day_66(request_on_day_3, smtp_server, travel)


def test_times_left_in_the_future_are_shown_and_heal(
    smtp_server, imap_server, travel, viewer, client_of
):
    request = under_way()
    smtp_server.refuse(None, "451 Later")
    travel("2027-04-06")
    sweep()
    smtp_server.behave()
    ahead = timezone.now() + timedelta(days=365)
    Heartbeat.objects.update(finished_at=ahead)
    OutgoingMail.objects.update(next_attempt_at=ahead)
    assert [name for name, ok in health.checks().items() if not ok] == ["sweep", "mailbox", "clock"]
    page = client_of(viewer).get(reverse("status")).text
    assert BANNER in page
    assert "Dated in the future" in page

    assert swept(request).reminder_sent_on == date(2027, 4, 6)
    assert all(health.checks().values())

    Heartbeat.objects.filter(job=Heartbeat.MAILBOX).update(finished_at=ahead)
    imap_server.stop()
    travel("2027-04-27")
    sweep()
    assert fresh(request).hold == "unread_mailbox"


@pytest.mark.parametrize("is_seen_by_uptime", [True, False])
def test_an_act_on_a_page_during_a_leap_decides_and_sends_nothing(
    request_on_day_3, smtp_server, travel, set_system_clock, officer, client_of, is_seen_by_uptime
):
    set_system_clock(days=365) if is_seen_by_uptime else travel("2028-02-23")
    visit = Visit(client_of(officer), reverse("request-receipt", args=[request_on_day_3.pk]))
    assert "is recorded" in visit.submit(reason="They rang to confirm it.").text
    assert (outcomes(request_on_day_3), subjects(smtp_server)) == (PENDING, [])

    if is_seen_by_uptime:
        set_system_clock(days=-365)
        sweep()
    assert_runs_to_day_66(request_on_day_3, smtp_server, travel)


def test_a_clock_that_starts_behind_dates_no_request_and_undoes_no_outcome(
    smtp_server, travel, approver, monkeypatch
):
    decided = under_way()
    travel("2027-04-27")
    sweep()
    monkeypatch.setattr(machine, "boot_id", lambda: "after a restart")
    travel("2027-03-01")
    assert "behind the newest entry" in sweep()[0]

    timing.record_reminder(fresh(decided), date(2027, 3, 1), by=approver)
    new = sent("L001-2", by=approver)
    with pytest.raises(Refusal, match="until the server's date is put right"):
        annulling.annul(fresh(decided), "It looks early.", by=approver)
    assert (outcomes(decided), new.received_on) == (TACIT, None)

    travel("2027-04-28")
    assert swept(new).received_on == date(2027, 4, 28)


def test_what_an_unseen_leap_decided_is_flagged_and_annulled(
    request_on_day_3, smtp_server, travel, approver, client_of
):
    request = request_on_day_3
    for day in ("2027-04-10", "2027-05-10"):  # As on a machine that starts with such a date.
        travel(day)
        sweep()
    travel("2027-02-24")
    assert sweep()
    doubts.confirm(date(2027, 2, 24), by=None)
    assert (outcomes(swept(request)), health.checks()["clock"]) == (TACIT, False)
    client = client_of(approver)
    for address in (reverse("home"), reverse("status"), request.get_absolute_url()):
        assert "dated in the future" in client.get(address).text

    visit = Visit(client, request.get_absolute_url()).follow("Annul it")
    assert (
        "It is annulled"
        in visit.submit(reason="The clock's battery had died.").press("Confirm").text
    )
    assert (outcomes(swept(request)), subjects(smtp_server)[-1]) == (PENDING, "Revised decision")
    assert "battery" in request.events.get(kind="request.annulled").text
    again = client.get(reverse("request-annul", args=[request.pk]), follow=True)
    assert "Nothing in this request" in again.text

    travel("2027-04-06")
    assert swept(request).reminder_sent_on == date(2027, 4, 6)
    travel("2027-04-27")
    assert outcomes(swept(request)) == TACIT
    call_command("verify")


def test_a_small_leap_lets_reminders_go_and_lapses(request_on_day_3, travel, set_system_clock):
    travel("2027-04-06")
    set_system_clock(minutes=15)
    assert sweep()
    assert fresh(request_on_day_3).reminder_sent_on == date(2027, 4, 6)

    travel("2027-04-27")
    assert outcomes(swept(request_on_day_3)) == TACIT
    assert Event.objects.filter(kind="clock.lapsed").count() == 1


def test_a_great_leap_does_not_lapse_behind_a_small_one(
    request_on_day_3, smtp_server, set_system_clock
):
    for leap in ({"minutes": 15}, {"days": 70}):
        set_system_clock(**leap)
        assert sweep()

    assert (outcomes(request_on_day_3), subjects(smtp_server)) == (PENDING, [])


def test_after_a_leap_of_days_mail_is_read_and_reminders_follow_the_earlier_date(
    request_on_day_3, imap_server, travel, set_system_clock
):
    set_system_clock(days=3)
    imap_server.append(letter(sender="someone@elsewhere.example"))
    for day, reminded_on in (("2027-04-08", None), ("2027-04-09", date(2027, 4, 9))):
        travel(day)
        assert sweep()
        assert fresh(request_on_day_3).reminder_sent_on == reminded_on
    assert IncomingMessage.objects.exists()

    travel("2027-06-01")
    assert sweep()
    assert outcomes(request_on_day_3) == PENDING


@pytest.mark.parametrize(("acted_on", "outcome"), [("2028-02-23", PENDING), ("2027-09-01", TACIT)])
def test_an_act_after_a_long_gap_does_not_vouch_for_the_date(
    request_on_day_3, travel, officer, acted_on, outcome
):
    travel(acted_on)
    filing.dismiss([arrive(letter(sender="someone@elsewhere.example"))], "Spam.", by=officer)
    travel("2028-02-24")
    sweep()

    assert outcomes(request_on_day_3) == outcome

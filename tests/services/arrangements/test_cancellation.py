from datetime import date

import pytest

from coordination.models.arrangements import ArrangementVersion
from coordination.rules.amendments import Measure, Progress
from coordination.rules.faults import Refusal
from coordination.services import delivery
from coordination.services.amendments import letters, proposals
from coordination.services.assessments import assess
from coordination.services.attention.arrangements import items
from coordination.services.sweep import follow_up, sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.requests import fresh, under_way
from tests.services.arrangements.support import KEY, consent, proposed
from tests.services.register.support import on_file, register


def last_days():
    return [each.last_day and str(each.last_day) for each in ArrangementVersion.objects.all()]


def their_notice(day, by, received="2027-03-10"):
    asked_for, notified_on = date.fromisoformat(day), date.fromisoformat(received)
    return proposals.record_their_notice(KEY, asked_for, notified_on=notified_on, by=by)


def cancelled(day, by):
    return consent(proposed(day, measure=Measure.MUTUAL_CANCELLATION, by=by), by=by)


@pytest.mark.parametrize(
    ("day", "last"), [("2027-03-11", "2027-03-10"), ("2027-01-01", "2026-12-31")]
)
def test_both_offices_can_cancel_on_any_date(approver, day, last):
    cancelled(day, approver)
    assert last_days() == [last]


def test_our_short_notice_is_refused_naming_the_earliest_date(officer, travel):
    travel("2027-08-31")
    with pytest.raises(Refusal, match="2028-02-29 at the earliest"):
        proposed("2028-02-28", measure=Measure.NOTICE, by=officer)


def test_our_notice_ends_the_arrangement_once_it_has_gone(approver, smtp_server):
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=approver)
    letters.issue(notice, by=approver)
    assert last_days() == [None]
    follow_up(notice)
    assert last_days() == ["2027-09-09"]
    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert "ends as of 2027-09-10" in text_of(next(message.iter_attachments()).get_content())
    assert [each.due_on for each in items(date(2027, 8, 11))] == [date(2027, 9, 10)]


def test_a_draft_that_lay_too_long_cannot_be_sent(approver, travel):
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=approver)
    travel("2027-03-11")
    with pytest.raises(Refusal, match="2027-09-11 at the earliest"):
        letters.issue(notice, by=approver)


def test_a_notice_that_went_late_runs_from_that_day_and_the_neighbour_is_told(approver, travel):
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=approver)
    letters.issue(notice, by=approver)
    travel("2027-03-15")
    delivery.record_sent_by_hand(notice.outgoing_mail.get(), date(2027, 3, 15), by=approver)
    assert sweep() == []
    assert last_days() == ["2027-09-14"]
    assert "ends as of 2027-09-15" in notice.outgoing_mail.last().subject


def test_their_short_notice_is_recorded_with_the_lawful_date(approver):
    notice = their_notice("2027-05-01", approver, received="2026-12-31")
    assert (notice.asked_for, notice.effective_on) == (date(2027, 5, 1), date(2027, 6, 30))
    assert "the earliest lawful date is 2027-06-30" in notice.outgoing_mail.get().body


def test_their_long_notice_keeps_its_own_date(approver):
    assert their_notice("2028-01-01", approver).effective_on == date(2028, 1, 1)


def test_their_notice_does_not_put_off_an_end_that_is_already_fixed(approver):
    cancelled("2027-06-01", approver)
    notice = their_notice("2028-01-01", approver)
    assert last_days() == ["2027-05-31"]
    confirmation = notice.outgoing_mail.get()
    assert "ends as of 2027-06-01" in confirmation.subject
    assert "ends as of 2028" not in confirmation.body


def test_their_notice_is_recorded_once(approver):
    notice = their_notice("2028-01-01", approver)
    with pytest.raises(Refusal, match=notice.reference):
        their_notice("2028-01-01", approver)


def test_after_the_end_new_cells_are_not_covered_and_the_old_record_stands(
    approver, travel, run_jobs, client_of
):
    request = under_way("L001-1", received="2027-03-01")
    register(sample("L001-3"))
    old = on_file("L001-3").evidence
    cancellation = cancelled("2027-04-01", approver)
    travel("2027-03-31", "23:50")
    assert assess([sample()])[0][0].verdict == "coordinate"
    travel("2027-04-01", "00:10")
    assert assess([sample()])[0][0].verdict == "not_covered"
    assert sweep() == []
    run_jobs()
    assert on_file("L001-3").verdict == "not_covered"
    assert fresh(request).final_day == date(2027, 5, 5)
    client = client_of(approver)
    for each in (old, request, request.version, cancellation, on_file("L001-3")):
        assert client.get(each.get_absolute_url()).status_code == 200


def test_a_revision_within_the_notice_period_ends_with_the_arrangement(approver):
    their_notice("2028-01-01", approver)
    consent(proposed("2027-06-01", by=approver, periods={"reply_days": 30}), by=approver)
    assert last_days() == ["2027-05-31", "2027-12-31"]
    with pytest.raises(Refusal, match="cancelled as of 2028-01-01"):
        proposed("2028-01-01", by=approver, periods={"reply_days": 20})


def test_an_earlier_end_overtakes_a_revision_that_was_agreed(approver, travel):
    revision = consent(proposed("2027-06-01", by=approver, periods={"reply_days": 30}), by=approver)
    cancelled("2027-05-01", approver)
    travel("2027-06-01")
    assert sweep() == []
    revision.refresh_from_db()
    assert revision.progress == Progress.LAPSED
    assert not ArrangementVersion.objects.in_force(date(2027, 6, 1)).exists()


def test_a_withdrawn_notice_lets_the_arrangement_go_on(approver):
    notice = their_notice("2028-01-01", approver)
    proposals.withdraw(notice, "Both offices agreed.", by=approver)
    assert last_days() == [None]
    assert "withdrawn" in notice.outgoing_mail.last().subject

from datetime import date

import pytest

from coordination.models.requests import Letter
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.attention import needing_attention
from coordination.services.attention.item import Risk
from coordination.services.incoming import answering
from coordination.services.requests import sending
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.letters import arrive, report
from tests.requests import draft, reply, sent, under_way

AFTER_THE_FINAL_DAY = date(2027, 4, 27)


@pytest.fixture(autouse=True)
def _day_zero(office, travel):
    travel("2027-02-20")


def about(request, today=date(2027, 2, 20)):
    return [each for each in needing_attention(today) if each.title == request.reference]


def test_a_draft_waits_for_an_approver_until_its_letter_is_queued(approver):
    request = draft("L001-1", "L001-2")
    (item,) = about(request)
    assert (item.risk, item.role, item.in_digest) == (Risk.HELD_UP, "approver", False)
    assert item.detail == "Our request for 2 cells has not been sent."

    sending.send(request, by=approver)
    assert about(request) == []


def test_a_request_held_by_a_delay_asks_for_the_day_of_receipt(approver, smtp_server, travel):
    request = sent(by=approver)
    arrive(report(request.last_sent(Letter.REQUEST).eml.read(), "delayed"))
    travel(AFTER_THE_FINAL_DAY)
    advance(request.pk)

    assert [each.action for each in about(request, AFTER_THE_FINAL_DAY)] == ["Confirm receipt"]


def test_an_overdue_request_needs_a_person_only_if_silence_can_decide_nothing():
    stuck = under_way(sample("L001-2", technology="NR"))
    mixed = under_way("L001-1", sample("L001-3", technology="NR"))

    (item,) = about(stuck, AFTER_THE_FINAL_DAY)
    assert item.action == "Record a reply or withdraw"
    assert about(stuck, date(2027, 4, 26)) == about(mixed, AFTER_THE_FINAL_DAY) == []


def test_each_of_the_neighbours_requests_shows_its_own_clock_and_pending_cells(approver):
    older = under_way("E001-1", "E001-2", received="2027-02-10")
    newer = under_way("E001-3", "E002-1")
    reply(older, "2027-02-15", Outcome.AGREED, None, by=approver)

    (first,), (second,) = about(older), about(newer)

    assert first.detail == "The neighbour's request is on day 10, and 1 cell awaits our answer."
    assert second.detail == "The neighbour's request is on day 0, and 2 cells await our answer."
    assert (first.due_on, second.due_on) == (date(2027, 3, 27), date(2027, 4, 6))
    assert first.url == older.get_absolute_url()


def test_a_prepared_answer_waits_for_an_approver(officer):
    request, other = under_way("E001-1"), under_way("E001-2")
    answering.prepare(request, {request.cells.get(): Ruling(Outcome.AGREED)}, by=officer)

    assert [each.role for each in about(request)] == ["approver", "officer"]
    assert [each.role for each in about(other)] == ["officer"]


def test_an_answer_whose_decision_is_not_drawn_yet_counts_as_unsent(approver):
    request = under_way("E001-1")
    answering.prepare(request, {request.cells.get(): Ruling(Outcome.AGREED)}, by=approver)
    answering.send(request, by=approver)

    assert [each.action for each in about(request, date(2027, 4, 20))] == ["Get the answer out"]

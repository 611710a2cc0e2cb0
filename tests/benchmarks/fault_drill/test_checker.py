"""A sound record passes, and each way of spoiling it is named."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

import pytest

from benchmarks.fault_drill.checker import OFFICER_EMAIL, OPERATOR_EMAIL, violations
from benchmarks.fault_drill.facts import CaseFile, Death, Entry, Facts, Receipt
from benchmarks.fault_drill.plan import ZONE, Fate, Story
from tests.servers.borderdesk import PARTNER_EMAIL

REFERENCE = "LVA-EST-2025-0001"


def day(number):
    return date(2025, 2, 20) + timedelta(number)


def noon(number):
    return datetime.combine(day(number), time(12), ZONE)


def receipt(number, to, subject, *attachments):
    return Receipt(
        at=noon(number),
        sender="worker-1",
        answer=f"250 {subject}",
        to=to,
        subject=f"{REFERENCE}: {subject}",
        message_id=f"<{subject}>",
        written_on=day(number),
        attachments=frozenset(attachments),
    )


REQUEST = receipt(0, PARTNER_EMAIL, "Coordination request")
REMINDER = receipt(45, PARTNER_EMAIL, "Reminder")
NOTICE = receipt(66, PARTNER_EMAIL, "Notice", "decision")
LETTER = receipt(66, OPERATOR_EMAIL, "Outcome", "letter")
ALERT = receipt(66, OFFICER_EMAIL, "Coordinated tacitly")
TACIT, DECIDED = Entry("request.tacit", day(66)), Entry("request.decided", day(66))


def sending(mail):
    return Entry("mail.sent", mail.written_on, message_id=mail.message_id)


@pytest.fixture
def case():
    """Sent on day 0, reminded on day 45 and tacit on day 66."""
    return CaseFile(
        story=Story(1, Fate.SILENCE, opened_on=day(0), received_on=None, reply_day=0),
        reference=REFERENCE,
        received_on=day(0),
        outcome="tacit",
        outcome_on=day(66),
        entries=[*map(sending, (REQUEST, REMINDER, NOTICE, LETTER)), TACIT, DECIDED],
        decisions=["decision"],
        operator_letters=["letter"],
    )


@pytest.fixture
def facts(case):
    receipts = [REQUEST, REMINDER, NOTICE, LETTER, ALERT]
    calm_days = [day(number) for number in range(1, 73, 3)]
    return Facts([case], receipts, calm_days, recorded_answers={each.answer for each in receipts})


def the_violation(facts):
    [found] = violations(facts)
    return found


def swap(items, old, **changes):
    items[items.index(old)] = replace(old, **changes)


def lose(facts, mail):
    facts.receipts.remove(mail)
    facts.cases[0].entries = [each for each in facts.cases[0].entries if each != sending(mail)]


def repeat(facts, mail, **changes):
    """Puts an earlier copy, of which Borderdesk has no record, before it."""
    facts.receipts.insert(0, replace(mail, **{"answer": "250 unrecorded"} | changes))


def test_a_sound_record_passes(facts):
    assert violations(facts) == []


def test_a_lost_reminder(facts):
    lose(facts, REMINDER)
    assert "the reminder was lost" in the_violation(facts)


@pytest.mark.parametrize(
    ("number", "complaint"), [(44, "not due"), (47, "was lost"), (66, "after the final day")]
)
def test_a_reminder_on_the_wrong_day(facts, number, complaint):
    swap(facts.receipts, REMINDER, at=noon(number))
    assert complaint in violations(facts)[0]


def test_a_reminder_may_wait_for_the_next_calm_day(facts):
    swap(facts.receipts, REMINDER, at=noon(46))
    assert violations(facts) == []


def test_a_reminder_after_the_reply(facts, case):
    case.entries.append(Entry("request.replied", day(44)))
    assert "not due" in the_violation(facts)


def test_an_early_tacit_outcome(facts, case):
    swap(case.entries, TACIT, recorded_on=day(65))
    assert "tacit early" in the_violation(facts)


def test_a_tacit_outcome_over_an_unread_reply_even_if_it_was_put_right(facts, case):
    case.story, case.outcome = replace(case.story, fate=Fate.UNREAD_REPLY), "agreed"
    assert "tacit over an unread reply" in the_violation(facts)


def test_a_tacit_decision_that_a_calm_day_did_not_bring(facts, case):
    swap(case.entries, DECIDED, recorded_on=day(68))
    assert "had not been issued" in the_violation(facts)


def test_a_tacit_outcome_dated_by_the_day_it_was_noticed(facts, case):
    case.outcome_on = day(67)
    assert "wrong outcome" in the_violation(facts)


def test_a_clock_that_did_not_start_with_the_sending(facts, case):
    case.received_on = day(1)
    assert "day 0 is recorded as" in the_violation(facts)


def test_a_decision_never_issued(facts, case):
    case.decisions.clear()
    assert any("none was issued" in each for each in violations(facts))


def test_a_tacit_decision_that_a_timely_letter_did_not_supersede(facts, case):
    case.story, case.outcome = replace(case.story, fate=Fate.SLOW_POST), "agreed"
    case.entries.append(Entry("request.replied", day(68)))
    assert "not superseded" in the_violation(facts)


@pytest.mark.parametrize("mail", [NOTICE, LETTER, ALERT], ids=lambda mail: mail.to)
def test_a_decision_of_which_someone_never_heard(facts, mail):
    lose(facts, mail)
    assert "the decision was lost" in the_violation(facts)
    assert mail.to in the_violation(facts)


def test_a_notice_without_the_decision_attached(facts):
    swap(facts.receipts, NOTICE, attachments=frozenset())
    assert "never reached" in the_violation(facts)


def test_a_doubled_decision(facts, case):
    case.decisions *= 2
    case.entries.append(DECIDED)
    assert "the decision was doubled" in the_violation(facts)


@pytest.mark.parametrize(
    "entry",
    [
        TACIT,
        DECIDED,
        sending(REMINDER),
        Entry("request.held", day(66), "The mailbox is unread"),
        Entry("mail.failed", day(45), "Reminder\n554 No"),
    ],
    ids=lambda entry: entry.kind,
)
def test_a_doubled_event(facts, case, entry):
    if entry not in case.entries:
        case.entries.append(entry)
    assert violations(facts) == []
    case.entries.append(entry)
    assert "an event was doubled" in the_violation(facts)


def test_a_sending_that_the_server_never_saw(facts, case):
    case.entries.append(Entry("mail.sent", day(50), message_id="<imagined>"))
    assert "the server never had it" in the_violation(facts)


def test_a_sending_that_the_timeline_lacks(facts, case):
    case.entries.remove(sending(REMINDER))
    assert "an event was lost" in the_violation(facts)


def test_a_message_may_repeat_if_its_sender_was_killed_before_recording_it(facts):
    repeat(facts, REMINDER, sender="worker-2")
    facts.deaths = [Death("worker-2", noon(45))]
    assert violations(facts) == []


@pytest.mark.parametrize(
    "deaths",
    [[], [Death("worker-3", noon(45))], [Death("worker-2", noon(46))]],
    ids=["nobody was killed", "another worker was", "its sender was, in a later sweep"],
)
def test_any_other_repeat(facts, deaths):
    repeat(facts, REMINDER, sender="worker-2")
    facts.deaths = deaths
    assert "repeated with no kill" in the_violation(facts)


def test_a_repeat_of_what_was_already_on_record(facts):
    repeat(facts, REMINDER, answer=REMINDER.answer)
    facts.deaths = [Death("worker-1", noon(45))]
    assert "repeated with no kill" in the_violation(facts)


def test_a_repeat_under_another_message_id(facts):
    repeat(facts, REMINDER, message_id="<another>")
    assert "under another Message-ID" in the_violation(facts)


def test_two_digests_in_a_day(facts):
    for words in ("1 thing", "2 things"):
        facts.receipts.append(replace(receipt(50, OFFICER_EMAIL, words), subject=words))
    assert "the digest of 2025-04-11" in the_violation(facts)


@pytest.mark.parametrize("findings", ["unsent", "verify_findings", "calm_day_problems"])
def test_whatever_is_left_unsent_unverified_or_failing(facts, findings):
    setattr(facts, findings, ["Something"])
    assert "Something" in the_violation(facts)


@pytest.mark.parametrize("filed", [0, 2])
def test_a_reply_that_was_missed_or_taken_again_when_it_moved(facts, case, filed):
    case.replies_posted, case.replies_filed = 1, filed
    assert "a reply was lost or doubled" in the_violation(facts)


def test_whatever_was_done_while_the_clock_was_wrong(facts):
    facts.done_in_leaps = ["request.tacit"]
    assert "while the clock was wrong" in the_violation(facts)

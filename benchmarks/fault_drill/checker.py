"""Judges a drill. It imports nothing of the product, and counts the days of §3.2 for itself."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from benchmarks.fault_drill.facts import CaseFile, Facts, Receipt
from benchmarks.fault_drill.plan import ANSWERED, ANSWERED_BY_MAIL, INCOMING, Fate
from tests.servers.borderdesk import PARTNER_EMAIL

OPERATOR_EMAIL = "planning@operator.example"
OFFICER_EMAIL = "officer@lva.example"

REMINDER, FINAL_DAY, TACIT = (timedelta(days) for days in (45, 65, 66))
# These are judged by rules of their own.
_MAY_RECUR = {"mail.failed", "mail.retried", "request.held", "request.decided"}


def violations(facts: Facts) -> list[str]:
    found = [f"verify: {each}" for each in facts.verify_findings]
    found += [f"never sent: {each}" for each in facts.unsent]
    found += [f"a sweep failed on a calm day: {each}" for each in facts.calm_day_problems]
    found += [f"while the clock was wrong: {each}" for each in facts.done_in_leaps]
    found += [*_repeats(facts), *_twins(facts)]
    for case in facts.cases:
        found += [f"{case.reference}: {each}" for each in _judge(case, facts)]
    return found


def _judge(case: CaseFile, facts: Facts) -> Iterator[str]:
    mail = [each for each in facts.receipts if case.reference in each.subject]
    # A repeated request starts the clock with its last copy, which favours the neighbour.
    day_0 = case.story.received_on or max(_days_sent(mail, "Coordination request"), default=None)
    if day_0 is None or day_0 != case.received_on:
        yield f"day 0 is recorded as {case.received_on}, but was {day_0}"
        return
    if case.replies_filed != case.replies_posted:
        yield f"a reply was lost or doubled: {case.replies_filed} filed of {case.replies_posted}"
    yield from _reminder(case, day_0, _days_sent(mail, "Reminder"), facts.calm_days)
    yield from _silence(case, day_0, facts.calm_days)
    yield from _outcome(case, day_0)
    yield from _decision(case, mail)
    yield from _doubled_events(case)
    yield from _proof_of_sending(case, mail, facts.recorded_answers)


def _days_sent(mail: list[Receipt], words: str) -> list[date]:
    return [each.at.date() for each in mail if each.to == PARTNER_EMAIL and words in each.subject]


def _reminder(case: CaseFile, day_0: date, sent: list[date], calm: list[date]) -> Iterator[str]:
    first, last = day_0 + REMINDER, day_0 + FINAL_DAY
    answered_on = min(case.days_of("request.replied"), default=date.max)
    for day in sent:
        if day > last:
            yield f"a reminder went after the final day, on {day}"
        elif case.story.fate in INCOMING or not first <= day <= answered_on:
            yield f"a reminder that was not due went on {day}"
    chances = [d for d in calm if max(first, case.story.opened_on) <= d <= last and d < answered_on]
    if chances and case.story.fate not in INCOMING and min(sent, default=date.max) > chances[0]:
        yield f"the reminder was lost: it had not gone by {chances[0]}, a calm day"


def _silence(case: CaseFile, day_0: date, calm: list[date]) -> Iterator[str]:
    for day in case.days_of("request.tacit"):
        if day < day_0 + TACIT:
            yield f"tacit early, on {day}"
        if case.story.fate in ANSWERED_BY_MAIL:
            yield f"tacit over an unread reply, on {day}"
    due_by = min(day for day in calm if day >= max(day_0 + TACIT, case.story.opened_on))
    decided_on = min(case.days_of("request.decided"), default=date.max)
    if case.story.fate not in ANSWERED and decided_on > due_by:
        yield f"the tacit decision had not been issued by {due_by}, a calm day"


def _outcome(case: CaseFile, day_0: date) -> Iterator[str]:
    is_right = (case.outcome, case.outcome_on) == ("tacit", day_0 + TACIT)
    if case.story.fate in ANSWERED:
        is_right = case.outcome == "agreed"
    if not is_right:
        yield f"the wrong outcome stands: {case.outcome} as of {case.outcome_on}"


def _decision(case: CaseFile, mail: list[Receipt]) -> Iterator[str]:
    if not case.decisions:
        yield "the decision was lost: none was issued"
        return
    fate, is_revised = case.story.fate, len(case.decisions) > 1
    if len(case.decisions) > (2 if fate is Fate.SLOW_POST else 1):
        yield f"the decision was doubled: {len(case.decisions)} were issued"
    if fate is Fate.SLOW_POST and min(case.days_of("request.replied"), default=date.min) > max(
        case.days_of("request.decided"), default=date.min
    ):
        yield "the decision was lost: the tacit one was not superseded"
    owed = {}
    if case.outcome == "tacit" or fate in INCOMING or is_revised:
        owed[PARTNER_EMAIL] = case.decisions[-1]
    if fate not in INCOMING:
        owed[OPERATOR_EMAIL] = case.operator_letters[-1] if case.operator_letters else ""
    for address, pdf in owed.items():
        if not any(each.to == address and pdf in each.attachments for each in mail):
            yield f"the decision was lost: it never reached {address}"
    if case.outcome == "tacit" and not any(each.to == OFFICER_EMAIL for each in mail):
        yield f"the decision was lost: {OFFICER_EMAIL} was never told"


def _doubled_events(case: CaseFile) -> Iterator[str]:
    for (kind, _), count in Counter((e.kind, e.message_id) for e in case.entries).items():
        if count > 1 and kind not in _MAY_RECUR:
            yield f"an event was doubled: {kind} stands {count} times"
    if len(case.days_of("request.decided")) != len(case.decisions):
        yield "an event was doubled or lost: request.decided does not match the decisions"
    if any(one == next_one for one, next_one in pairwise(case.texts_of("request.held"))):
        yield "an event was doubled: request.held, twice running for the same reason"
    turns = defaultdict(list)
    for entry in case.entries:
        if entry.kind in ("mail.failed", "mail.retried"):
            turns[entry.text.partition("\n")[0]].append(entry.kind)
    for message, kinds in turns.items():
        if any(one == next_one for one, next_one in pairwise(kinds)):
            yield f"an event was doubled: failures and retries do not alternate. {message}"


def _proof_of_sending(case: CaseFile, mail: list[Receipt], recorded: set[str]) -> Iterator[str]:
    on_timeline = {each.message_id for each in case.entries if each.kind == "mail.sent"}
    for message_id in on_timeline - {each.message_id for each in mail}:
        yield f"recorded as sent, but the server never had it: {message_id}"
    for each in mail:
        is_owed = each.to != OFFICER_EMAIL and each.answer in recorded
        if is_owed and each.message_id not in on_timeline:
            yield f"an event was lost: the timeline lacks the sending of {each.subject}"


def _repeats(facts: Facts) -> Iterator[str]:
    """Each copy but the last needs a sender that died in that sweep, before recording it."""
    copies = defaultdict(list)
    for receipt in facts.receipts:
        copies[receipt.message_id].append(receipt)
    for *earlier, _last in copies.values():
        for each in earlier:
            died = any(
                d.worker == each.sender and d.sweep_began_at <= each.at for d in facts.deaths
            )
            if not died or each.answer in facts.recorded_answers:
                yield f"repeated with no kill between acceptance and record: {each.subject}"


def _twins(facts: Facts) -> Iterator[str]:
    """A request's letters differ in subject or address. The digest is owed once a day."""
    references = tuple(case.reference for case in facts.cases)
    ids = defaultdict(set)
    for each in facts.receipts:
        is_on_a_case = each.subject.startswith(references)
        letter = each.subject if is_on_a_case else f"the digest of {each.written_on}"
        ids[each.to, letter].add(each.message_id)
    for (to, letter), distinct in ids.items():
        if len(distinct) > 1:
            yield f"repeated under another Message-ID: {letter}, to {to}"

"""Runs the plan, day by day, and gathers the facts."""

import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from io import StringIO

import time_machine
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from benchmarks.fault_drill.crew import Crew
from benchmarks.fault_drill.facts import CaseFile, Entry, Facts
from benchmarks.fault_drill.faults import Faults
from benchmarks.fault_drill.people import People
from benchmarks.fault_drill.plan import DAYS, FIRST_DAY, ZONE, Day, Fault, Plan, Story
from benchmarks.fault_drill.worker import Order
from benchmarks.installation import Installation, set_up_office
from coordination.models.decisions import OperatorLetter
from coordination.models.events import Event
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import Bookmark
from coordination.models.outbox import DeliveryAttempt
from coordination.models.requests import Request
from coordination.services import outbox

CALM_DAYS_AT_THE_END = 3
MOST_FURTHER_ROUNDS = 10


def run(plan: Plan, servers: Installation) -> Facts:
    facts = Facts(cases=[], receipts=servers.smtp.receipts, calm_days=[])
    ending = [Day(FIRST_DAY + timedelta(DAYS + each)) for each in range(CALM_DAYS_AT_THE_END)]
    with time_machine.travel(_moment(FIRST_DAY, "00:00")) as clock:
        set_up_office()
        people = People(plan.stories, servers.imap, facts.tally)
        with closing(Crew(facts.tally)) as crew:
            faults = Faults(plan, servers, crew, facts.tally)
            director = Director(clock, people, crew, faults, facts, plan.has_plain_pdfs)
            for day in (*plan.days, *ending):
                print(f"{day.on}: {len(facts.receipts)} messages so far", file=sys.stderr)
                problems = director.live(day)
                if day.is_calm:
                    facts.calm_days.append(day.on)
                    facts.calm_day_problems += problems
        facts.deaths = crew.deaths
        _read_the_record(facts, people)
    return facts


@dataclass
class Director:
    clock: time_machine.Traveller
    people: People
    crew: Crew
    faults: Faults
    facts: Facts
    has_plain_pdfs: bool
    _usual_s: float = 1.0

    def live(self, day: Day) -> list[str]:
        """Sweeps just after midnight and late in the evening. Returns the problems they met."""
        with self.faults.of_the_mail(day):
            self.clock.move_to(_moment(day.on, "00:05"))
            self.people.open_requests(day.on)
            self.people.post_replies(day.on)
            problems = self._sweep(day.blows[0])
            if day.leap:
                self._leap_and_return(day.leap)
            self.clock.move_to(_moment(day.on, "22:30"))
            self.people.retry_failed_mail()
            if day.is_calm:
                self.people.clear_stand_ins()
            problems += self._sweep(day.blows[1], partial(self.people.record_answers, day.on))
            # A worker leaves a backlog to the next minute's sweep, which the drill otherwise skips.
            for _ in range(MOST_FURTHER_ROUNDS if day.is_calm else 0):
                if _has_backlog(since=_moment(day.on, "22:30")):
                    problems += self._sweep(())
            return problems

    def _leap_and_return(self, leap: timedelta) -> None:
        receipts, last = len(self.facts.receipts), Event.objects.last().number
        problems = self._sweep((), leap=leap)
        done = [each.subject for each in self.facts.receipts[receipts:]]
        done += Event.objects.filter(number__gt=last).values_list("kind", flat=True)
        if not any(each.startswith("clock:") for each in problems):
            done.append(f"no sweep reported a leap of {leap.days} days")
        self.facts.done_in_leaps += done
        self.facts.tally[Fault.CLOCK] += 1
        self._sweep(())

    def _sweep(
        self,
        blows: Sequence[Fault],
        beside: Callable[[], None] | None = None,
        leap: timedelta = timedelta(),
    ) -> list[str]:
        self.crew.muster()
        origin, patience_s = time.time() - time.monotonic(), self.faults.patience_with_imap_s()
        began = time.monotonic()
        with self.faults.during_sweeps(blows, within_s=self._usual_s):
            self.crew.begin_sweeps(Order(origin, leap, patience_s, self.has_plain_pdfs))
            if beside:
                beside()
            problems = self.crew.await_sweeps()
            if not (blows or leap or self.faults.servers.imap.is_talkative):
                self._usual_s = (self._usual_s + time.monotonic() - began) / 2
        connection.close()  # The database may have restarted.
        return problems


def _has_backlog(since: float) -> bool:
    read_at = Heartbeat.last(Heartbeat.MAILBOX)
    return (
        read_at is None
        or read_at.timestamp() < since
        or Bookmark.objects.filter(has_caught_up=False).exists()
        or Request.objects.exclude(decision_owed_for=None).exists()
        or outbox.unsent().filter(attempts=None, next_attempt_at__lte=timezone.now()).exists()
    )


def _moment(day: date, hour: str) -> float:
    return datetime.fromisoformat(f"{day}T{hour}").replace(tzinfo=ZONE).timestamp()


def _read_the_record(facts: Facts, people: People) -> None:
    facts.cases = [
        _case_file(Request.objects.get(pk=pk), story, has_reply=pk in people.replied_to)
        for pk, story in people.opened.items()
    ]
    accepted = DeliveryAttempt.objects.filter(accepted=True)
    facts.recorded_answers = set(accepted.values_list("answer", flat=True))
    facts.unsent = [mail.subject for mail in outbox.unsent()]
    output = StringIO()
    try:
        call_command("verify", stdout=output)
    except CommandError as error:
        facts.verify_findings = [*output.getvalue().splitlines(), str(error)]


def _entry(event: Event) -> Entry:
    recorded_on = event.recorded_at.astimezone(ZONE).date()
    return Entry(event.kind, recorded_on, event.text, event.data.get("message_id", ""))


def _case_file(request: Request, story: Story, *, has_reply: bool) -> CaseFile:
    cell = request.cells.get()
    letters = OperatorLetter.objects.filter(decision__request=request).order_by("pk")
    return CaseFile(
        story=story,
        reference=request.reference,
        received_on=request.received_on,
        outcome=cell.outcome,
        outcome_on=cell.outcome_on,
        entries=[_entry(event) for event in request.events.all()],
        decisions=list(request.decisions.values_list("file__sha256", flat=True)),
        operator_letters=list(letters.values_list("file__sha256", flat=True)),
        replies_posted=int(has_reply),
        replies_filed=request.filings.count(),
    )

"""Runs the plan, day by day, and gathers the facts."""

import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import date, datetime, timedelta
from functools import partial
from io import StringIO

import time_machine
from django.core.management import CommandError, call_command
from django.db import connection

from benchmarks.fault_drill.crew import Crew
from benchmarks.fault_drill.facts import CaseFile, Entry, Facts
from benchmarks.fault_drill.faults import Faults
from benchmarks.fault_drill.people import People
from benchmarks.fault_drill.plan import DAYS, FIRST_DAY, ZONE, Day, Fault, Plan, Story
from benchmarks.installation import Installation, set_up_office
from coordination.models.decisions import OperatorLetter
from coordination.models.events import Event
from coordination.models.outbox import DeliveryAttempt
from coordination.models.requests import Request
from coordination.services import outbox

CALM_DAYS_AT_THE_END = 3


def run(plan: Plan, servers: Installation) -> Facts:
    facts = Facts(cases=[], receipts=servers.smtp.receipts, calm_days=[])
    ending = [Day(FIRST_DAY + timedelta(DAYS + each)) for each in range(CALM_DAYS_AT_THE_END)]
    with time_machine.travel(_moment(FIRST_DAY, "00:00")) as clock:
        set_up_office()
        people = People(plan.stories, servers.imap, facts.tally)
        with closing(Crew(facts.tally)) as crew:
            director = Director(clock, people, crew, Faults(plan, servers, crew, facts.tally))
            for day in (*plan.days, *ending):
                print(f"{day.on}: {len(facts.receipts)} messages so far", file=sys.stderr)
                problems = director.live(day)
                if day.is_calm:
                    facts.calm_days.append(day.on)
                    facts.calm_day_problems += problems
        facts.deaths = crew.deaths
        _read_the_record(facts, people.opened)
    return facts


class Director:
    def __init__(
        self, clock: time_machine.Traveller, people: People, crew: Crew, faults: Faults
    ) -> None:
        self.clock, self.people, self.crew, self.faults = clock, people, crew, faults
        self._usual_s = 1.0

    def live(self, day: Day) -> list[str]:
        """Sweeps just after midnight and late in the evening. Returns the problems they met."""
        with self.faults.of_the_mail(day):
            self.clock.move_to(_moment(day.on, "00:05"))
            self.people.open_requests(day.on)
            self.people.post_replies(day.on)
            problems = self._sweep(day.blows[0])
            self.clock.move_to(_moment(day.on, "22:30"))
            self.people.retry_failed_mail()
            return problems + self._sweep(day.blows[1], partial(self.people.record_answers, day.on))

    def _sweep(self, blows: Sequence[Fault], beside: Callable[[], None] | None = None) -> list[str]:
        self.crew.muster()
        began = time.monotonic()
        with self.faults.during_sweeps(blows, within_s=self._usual_s):
            self.crew.begin_sweeps()
            if beside:
                beside()
            problems = self.crew.await_sweeps()
            if not blows:
                self._usual_s = (self._usual_s + time.monotonic() - began) / 2
        connection.close()  # The database may have restarted.
        return problems


def _moment(day: date, hour: str) -> float:
    return datetime.fromisoformat(f"{day}T{hour}").replace(tzinfo=ZONE).timestamp()


def _read_the_record(facts: Facts, stories: dict[int, Story]) -> None:
    facts.cases = [_case_file(Request.objects.get(pk=pk), story) for pk, story in stories.items()]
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


def _case_file(request: Request, story: Story) -> CaseFile:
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
    )

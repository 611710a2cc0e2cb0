"""The things that can contradict the clock. docs/deadlines.md says what each can tell."""

from datetime import datetime, timedelta
from itertools import pairwise

from django.db import connection
from django.db.models import Subquery
from django.utils import timezone

from coordination.models.events import Event
from coordination.models.heartbeats import LEEWAY, Heartbeat
from coordination.models.office import Office
from coordination.models.requests import Request
from coordination.models.timekeeping import Boot, ClockDoubt, Witness
from coordination.services.timekeeping import machine

# A stop of any ordinary length must catch up by itself; a clock in the wrong year must not.
LONGEST_STOP = timedelta(days=300)


def contradiction() -> ClockDoubt | None:
    """Not yet saved. The first question after a start of the machine notes when that was."""
    boot, booted_at = machine.boot_id(), machine.booted_at()
    known = Boot.objects.filter(pk=boot).first()
    if known and booted_at and abs(booted_at - known.booted_at) > LEEWAY:
        return doubt_of(Witness.UPTIME, booted_at - known.booted_at)
    if found := _by_the_database() or _by_the_record():
        return found
    # Only now: a clock that started wrong must be free to be put right.
    if boot and booted_at and not (known and abs(booted_at - known.booted_at) < LEEWAY / 10):
        Boot.objects.update_or_create(pk=boot, defaults={"booted_at": booted_at})
    return None


def has_passed(doubt: ClockDoubt) -> bool:
    now = timezone.now()
    if doubt.witness in (Witness.LONG_GAP, Witness.LATER_EVENT):
        return -LEEWAY <= now - doubt.expected_at <= LONGEST_STOP
    if doubt.boot != machine.boot_id():
        return False  # Another machine's clock, or this one's before a restart: nobody can tell.
    if doubt.witness == Witness.DATABASE:
        return _by_the_database() is None
    return abs(now - doubt.expected_at - (machine.uptime() - doubt.uptime)) <= LEEWAY


def doubt_of(witness: Witness, leap: timedelta) -> ClockDoubt:
    now = timezone.now()
    return ClockDoubt(
        witness=witness,
        shown_at=now,
        expected_at=now - leap,
        boot=machine.boot_id(),
        uptime=machine.uptime(),
    )


def unless_confirmed(doubt: ClockDoubt) -> ClockDoubt | None:
    """For a witness that goes on saying the same after an administrator has overruled it."""
    last = ClockDoubt.objects.filter(state=ClockDoubt.State.CONFIRMED, witness=doubt.witness).last()
    return None if last and abs(last.leap - doubt.leap) <= LEEWAY else doubt


def _by_the_database() -> ClockDoubt | None:
    """SQLite has no clock of its own."""
    if connection.vendor != "postgresql" or not (booted_at := machine.booted_at()):
        return None
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        theirs: datetime = cursor.fetchone()[0]
    leap = booted_at + machine.uptime() - theirs
    return unless_confirmed(doubt_of(Witness.DATABASE, leap)) if abs(leap) > LEEWAY else None


def _by_the_record() -> ClockDoubt | None:
    swept = Subquery(Heartbeat.objects.filter(job=Heartbeat.SWEEP).values("finished_at"))
    newest = Event.objects.values_list("recorded_at", swept).last()
    if newest is None:
        return None
    (recorded_at, swept_at), now = newest, timezone.now()
    if stopped_at := _start_of_long_gap(swept_at or recorded_at, now):
        is_at_stake = Request.objects.filter(next_due_on__lte=Office.current().today()).exists()
        return doubt_of(Witness.LONG_GAP, now - stopped_at) if is_at_stake else None
    if swept_at and min(recorded_at, swept_at) > now + LEEWAY:
        office = Office.current()
        if office.date_of(recorded_at) > office.today():
            return doubt_of(Witness.LATER_EVENT, now - recorded_at)
    return None


def _start_of_long_gap(swept_at: datetime, now: datetime) -> datetime | None:
    """Looks at every gap since the last sweep: an act after a leap bears the same wrong date."""
    if now - swept_at <= LONGEST_STOP:
        return None
    # The end of a doubt vouches for its date. The last sweep may have run under a clock far behind.
    ends = Event.objects.filter(kind__startswith="clock.", recorded_at__lte=now)
    since = max([swept_at, *ends.values_list("recorded_at", flat=True)])
    acts = Event.objects.filter(recorded_at__range=(since, now)).order_by("recorded_at")
    moments = [since, *acts.values_list("recorded_at", flat=True), now]
    return next((start for start, end in pairwise(moments) if end - start > LONGEST_STOP), None)

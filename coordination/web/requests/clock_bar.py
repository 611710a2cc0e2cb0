"""Where a clock's days fall along its bar, in per cent."""

from dataclasses import dataclass
from datetime import date

from coordination.rules.clock import Clock


@dataclass(frozen=True)
class Mark:
    day: int
    on: date
    percent: float


@dataclass(frozen=True)
class ClockBar:
    start: Mark
    reply_due: Mark
    final: Mark
    # Today, or the day on which the request closed.
    now: Mark

    @classmethod
    def of(cls, clock: Clock, now: date) -> "ClockBar":
        final_day = clock.final_day or clock.earliest_final_day

        def mark(on: date) -> Mark:
            share = clock.number_of(on) / clock.number_of(final_day)
            return Mark(clock.number_of(on), on, round(100 * min(max(share, 0), 1), 1))

        return cls(mark(clock.received_on), mark(clock.reply_due_on), mark(final_day), mark(now))

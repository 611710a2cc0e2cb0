from dataclasses import replace
from datetime import date

import pytest

from coordination.rules.arrangement import Periods
from coordination.rules.clock import Clock

CLOCK = Clock(Periods(reply_days=45, reminder_days=20), date(2027, 2, 20))
STRICT = replace(CLOCK, periods=Periods(reply_days=45, reminder_days=20, strict_reminder=True))


def test_the_dates_of_a_request_received_on_20_february():
    assert (CLOCK.reply_due_on, CLOCK.final_day, CLOCK.tacit_on) == (
        date(2027, 4, 6),
        date(2027, 4, 26),
        date(2027, 4, 27),
    )


@pytest.mark.parametrize(
    ("day", "reminder_due", "run_out"),
    [(44, False, False), (45, True, False), (65, True, False), (66, False, True)],
)
def test_the_edges_of_the_period(day, reminder_due, run_out):
    on = CLOCK.day(day)
    assert (CLOCK.reminder_is_due(on), CLOCK.has_run_out(on)) == (reminder_due, run_out)


def test_by_default_a_late_reminder_moves_nothing():
    late = replace(CLOCK, reminder_sent_on=CLOCK.day(60))
    assert (late.final_day, late.reminder_was_late) == (CLOCK.day(65), True)


@pytest.mark.parametrize(("reminded", "final"), [(30, 65), (45, 65), (46, 66), (100, 120)])
def test_the_strict_reading_takes_the_later_of_the_two_days(reminded, final):
    assert replace(STRICT, reminder_sent_on=CLOCK.day(reminded)).final_day == CLOCK.day(final)


def test_the_strict_reading_never_runs_out_without_a_reminder():
    assert not STRICT.has_run_out(CLOCK.day(1000))
    assert STRICT.reminder_is_due(CLOCK.day(1000))


@pytest.mark.parametrize("clock", [CLOCK, STRICT])
def test_the_asked_office_is_warned_against_day_65_in_either_reading(clock):
    warned = [day for day in range(66) if clock.calls_for_warning(clock.day(day))]
    assert warned == [30, 40, 45, *range(58, 66)]

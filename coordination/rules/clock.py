"""Computes a request's deadlines (§3.2), in calendar days: weekends and holidays move nothing."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from coordination.rules.arrangement import Periods
from coordination.rules.text import gettext as _


@dataclass(frozen=True)
class Clock:
    periods: Periods
    received_on: date
    reminder_sent_on: date | None = None
    extended_to: date | None = None

    def day(self, number: int) -> date:
        return self.received_on + timedelta(days=number)

    def number_of(self, day: date) -> int:
        return (day - self.received_on).days

    @property
    def reply_due_on(self) -> date:
        return self.day(self.periods.reply_days)

    @property
    def answer_due_on(self) -> date:
        """What the asked office counts down to: day 45 (§3.2), or the agreed extension."""
        return max(self.reply_due_on, self.extended_to or date.min)

    @cached_property
    def earliest_final_day(self) -> date:
        """Day 65, or the agreed extension: what the asked office must plan for, in any reading."""
        return max(self.day(self.periods.total_days), self.extended_to or date.min)

    @property
    def final_day(self) -> date | None:
        """The last day on which a reply counts. The strict reading has none until a reminder."""
        if not self.periods.strict_reminder:
            return self.earliest_final_day
        if self.reminder_sent_on is None:
            return None
        after_reminder = self.reminder_sent_on + timedelta(days=self.periods.reminder_days)
        return max(self.earliest_final_day, after_reminder)

    @property
    def tacit_on(self) -> date | None:
        return self.final_day and self.final_day + timedelta(days=1)

    @property
    def reminder_was_late(self) -> bool:
        return self.reminder_sent_on is not None and self.reminder_sent_on > self.reply_due_on

    @property
    def reminder_was_early(self) -> bool:
        return self.reminder_sent_on is not None and self.reminder_sent_on < self.reply_due_on

    def has_run_out(self, on: date) -> bool:
        return self.final_day is not None and on > self.final_day

    def reminder_is_due(self, on: date) -> bool:
        return (
            self.reminder_sent_on is None and on >= self.reply_due_on and not self.has_run_out(on)
        )

    @cached_property
    def warning_days(self) -> list[date]:
        """When the asked office warns its staff: days 30, 40 and 45 of a 45-day period."""
        return [self.reply_due_on - timedelta(days=ahead) for ahead in (15, 5, 0)]

    def is_nearly_over(self, on: date) -> bool:
        """From day 58 of 65. The asked office cannot count on the strict reading."""
        return on >= self.earliest_final_day - timedelta(days=7)

    def calls_for_warning(self, on: date) -> bool:
        return on in self.warning_days or self.is_nearly_over(on)

    def explain_reply_due(self) -> str:
        return _("%(days)d days after receipt on %(date)s") % {
            "days": self.periods.reply_days,
            "date": self.received_on,
        }

    def explain_final_day(self) -> str:
        figures = {
            "total": self.periods.total_days,
            "days": self.periods.reminder_days,
            "received": self.received_on,
            "reminded": self.reminder_sent_on,
        }
        if self.final_day is None:
            return _("Under the strict reading, %(days)d days after a reminder") % figures
        if self.final_day == self.day(self.periods.total_days):
            return _("%(total)d days after receipt on %(received)s") % figures
        if self.final_day == self.extended_to:
            return _("The extension that both offices agreed")
        return _("%(days)d days after the reminder of %(reminded)s") % figures

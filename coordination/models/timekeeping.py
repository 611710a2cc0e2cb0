"""What is remembered in order to tell that the server's clock has leapt."""

from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

# A leap of up to this much lapses once it has stood for as long.
SMALL_LEAP = timedelta(hours=1)
# Mail is dated by the clock as it stands. A reminder dated too early could shorten the neighbour's
# time, and one far ahead would be taken for too late to send.
NEAR_BEHIND, NEAR_AHEAD = timedelta(days=1), timedelta(days=14)


class Boot(models.Model):
    """When a machine started, by its own clock. That moment moves only if the clock is set."""

    id = models.CharField(max_length=64, primary_key=True)
    booted_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.id


class Witness(models.TextChoices):
    """What contradicts the clock."""

    UPTIME = "uptime", _("The server's clock leapt while the server was running.")
    DATABASE = "database", _("The server's clock disagrees with the database's.")
    LONG_GAP = "long_gap", _("By the server's clock, nothing has run for most of a year or more.")
    LATER_EVENT = "later_event", _("The server's clock is behind the newest entry in the record.")


class ClockDoubt(models.Model):
    """A spell in which the date cannot be trusted. It ends by itself, or by a confirmation."""

    class State(models.TextChoices):
        STANDING = "standing"
        PASSED = "passed"
        CONFIRMED = "confirmed"

    state = models.CharField(max_length=10, choices=State, default=State.STANDING)
    witness = models.CharField(max_length=20, choices=Witness)
    # What the clock showed, and what the witness would have had it show.
    shown_at = models.DateTimeField()
    expected_at = models.DateTimeField()
    # The machine that noticed, and how long it had been running.
    boot = models.CharField(max_length=64)
    uptime = models.DurationField()
    is_reported = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_doubt_stands", fields=["state"], condition=models.Q(state="standing")
            )
        ]

    def __str__(self) -> str:
        figures = {"shown": _in_utc(self.shown_at), "expected": _in_utc(self.expected_at)}
        if self.witness in (Witness.UPTIME, Witness.DATABASE):
            detail = _("It showed %(shown)s instead of %(expected)s.")
        else:
            detail = _("It showed %(shown)s, and the last work is dated %(expected)s.")
        return f"{self.get_witness_display()} {detail % figures}"

    @property
    def leap(self) -> timedelta:
        return self.shown_at - self.expected_at

    @property
    def is_near(self) -> bool:
        """Whether two running clocks differ by so little that mail can be dated by either."""
        is_measured = self.witness in (Witness.UPTIME, Witness.DATABASE)
        return is_measured and -NEAR_BEHIND <= self.leap <= NEAR_AHEAD

    @property
    def is_small(self) -> bool:
        return self.is_near and abs(self.leap) <= SMALL_LEAP

    @property
    def lets_reminders_go(self) -> bool:
        """Those that are due by the earlier of the two times are due whichever is true."""
        return self.is_near or self.witness == Witness.LATER_EVENT

    def bounds(self) -> list[datetime]:
        """The earlier and the later of the two times that it may be."""
        now = timezone.now()
        return sorted([now, now - self.leap if self.is_near else self.expected_at])


def _in_utc(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"

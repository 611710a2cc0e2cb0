"""On which days an operator arrangement is valid (§4.1). Always derived, never stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from coordination.rules.bands import Band
from coordination.rules.consents import Answer, Stance, all_consent, stance_of
from coordination.rules.rights import Holding, covered, held_on
from coordination.rules.text import gettext as _

DAY = timedelta(days=1)
WARNING_DAYS = (90, 30)


class Standing(StrEnum):
    PROPOSED = "proposed"
    REFUSED = "refused"
    WITHOUT_RIGHTS = "held"
    UPCOMING = "pending"
    VALID = "valid"
    LAPSED = "lapsed"
    ENDED = "ended"

    @property
    def label(self) -> str:
        return {
            Standing.PROPOSED: _("Awaiting consent"),
            Standing.REFUSED: _("Refused"),
            Standing.WITHOUT_RIGHTS: _("Exclusive rights lacking"),
            Standing.UPCOMING: _("Not yet valid"),
            Standing.VALID: _("Valid"),
            Standing.LAPSED: _("Lapsed"),
            Standing.ENDED: _("Ended"),
        }[self]


@dataclass(frozen=True, slots=True)
class Share:
    """The frequencies with which one operator takes part, and all of that operator's rights."""

    operator: str
    band: Band
    holdings: Sequence[Holding]

    def is_held_on(self, day: date) -> bool:
        return covered(self.band, held_on((each for each in self.holdings if each.exclusive), day))


@dataclass(frozen=True, slots=True)
class Span:
    first_day: date
    # None where no end is in sight.
    last_day: date | None

    def __contains__(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)

    @property
    def lapses_on(self) -> date | None:
        """The first day on which it is no longer valid."""
        return self.last_day and self.last_day + DAY


@dataclass(frozen=True)
class Conditions:
    """All that validity rests on."""

    first_day: date
    last_day: date
    countries: tuple[str, str]
    answers: Sequence[Answer]
    shares: Sequence[Share]

    def span(self) -> Span | None:
        """From the first day on which every condition holds, until one first fails.

        It is valid only "as long as" the rights are held, so a lapse is final: a right that
        returns after a gap does not revive it, whereas a renewal without a gap is no break.
        """
        first_day = None
        for day in self._turning_days():
            if self._hold_on(day):
                first_day = first_day or day
            elif first_day:
                return Span(first_day, day - DAY)
        return Span(first_day, None) if first_day else None

    def standing_on(self, day: date) -> Standing:
        span = self.span()
        if span is None:
            return self._standing_if_never_valid(day)
        if day in span:
            return Standing.VALID
        if day < span.first_day:
            return Standing.UPCOMING
        return Standing.ENDED if span.last_day == self.last_day else Standing.LAPSED

    def coming_lapse(self, today: date) -> date | None:
        """The day of the lapse, once it is near enough to warn of."""
        span = self.span()
        lapses_on = span.lapses_on if span else None
        return lapses_on if lapses_on and warning_due(today, lapses_on) else None

    def explained(self, today: date) -> list[str]:
        """When it is valid and why no longer, or what stands in the way, in sentences."""
        span = self.span()
        if span is None:
            if self.last_day < self.first_day:
                return [_("It ended before its first day, and was never valid.")]
            return [_("It is not valid."), *self.obstacles_on(max(today, self.first_day))]
        days = {"first": span.first_day, "last": span.last_day, "lapse": span.lapses_on}
        if span.lapses_on is None:
            return [_("It is valid from %(first)s, with no end in sight.") % days]
        if span.lapses_on <= today:
            period = _("It was valid from %(first)s to %(last)s, and lapsed on %(lapse)s.")
        else:
            period = _("It is valid from %(first)s to %(last)s, and will lapse on %(lapse)s.")
        return [period % days, *self.obstacles_on(span.lapses_on)]

    def obstacles_on(self, day: date) -> list[str]:
        """Each condition that fails on `day`, in words."""
        if day > self.last_day:
            return [_("Its term ends with %(date)s.") % {"date": self.last_day}]
        wording = {
            Stance.WAITING: _("The administration of %(country)s has not consented."),
            Stance.REFUSED: _("The administration of %(country)s has refused its consent."),
        }
        stances = {each: stance_of(self.answers, each, day) for each in self.countries}
        return [
            wording[stance] % {"country": country}
            for country, stance in stances.items()
            if stance in wording
        ] + self._rights_lacking_on(day)

    def _rights_lacking_on(self, day: date) -> list[str]:
        return [
            _("%(operator)s holds no exclusive right to all of %(band)s on %(date)s.")
            % {"operator": share.operator, "band": share.band, "date": day}
            for share in self.shares
            if not share.is_held_on(day)
        ]

    def _hold_on(self, day: date) -> bool:
        return (
            self.first_day <= day <= self.last_day
            and all_consent(self.answers, self.countries, day)
            and all(share.is_held_on(day) for share in self.shares)
        )

    def _turning_days(self) -> list[date]:
        """Between two of these days, no condition changes."""
        periods: list[Conditions | Holding] = [self]
        periods += [each for share in self.shares for each in share.holdings]
        days = {each.decided_on for each in self.answers}
        for period in periods:
            days.add(period.first_day)
            if period.last_day < date.max:
                days.add(period.last_day + DAY)
        return sorted(days)

    def _standing_if_never_valid(self, day: date) -> Standing:
        stances = {stance_of(self.answers, each) for each in self.countries}
        if Stance.REFUSED in stances:
            return Standing.REFUSED
        if day > self.last_day or self.last_day < self.first_day:
            return Standing.ENDED
        return Standing.PROPOSED if Stance.WAITING in stances else Standing.WITHOUT_RIGHTS


def warning_due(today: date, lapses_on: date) -> int | None:
    """The warning whose time it is. One that was missed is owed until the next takes over."""
    days_left = (lapses_on - today).days
    return min((days for days in WARNING_DAYS if 0 < days_left <= days), default=None)

"""How an arrangement is revised or ended (§5), and how it lives beside others."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from coordination.rules.arrangement import Arrangement
from coordination.rules.text import gettext as _
from coordination.rules.wording import rule_in_words


class Measure(StrEnum):
    REVISION = "revision"
    MUTUAL_CANCELLATION = "mutual_cancellation"
    NOTICE = "notice"

    @property
    def label(self) -> str:
        return {
            Measure.REVISION: _("Revision"),
            Measure.MUTUAL_CANCELLATION: _("Cancellation by both offices"),
            Measure.NOTICE: _("Notice of cancellation"),
        }[self]


class Progress(StrEnum):
    PROPOSED = "proposed"
    SETTLED = "settled"
    IN_EFFECT = "in_effect"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"

    @property
    def label(self) -> str:
        return {
            Progress.PROPOSED: _("Proposed"),
            Progress.SETTLED: _("Awaiting its date"),
            Progress.IN_EFFECT: _("In effect"),
            Progress.REFUSED: _("Refused"),
            Progress.WITHDRAWN: _("Withdrawn"),
            Progress.LAPSED: _("Overtaken"),
        }[self]


class Life(StrEnum):
    """Where a version stands on some day."""

    COMING = "settled"
    IN_FORCE = "in_force"
    ENDED = "ended"
    VOID = "void"

    @property
    def label(self) -> str:
        return {
            Life.COMING: _("Awaiting its date"),
            Life.IN_FORCE: _("In force"),
            Life.ENDED: _("Ended"),
            Life.VOID: _("Never in force"),
        }[self]


def life_on(day: date, first_day: date, last_day: date | None) -> Life:
    if last_day and last_day < first_day:
        return Life.VOID
    if day < first_day:
        return Life.COMING
    return Life.ENDED if last_day and last_day < day else Life.IN_FORCE


def earliest_end(notified_on: date, months: int) -> date:
    """§5.2: the same day of the month, so many months on; in a shorter month, its last day."""
    year, month = divmod(notified_on.year * 12 + notified_on.month - 1 + months, 12)
    return date(year, month + 1, min(notified_on.day, calendar.monthrange(year, month + 1)[1]))


def shared_technologies(one: Arrangement, other: Arrangement) -> list[str]:
    """Those for which a cell could fall under both, toward the same neighbour."""
    if set(one.countries) != set(other.countries):
        return []
    if not one.transmit_band_mhz.overlaps(other.transmit_band_mhz):
        return []
    return [each for each in one.technologies if each in other.technologies]


@dataclass(frozen=True, slots=True)
class Change:
    term: str
    before: str
    after: str


def changes_between(before: Arrangement, after: Arrangement) -> list[Change]:
    old, new = dict(_every_term(before)), dict(_every_term(after))
    return [
        Change(term, old.get(term, "—"), new.get(term, "—"))
        for term in old | new
        if old.get(term) != new.get(term)
    ]


def describe(terms: Arrangement) -> dict[str, str]:
    """The bands, levels and periods in words."""
    periods, rule = terms.periods, terms.measurements
    strict = _("Strict: the last period runs from a delivered reminder")
    plain = _("The total period stands, with or without a reminder")
    return {
        _("Base stations transmit"): str(terms.transmit_band_mhz),
        _("Base stations receive"): str(terms.receive_band_mhz or _("In the same band (TDD)")),
        _("Technologies"): ", ".join(sorted(terms.technologies)),
        **dict(_limits(terms)),
        _("Receiver height"): f"{terms.reception.height_m:.10g} m",
        _("Share of time"): f"{terms.reception.time_percent:.10g} %",
        _("Share of locations"): f"{terms.reception.location_percent:.10g} %",
        _("Days for a reply"): str(periods.reply_days),
        _("Days after the reminder"): str(periods.reminder_days),
        _("Reading of the reminder"): strict if periods.strict_reminder else plain,
        _("Months of notice"): str(periods.cancellation_notice_months),
        _("Height of measurements"): f"{rule.height_m:.10g} m",
        _("Least number of measuring points"): str(rule.least_points),
        _("Least span along the border"): f"{rule.least_span_m:.10g} m",
    }


def _limits(terms: Arrangement) -> Iterator[tuple[str, str]]:
    """As the text states them."""
    if levels := terms.levels:
        yield _("Level at the border"), f"{levels.border_dbuv_m:.10g} dB(µV/m)"
        yield _("Level at the inner line"), f"{levels.inner_dbuv_m:.10g} dB(µV/m)"
        yield _("Level at the border for any code"), f"{levels.all_codes_dbuv_m:.10g} dB(µV/m)"
        yield _("Distance of the inner line"), f"{levels.inner_line_km:.10g} km"
        yield _("Reference bandwidth"), f"{levels.reference_bandwidth_mhz:.10g} MHz"
    for number, rule in enumerate(terms.rules, 1):
        cited = f" ({rule.clause})" if rule.clause else ""
        yield _("Rule %(number)d") % {"number": number}, rule_in_words(rule) + cited
    if ban := terms.other_codes:
        yield (
            _("Other codes are forbidden above"),
            _("%(level).10g dB(µV/m) at the border, per %(width).10g MHz")
            % {"level": ban.forbidden_above_dbuv_m, "width": ban.reference_bandwidth_mhz},
        )
    for party in sorted(terms.parties, key=lambda party: party.country):
        if bands := sorted(terms.preferential_bands(party.country)):
            name = _("Preferential blocks of %(country)s") % {"country": party.label}
            yield name, ", ".join(map(str, bands))


def _every_term(terms: Arrangement) -> Iterator[tuple[str, str]]:
    yield from {
        _("Title"): terms.title,
        _("Short title"): terms.short_title,
        _("Signed"): terms.signed_on.isoformat(),
        _("Parties"): "; ".join(
            sorted(f"{each.administration} ({each.country_name})" for each in terms.parties)
        ),
    }.items()
    yield from describe(terms).items()
    code_sets: dict[str, list[str]] = {}
    for each in sorted(terms.code_sets, key=lambda each: each.first):
        name = _("%(technology)s set %(name)s") % {"technology": each.technology, "name": each.name}
        code_sets.setdefault(name, []).append(f"{each.first}–{each.last}, {each.country}")
    yield from ((name, "; ".join(runs)) for name, runs in code_sets.items())
    for name, clause in terms.clauses:
        yield _("Clause number (%(name)s)") % {"name": name}, clause

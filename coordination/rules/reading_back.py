"""An arrangement's terms as plain sentences, to be checked against its signed text."""

from collections.abc import Iterator

from coordination.rules.arrangement import Arrangement
from coordination.rules.text import gettext as _
from coordination.rules.wording import listed, on_line, whom


def sentences_of(terms: Arrangement) -> list[str]:
    return [_scope(terms), *_permissions(terms), *_shares(terms), _method(terms), _silence(terms)]


def _scope(terms: Arrangement) -> str:
    if terms.receive_band_mhz:
        text = _(
            "It covers %(technologies)s base stations of %(countries)s that transmit in "
            "%(transmit)s and receive in %(receive)s."
        )
    else:
        text = _(
            "It covers %(technologies)s base stations of %(countries)s that transmit and receive "
            "in %(transmit)s (TDD)."
        )
    return text % {
        "technologies": listed(terms.technologies),
        "countries": listed(party.label for party in terms.parties),
        "transmit": terms.transmit_band_mhz,
        "receive": terms.receive_band_mhz,
    }


def _permissions(terms: Arrangement) -> Iterator[str]:
    for number, rule in enumerate(terms.permissions):
        limits = sorted(rule.limits, key=lambda limit: limit.km)
        yield _(
            "Under %(clause)s, %(whom)s needs no coordination if its field is at most "
            "%(limits)s, per %(width).10g MHz."
        ) % {
            "clause": terms.clause_of(number),
            "whom": whom(rule.when),
            "limits": listed(f"{each.dbuv_m:.10g} dB(µV/m) {on_line(each.km)}" for each in limits),
            "width": rule.reference_bandwidth_mhz,
        }
    yield _("Every other cell must be coordinated (%(clause)s).") % {
        "clause": terms.clauses.coordination
    }
    if ban := terms.code_ban:
        yield _(
            "Above %(level).10g dB(µV/m) at the border, per %(width).10g MHz, only preferential "
            "codes may be used, even by a coordinated cell."
        ) % {"level": ban.forbidden_above_dbuv_m, "width": ban.reference_bandwidth_mhz}


def _shares(terms: Arrangement) -> Iterator[str]:
    for party in terms.parties:
        codes = [
            f"{technology} " + listed(f"{each.first}–{each.last}" for each in sets)
            for technology in terms.technologies
            if (sets := terms.preferential_sets(party.country, technology))
        ]
        blocks = [str(each) for each in terms.preferential_bands(party.country)]
        for text, shares in (
            (_("The preferential codes of %(country)s are %(shares)s."), codes),
            (_("The preferential blocks of %(country)s are %(shares)s."), blocks),
        ):
            if shares:
                yield text % {"country": party.label, "shares": "; ".join(shares)}


def _method(terms: Arrangement) -> str:
    return _(
        "Fields are predicted %(height_m).10g m above ground, for %(time_percent).10g %% of time "
        "and %(location_percent).10g %% of locations."
    ) % dict(terms.reception)


def _silence(terms: Arrangement) -> str:
    if terms.periods.strict_reminder:
        text = _(
            "A reply is due in %(reply)d days. Silence counts as consent after %(total)d days, "
            "and no sooner than %(reminder)d days after a reminder."
        )
    else:
        text = _(
            "A reply is due in %(reply)d days. Silence counts as consent after %(total)d days, "
            "with or without a reminder."
        )
    periods = terms.periods
    return text % {
        "reply": periods.reply_days,
        "reminder": periods.reminder_days,
        "total": periods.total_days,
    }

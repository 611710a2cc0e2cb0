"""Lines, limits and conditions in words, alike in reasons, advice and an arrangement's terms."""

from collections.abc import Collection, Iterable

from coordination.rules.arrangement import Rule, When
from coordination.rules.text import gettext as _

_IN_ORDER = ("technologies", "synchronised", "aligned", "block", "code")


def line_name(km: float) -> str:
    return _("%(km)s km line") % {"km": f"{km:g}"} if km else _("Border")


def on_line(km: float) -> str:
    return _("on the %(km)s km line") % {"km": f"{km:g}"} if km else _("at the border")


def listed(items: Iterable[str]) -> str:
    """As "a, b and c"."""
    *first, last = items
    return (
        _("%(first)s and %(last)s") % {"first": ", ".join(first), "last": last} if first else last
    )


def conditions_in_words(when: When, only: Collection[str] | None = None) -> str:
    """What follows "a cell that is", or "". `only` names the conditions to give."""
    asked = [name for name in _IN_ORDER if getattr(when, name) is not None]
    given = [_phrase(name, when) for name in asked if only is None or name in only]
    return listed(given) if given else ""


def _phrase(name: str, when: When) -> str:
    match name:
        case "synchronised":
            return _("synchronised") if when.synchronised else _("not synchronised")
        case "aligned":
            return _("aligned") if when.aligned else _("not aligned")
        case "block":
            return _("in a preferential block")
        case "code":
            return _("on a preferential code")
    return "/".join(when.technologies or ())


def whom(when: When) -> str:
    """The cells that a rule is for."""
    if conditions := conditions_in_words(when):
        return _("a cell that is %(conditions)s") % {"conditions": conditions}
    return _("any cell")


def rule_in_words(rule: Rule) -> str:
    limits = sorted(rule.limits, key=lambda limit: limit.km)
    return _("%(limits)s, per %(width)s MHz, for %(whom)s") % {
        "limits": listed(f"{each.dbuv_m:.10g} dB(µV/m) {on_line(each.km)}" for each in limits),
        "width": f"{rule.reference_bandwidth_mhz:.10g}",
        "whom": whom(rule.when),
    }

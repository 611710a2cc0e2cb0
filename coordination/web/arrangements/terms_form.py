"""An arrangement's terms as a form. Each field is named by its key's path in the TOML file."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.arrangement_file import arrangement_from
from coordination.rules.arrangement import Arrangement, Clauses, MeasurementRule
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.web.arrangements.terms_fields import (
    BandField,
    BlocksField,
    CodeSetsField,
    DeclarationField,
    LimitsField,
    TechnologiesField,
)
from coordination.web.forms import DayField, ParagraphField, SectionedForm

__all__ = [
    "BandField",
    "CodeSetsField",
    "TechnologiesField",
    "TermsForm",
    "blank_initial",
    "initial_from",
    "terms_in",
]

# Empty rules that the form offers after the last one that is filled in.
SPARE_RULES = 2

_RULE = re.compile(r"rules\[(\d\d?)\]")
_ENTRY = re.compile(r"(code_sets|preferential_blocks|.*technologies|.*limits)\[(\d+)\]")
_LEVELS = _("One pair of levels, as in the 2019 text, in place of rules")
_BAN = _("A ban on other codes, which coordination does not lift")


def _number(label: Any, **options: Any) -> forms.Field:
    return forms.FloatField(label=label, **options)


def _rule(number: int) -> dict[str, forms.Field]:
    fields = {
        "limits": LimitsField(
            label=_("Limits (dB(µV/m))"),
            help_text=_("Such as 59 at 0 km; 41 at 6 km. The border is 0 km."),
        ),
        "reference_bandwidth_mhz": _number(
            _("Reference bandwidth (MHz)"), help_text=_("Left empty, 5 MHz.")
        ),
        "clause": forms.CharField(label=_("Clause")),
        "when.technologies": TechnologiesField(label=_("Only for these technologies")),
        "when.synchronised": DeclarationField(label=_("Synchronised with the neighbour")),
        "when.aligned": DeclarationField(label=_("Centre frequencies aligned")),
        "when.code": forms.BooleanField(label=_("Only on a preferential code")),
        "when.block": forms.BooleanField(label=_("Only in a preferential block")),
        "is_removed": forms.BooleanField(label=_("Remove this rule")),
    }
    for field in fields.values():
        field.required = False
    return {f"rules[{number}].{name}": field for name, field in fields.items()}


def _party(number: int) -> dict[str, forms.Field]:
    return {
        f"parties[{number}].country": forms.CharField(
            label=_("Country code"), help_text=_("Three capitals, such as LVA.")
        ),
        f"parties[{number}].country_name": forms.CharField(label=_("Country")),
        f"parties[{number}].administration": ParagraphField(label=_("Administration")),
    }


def _sections(rules: int) -> dict[Any, dict[str, forms.Field]]:
    levels = {
        "border_dbuv_m": _("At the border (dB(µV/m))"),
        "inner_dbuv_m": _("At the inner line (dB(µV/m))"),
        "all_codes_dbuv_m": _("For any code (dB(µV/m))"),
        "inner_line_km": _("Distance of the inner line (km)"),
        "reference_bandwidth_mhz": _("Reference bandwidth (MHz)"),
    }
    clauses = {
        "scope": _("Bands"),
        "preferential_use": _("Levels for preferential codes"),
        "all_codes": _("Level for any code"),
        "bandwidth": _("Correction for bandwidth"),
        "coordination": _("Duty to coordinate"),
        "periods": _("Periods"),
        "request_format": _("Form of a request"),
        "measurements": _("Measurements"),
        "interference": _("Harmful interference"),
        "method": _("Method of prediction"),
        "operators": _("Operator arrangements"),
        "revision": _("Revision"),
        "cancellation": _("Cancellation"),
    }
    return {
        _("The text"): {
            "key": forms.CharField(label=_("Key"), help_text=_("Such as est-lva-2100.")),
            "short_title": forms.CharField(label=_("Short title")),
            "title": ParagraphField(label=_("Title")),
            "signed_on": DayField(label=_("Signed")),
        },
        _("First party"): _party(1),
        _("Second party"): _party(2),
        _("Scope"): {
            "transmit_band_mhz": BandField(
                label=_("Base stations transmit (MHz)"), help_text=_("Such as 2110-2170.")
            ),
            "receive_band_mhz": BandField(
                label=_("Base stations receive (MHz)"),
                required=False,
                help_text=_("Empty for a TDD band."),
            ),
            "technologies": TechnologiesField(
                label=_("Technologies"), help_text=_("Such as LTE, NR.")
            ),
            "code_sets": CodeSetsField(
                label=_("Preferential code sets"),
                required=False,
                help_text=_("One a line, such as LTE A 0-83 LVA."),
            ),
            "preferential_blocks": BlocksField(
                label=_("Preferential blocks (MHz)"),
                required=False,
                help_text=_("One a line, such as 925.1-937.5 LVA."),
            ),
        },
        **{_rule_heading(number): _rule(number) for number in range(1, rules + 1)},
        _BAN: {
            "other_codes.forbidden_above_dbuv_m": _number(
                _("Above this at the border (dB(µV/m))"), required=False
            ),
            "other_codes.reference_bandwidth_mhz": _number(
                _("Reference bandwidth (MHz)"), required=False, help_text=_("Left empty, 5 MHz.")
            ),
        },
        _LEVELS: {f"levels.{name}": _number(each, required=False) for name, each in levels.items()},
        _("What the limits are stated for"): {
            "reception.height_m": _number(_("Receiver height (m)")),
            "reception.time_percent": _number(_("Share of time (%)")),
            "reception.location_percent": _number(_("Share of locations (%)")),
        },
        _("Periods"): {
            "periods.reply_days": forms.IntegerField(label=_("Days for a reply")),
            "periods.reminder_days": forms.IntegerField(label=_("Days after the reminder")),
            "periods.cancellation_notice_months": forms.IntegerField(label=_("Months of notice")),
            "periods.strict_reminder": forms.BooleanField(
                label=_("Strict reading of the reminder"),
                required=False,
                help_text=_("A late reminder moves the final day, and without one there is none."),
            ),
        },
        _("Measurements of interference"): {
            "measurements.height_m": _number(_("Antenna height (m)")),
            "measurements.least_points": forms.IntegerField(label=_("Least number of points")),
            "measurements.least_span_m": _number(_("Least span along the border (m)")),
        },
        _("Clause numbers, for citing"): {
            f"clauses.{name}": forms.CharField(label=label) for name, label in clauses.items()
        },
    }


class TermsForm(SectionedForm):
    """Fields that a subclass declares come first, under `heading`."""

    heading: Any

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        given = self.data if self.is_bound else self.initial
        rules = min(max(_rule_numbers(given), default=0) + SPARE_RULES, 99)
        self.sections = {self.heading: tuple(self.fields)}
        for heading, fields in _sections(rules).items():
            self.sections[heading] = tuple(fields)
            self.fields.update(fields)
        first_folded = 1 if given.get("levels.border_dbuv_m") else 2
        self.folded = [_LEVELS, _BAN, *map(_rule_heading, range(first_folded, rules + 1))]


def initial_from(terms: Arrangement) -> dict[str, Any]:
    initial = _flat(terms.model_dump(exclude={"parties", "rules"}))
    for number, party in enumerate(terms.parties, 1):
        initial |= _flat({f"parties[{number}]": party.model_dump()})
    for number, rule in enumerate(terms.rules, 1):
        when = rule.when.model_dump() | {"technologies": ", ".join(rule.when.technologies or ())}
        typed = {"limits": LimitsField.text_of(rule.limits), "when": when}
        initial |= _flat({f"rules[{number}]": rule.model_dump() | typed})
    bands = ("transmit_band_mhz", "receive_band_mhz")
    return initial | {
        **{
            name: "{:.10g}-{:.10g}".format(*getattr(terms, name))
            for name in bands
            if getattr(terms, name)
        },
        "technologies": ", ".join(terms.technologies),
        "code_sets": CodeSetsField.text_of(terms.code_sets),
        "preferential_blocks": BlocksField.text_of(terms.preferential_blocks),
    }


def blank_initial(country: str, country_name: str, administration: str) -> dict[str, Any]:
    """Only what the file format also gives by default, and the office itself as a party."""
    home = {"country": country, "country_name": country_name, "administration": administration}
    defaults = {"measurements": MeasurementRule().model_dump(), "clauses": Clauses().model_dump()}
    return _flat(defaults | {"parties[1]": home, "periods": {"cancellation_notice_months": 6}})


def terms_in(data: dict[str, Any]) -> Arrangement:
    """Raises a Refusal, or BadInput whose faults name the form's fields."""
    numbers = [n for n in _rule_numbers(data) if not data.get(f"rules[{n}].is_removed")]
    nested = _nested(data, (path for fields in _sections(0).values() for path in fields))
    nested["parties"] = [nested.pop("parties[1]"), nested.pop("parties[2]")]
    nested["rules"] = [_rule_in(data, number) for number in numbers]
    if bool(numbers) == ("levels" in nested):
        raise Refusal(gettext("Give either rules or one pair of levels, and not both."))
    try:
        return arrangement_from(nested)
    except BadInput as error:
        raise BadInput(_on_its_field(fault, numbers) for fault in error.faults) from None


def _rule_heading(number: int) -> str:
    return gettext("Rule %(number)d") % {"number": number}


def _is_given(value: Any) -> bool:
    return value not in (None, "", [])


def _rule_numbers(values: Mapping[str, Any]) -> list[int]:
    """Of the rules in which anything is typed, chosen or ticked."""
    found = (_RULE.match(name) for name in values if values[name])
    return sorted({int(each[1]) for each in found if each})


def _rule_in(data: dict[str, Any], number: int) -> dict[str, Any]:
    [rule] = _nested(data, _rule(number)).values()
    rule.pop("is_removed", None)
    when = rule.setdefault("when", {})
    when |= {name: "preferential" for name in ("code", "block") if when.pop(name, False)}
    return rule


def _nested(data: dict[str, Any], paths: Iterable[str]) -> dict[str, Any]:
    """The tables that a file would hold. What was left empty is left out."""
    nested: dict[str, Any] = {}
    for path in paths:
        if _is_given(value := data.get(path)):
            *tables, key = path.split(".")
            table = nested
            for name in tables:
                table = table.setdefault(name, {})
            table[key] = " ".join(value.split()) if isinstance(value, str) else value
    return nested


def _on_its_field(fault: Fault, rule_numbers: list[int]) -> Fault:
    """One field holds a whole list, so a fault in an entry says which."""
    field = _RULE.sub(lambda rule: f"rules[{rule_numbers[int(rule[1]) - 1]}]", fault.field)
    if entry := _ENTRY.match(field):
        cause = gettext("Entry %(number)s: %(cause)s") % {"number": entry[2], "cause": fault.cause}
        return replace(fault, field=entry[1], cause=cause)
    return replace(fault, field=field)


def _flat(tables: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in tables.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{name}.")
        else:
            is_whole = isinstance(value, float) and value.is_integer()
            flat[prefix + name] = int(value) if is_whole else value
    return flat

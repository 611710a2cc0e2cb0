"""An arrangement's terms as a form. Each field is named by its key's path in the TOML file."""

import re
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.arrangement_file import arrangement_from
from coordination.rules.arrangement import Arrangement, Clauses, CodeSet, MeasurementRule
from coordination.rules.faults import BadInput, Fault
from coordination.web.forms import DayField, ParagraphField, SectionedForm

_MHZ = r"(\d+(?:[.,]\d+)?)"
_BAND = re.compile(rf"{_MHZ} *[-–] *{_MHZ}(?: *MHz)?")
_CODE_SET = re.compile(r"(\S+) +(.+?) +(\d{1,5}) *[-–] *(\d{1,5}) +(\S+)")


class BandField(forms.CharField):
    def clean(self, value: Any) -> Any:
        if found := _BAND.fullmatch(super().clean(value)):
            return [float(edge.replace(",", ".")) for edge in found.groups()]
        raise forms.ValidationError(gettext("Give two frequencies in MHz, such as 2110-2170."))


class TechnologiesField(forms.CharField):
    def clean(self, value: Any) -> Any:
        return list(dict.fromkeys(re.findall(r"[^\s,;]+", super().clean(value).upper())))


class CodeSetsField(ParagraphField):
    widget = forms.Textarea(attrs={"rows": 12})

    def clean(self, value: Any) -> Any:
        lines = (" ".join(line.split()) for line in super().clean(value).splitlines())
        return [self._code_set(line) for line in lines if line]

    def _code_set(self, line: str) -> dict[str, str]:
        if not (found := _CODE_SET.fullmatch(line)):
            message = gettext("“%(line)s” is not in the form LTE A 0-83 LVA.")
            raise forms.ValidationError(message % {"line": line[:60]})
        technology, name, first, last, country = found.groups()
        values = technology.upper(), name, first, last, country.upper()
        return dict(zip(CodeSet.model_fields, values, strict=True))


def _number(label: Any) -> forms.Field:
    return forms.FloatField(label=label)


def _party(number: int) -> dict[str, forms.Field]:
    return {
        f"parties[{number}].country": forms.CharField(
            label=_("Country code"), help_text=_("Three capitals, such as LVA.")
        ),
        f"parties[{number}].country_name": forms.CharField(label=_("Country")),
        f"parties[{number}].administration": ParagraphField(label=_("Administration")),
    }


def _sections() -> dict[Any, dict[str, forms.Field]]:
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
            "receive_band_mhz": BandField(label=_("Base stations receive (MHz)")),
            "technologies": TechnologiesField(
                label=_("Technologies"), help_text=_("Such as LTE, NR.")
            ),
            "code_sets": CodeSetsField(
                label=_("Preferential code sets"),
                required=False,
                help_text=_("One a line, such as LTE A 0-83 LVA."),
            ),
        },
        _("Levels"): {
            "levels.border_dbuv_m": _number(_("At the border (dB(µV/m))")),
            "levels.inner_dbuv_m": _number(_("At the inner line (dB(µV/m))")),
            "levels.all_codes_dbuv_m": _number(_("For any code (dB(µV/m))")),
            "levels.inner_line_km": _number(_("Distance of the inner line (km)")),
            "levels.reference_bandwidth_mhz": _number(_("Reference bandwidth (MHz)")),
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
        self.sections = {self.heading: tuple(self.fields)}
        for heading, fields in _sections().items():
            self.sections[heading] = tuple(fields)
            self.fields.update(fields)


def initial_from(terms: Arrangement) -> dict[str, Any]:
    initial = _flat(terms.model_dump(exclude={"parties"}))
    for number, party in enumerate(terms.parties, 1):
        initial |= _flat({f"parties[{number}]": party.model_dump()})
    bands = ("transmit_band_mhz", "receive_band_mhz")
    return initial | {
        **{
            name: "{:.10g}-{:.10g}".format(*getattr(terms, name))
            for name in bands
            if getattr(terms, name)
        },
        "technologies": ", ".join(terms.technologies),
        "code_sets": "\n".join(
            f"{each.technology} {each.name} {each.first}-{each.last} {each.country}"
            for each in terms.code_sets
        ),
    }


def blank_initial(country: str, country_name: str, administration: str) -> dict[str, Any]:
    """Only what the file format also gives by default, and the office itself as a party."""
    home = {"country": country, "country_name": country_name, "administration": administration}
    defaults = {"measurements": MeasurementRule().model_dump(), "clauses": Clauses().model_dump()}
    return _flat(defaults | {"parties[1]": home, "periods": {"cancellation_notice_months": 6}})


def terms_in(data: dict[str, Any]) -> Arrangement:
    """Raises BadInput, whose faults name the form's fields."""
    nested: dict[str, Any] = {}
    for fields in _sections().values():
        for path in fields:
            table, _dot, key = path.rpartition(".")
            value = " ".join(data[path].split()) if isinstance(data[path], str) else data[path]
            (nested.setdefault(table, {}) if table else nested)[key] = value
    nested["parties"] = [nested.pop("parties[1]"), nested.pop("parties[2]")]
    try:
        return arrangement_from(nested)
    except BadInput as error:
        raise BadInput(map(_on_its_field, error.faults)) from None


def _on_its_field(fault: Fault) -> Fault:
    """One field holds a whole list, so a fault in an entry says which."""
    if entry := re.match(r"(code_sets|technologies)\[(\d+)\]", fault.field):
        cause = gettext("Entry %(number)s: %(cause)s") % {"number": entry[2], "cause": fault.cause}
        return replace(fault, field=entry[1], cause=cause)
    return fault


def _flat(tables: dict[str, Any]) -> dict[str, Any]:
    flat = {}
    for name, value in tables.items():
        entries = value.items() if isinstance(value, dict) else [("", value)]
        for key, each in entries:
            is_whole = isinstance(each, float) and each.is_integer()
            flat[f"{name}.{key}" if key else name] = int(each) if is_whole else each
    return flat

"""Form fields for those terms of an arrangement that are typed as a short text."""

import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.rules.arrangement import CodeSet, Limit, PreferentialBlock
from coordination.web.forms import ParagraphField

_FIGURE = r"(\d+(?:[.,]\d+)?)"
_BAND = re.compile(rf"{_FIGURE} *[-–] *{_FIGURE}(?: *MHz)?")
_BLOCK = re.compile(rf"{_BAND.pattern} +(\S+)")
_CODE_SET = re.compile(r"(\S+) +(.+?) +(\d{1,5}) *[-–] *(\d{1,5}) +(\S+)")
_LIMIT = re.compile(
    rf"([-−]?\d+(?:[.,]\d+)?) *(?:dB\S*)? +(?:at|@) +(?:{_FIGURE} *km|(?:the )?border)", re.I
)
# A comma between two digits is a decimal mark.
_BETWEEN_LIMITS = re.compile(r";|,(?!\d)|(?<!\d),|\band\b")


def _figure(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _parts(pattern: re.Pattern[str], text: str, example: str) -> tuple[str, ...]:
    if found := pattern.fullmatch(" ".join(text.split())):
        return found.groups()
    message = gettext("“%(line)s” is not in the form %(example)s.")
    raise forms.ValidationError(message % {"line": text.strip()[:60], "example": example})


class BandField(forms.CharField):
    def clean(self, value: Any) -> Any:
        if not (text := super().clean(value)):
            return None
        if found := _BAND.fullmatch(text):
            return [_figure(edge) for edge in found.groups()]
        raise forms.ValidationError(gettext("Give two frequencies in MHz, such as 2110-2170."))


class TechnologiesField(forms.CharField):
    def clean(self, value: Any) -> Any:
        return list(dict.fromkeys(re.findall(r"[^\s,;]+", super().clean(value).upper())))


class CodeSetsField(ParagraphField):
    widget = forms.Textarea(attrs={"rows": 8})

    def clean(self, value: Any) -> Any:
        return [self._code_set(line) for line in super().clean(value).splitlines() if line.strip()]

    def _code_set(self, line: str) -> dict[str, str]:
        technology, name, first, last, country = _parts(_CODE_SET, line, "LTE A 0-83 LVA")
        values = technology.upper(), name, first, last, country.upper()
        return dict(zip(CodeSet.model_fields, values, strict=True))

    @staticmethod
    def text_of(sets: Iterable[CodeSet]) -> str:
        return "\n".join(f"{s.technology} {s.name} {s.first}-{s.last} {s.country}" for s in sets)


class BlocksField(ParagraphField):
    widget = CodeSetsField.widget

    def clean(self, value: Any) -> Any:
        lines = [line for line in super().clean(value).splitlines() if line.strip()]
        return [
            {"country": country.upper(), "low_mhz": _figure(low), "high_mhz": _figure(high)}
            for low, high, country in (_parts(_BLOCK, line, "925.1-937.5 LVA") for line in lines)
        ]

    @staticmethod
    def text_of(blocks: Iterable[PreferentialBlock]) -> str:
        return "\n".join(f"{b.low_mhz:.10g}-{b.high_mhz:.10g} {b.country}" for b in blocks)


class LimitsField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=500, **options)

    def clean(self, value: Any) -> Any:
        entries = [each for each in _BETWEEN_LIMITS.split(super().clean(value)) if each.strip()]
        return [
            {"km": _figure(km or "0"), "dbuv_m": _figure(level)}
            for level, km in (_parts(_LIMIT, each, "41 at 6 km") for each in entries)
        ]

    @staticmethod
    def text_of(limits: Iterable[Limit]) -> str:
        return "; ".join(f"{each.dbuv_m:.10g} at {each.km:.10g} km" for each in limits)


class DeclarationField(forms.TypedChoiceField):
    """What a rule asks of a column of the cell list: yes, no, or nothing."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            choices=[("", _("Either way")), ("True", _("Yes")), ("False", _("No"))],
            coerce=lambda value: value == "True",
            empty_value=None,
            required=False,
            **options,
        )

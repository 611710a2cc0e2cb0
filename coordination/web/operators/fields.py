"""A range of frequencies as one form field."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from coordination.rules.bands import Band

_NUMBER = r"([0-9]{1,6}(?:[.,][0-9]{1,6})?)"
_RANGE = re.compile(rf"{_NUMBER}\s*(?:MHz)?\s*(?:[-‐‑–—−…]|\.\.+|\s)\s*{_NUMBER}\s*(?:MHz)?", re.I)


class BandField(forms.CharField):
    """Takes a range as licences write it: 2110-2120, or 2110,3 – 2125,1 MHz."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=50, **options)

    def prepare_value(self, value: Any) -> Any:
        return str(value).removesuffix(" MHz") if isinstance(value, Band) else value

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        if not text:
            return None
        if not (match := _RANGE.fullmatch(text)):
            raise forms.ValidationError(_("Give the two edges in MHz, such as 2110-2120."))
        return Band(*(float(edge.replace(",", ".")) for edge in match.groups()))

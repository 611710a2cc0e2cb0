"""Text and numbers as people type them. Each parser takes one value that is not blank."""

import math
import re
import unicodedata
from datetime import date

from anyascii import anyascii

from coordination.rules.text import gettext as _

Value = str | float | date

UNCALCULATED = "#UNCALCULATED"

_SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|NAME\?|DIV/0!|(?:REF|VALUE|NUM|NULL|SPILL|CALC)!|#{2,})|Err:\d{3}"
)
_NOTHING = frozenset({"", "-", "–", "—", "n/a", "N/A", "n.a.", "NULL", "null"})
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_NUMBER_AND_UNIT = re.compile(r"([+-]?) ?([.,]?\d(?:[\d.,' ]*\d)?\.?)(e[+-]?\d{1,3})? ?(\D*)")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_THOUSAND_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,])")
_LONGEST_NUMBER = 60


class Unreadable(ValueError):
    """One value that cannot be read. The caller knows the file, row and column."""


def unreadable(cause: str, value: Value, **figures: object) -> Unreadable:
    """Puts the value into the cause as %(value)s."""
    return Unreadable(cause % {"value": f"“{shown(value)}”", **figures})


def shown(value: Value) -> str:
    """Short and printable, for a message."""
    text = format_number(value) if isinstance(value, float) else str(value)
    short = text if len(text) <= 40 else text[:39] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in short)


def is_blank(value: Value) -> bool:
    """Also a dash or "n/a", which people put in a column of figures for none."""
    return value in _NOTHING


def fold(text: str) -> str:
    """Only the letters and digits, in lower case and without accents, for looking names up."""
    return re.sub(r"[^a-z0-9]", "", anyascii(text).lower())


def parse_text(value: Value) -> str:
    """One line with single blanks. A number that a spreadsheet made of an ID gets no ".0"."""
    if not isinstance(value, str):
        return format_number(value) if isinstance(value, int | float) else value.isoformat()
    if value == UNCALCULATED:
        raise Unreadable(
            _("This formula has no saved result. Open the file in a spreadsheet and save it again.")
        )
    if _SPREADSHEET_ERROR.fullmatch(value):
        raise unreadable(_("The spreadsheet shows the error %(value)s here."), value)
    if not value.isascii():
        value = unicodedata.normalize("NFC", value.translate(_INVISIBLE))
    return " ".join(value.split())


def format_number(number: float) -> str:
    """The shortest plain decimal that reads back as the same number."""
    return repr(number + 0).removesuffix(".0")


def parse_number(value: Value, unit: str = "") -> float:
    """With a decimal point or comma. The value may repeat `unit`, but carry no other."""
    number, given_unit = split_unit(value)
    if given_unit and fold(given_unit) != (fold(unit) or None):
        raise _not_a_number(value)
    return number


def parse_whole_number(value: Value) -> int:
    number = parse_number(value)
    if not number.is_integer():
        raise unreadable(_("%(value)s is not a whole number."), value)
    return int(number)


def split_unit(value: Value) -> tuple[float, str]:
    """The number, and whatever follows it: "2 112,5 MHz" gives 2112.5 and "MHz"."""
    if isinstance(value, date):
        cause = _("The spreadsheet has turned this into the date %(value)s. Type the number again.")
        raise unreadable(cause, value)
    try:
        number, unit = float(value), ""
        if isinstance(value, str) and "_" in value:
            raise _not_a_number(value)
    except ValueError:
        number, unit = _split_typed(value)
    if not math.isfinite(number):
        raise _not_a_number(value)
    return number, unit


def without_thousands_mark(value: Value, decimal_mark: str) -> Value:
    """Settles "2,115" by the file's decimal mark, for a column in which both readings can occur."""
    if not isinstance(value, str) or not (found := _THOUSAND_OR_DECIMAL.match(value)):
        return value
    if not decimal_mark and found[1] == ",":
        cause = _("In %(value)s the comma may mark decimals or thousands. Write it without one.")
        raise unreadable(cause, value)
    return value if found[1] == (decimal_mark or ".") else value.replace(found[1], "", 1)


def _split_typed(value: Value) -> tuple[float, str]:
    text = parse_text(value).replace("−", "-").replace("–", "-").replace("’", "'")
    text = text.removeprefix("'").replace("E+", "e+").replace("E-", "e-")
    found = _NUMBER_AND_UNIT.fullmatch(text) if len(text) <= _LONGEST_NUMBER else None
    if not found:
        raise _not_a_number(value)
    sign, digits, exponent, unit = found.groups("")
    has_one_mark = sum(map(digits.count, ".,")) == 1 and not {" ", "'"} & set(digits)
    if not has_one_mark and (grouped := _GROUPED.fullmatch(digits)):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    try:
        return float(sign + digits.replace(",", ".") + exponent), unit
    except ValueError:
        raise _not_a_number(value) from None


def _not_a_number(value: Value) -> Unreadable:
    return unreadable(_("%(value)s is not a number."), value)

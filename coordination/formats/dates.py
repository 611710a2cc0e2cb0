"""Dates as English, Latvian and Estonian users write them. A month stands for its first day."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from anyascii import anyascii

from coordination.formats.values import Unreadable, Value, parse_text, unreadable
from coordination.rules.text import gettext as _

# How each month's name begins in the three languages, without accents.
_MONTHS = (
    ("jan", "jaan"),
    ("feb", "veebr"),
    ("mar",),
    ("apr",),
    ("may", "mai"),
    ("jun", "juun"),
    ("jul", "juul"),
    ("aug",),
    ("sep",),
    ("oct", "okt"),
    ("nov",),
    ("dec", "dets"),
)
_FILLERS = frozenset({"g", "gada", "gads", "a", "st", "nd", "rd", "th", "of"})
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_TIME = re.compile(r"[t ]\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)?$")
_EITHER_ORDER = re.compile(r"(\d{1,2})[/-](\d{1,2})[/-](?:\d{4}|\d\d)(?!\d)")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)


class AmbiguousDate(Unreadable):
    """Such as 01/06/2027, where nothing says whether the day or the month comes first."""


def parse_date(value: Value, day_first: bool | None = None) -> date:
    """`day_first` settles dates with slashes or hyphens. With dots, the day always leads."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    text = _WEEKDAY.sub("", _TIME.sub("", anyascii(parse_text(value)[:60]).lower()))
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(days=int(serial[1]))
    if either := _EITHER_ORDER.fullmatch(text):
        if day_first is None:
            day_first = day_comes_first([text])
        if day_first is None and int(either[1]) != int(either[2]):
            cause = _("%(value)s may have the day or the month first. Write it as YYYY-MM-DD.")
            raise AmbiguousDate(*unreadable(cause, value).args)
    try:
        return date(*_year_month_day(text, month_first=bool(either) and not day_first))
    except (ValueError, OverflowError):
        cause = _("%(value)s is not a date. Write it as YYYY-MM-DD, or as a month and year.")
        raise unreadable(cause, value) from None


def day_comes_first(values: Iterable[Value]) -> bool | None:
    """What a column's dates past the 12th show, or None if they show neither or both."""
    orders = {
        int(found[1]) > 12
        for value in values
        if isinstance(value, str) and (found := _EITHER_ORDER.match(value))
        if (int(found[1]) > 12) != (int(found[2]) > 12)
    }
    return orders.pop() if len(orders) == 1 else None


def _year_month_day(text: str, *, month_first: bool) -> tuple[int, int, int]:
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[a-z]+", text) if word not in _FILLERS]
    if len(numbers) == 1 and len(numbers[0]) == 8 and not words:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    year_first = bool(numbers) and len(numbers[0]) == 4
    if not year_first:
        numbers.reverse()
    if words:
        (name,) = words
        numbers.insert(1, str(_month_named(name)))
    elif month_first:
        numbers[1:] = numbers[:0:-1]
    elif len(numbers) == 2 and len(numbers[0]) != 4:
        raise ValueError("a day and month with no year")
    year, month, day = numbers if len(numbers) == 3 else (*numbers, "1")
    return _full_year(year), int(month), int(day)


def _month_named(name: str) -> int:
    (month,) = (number for number, starts in enumerate(_MONTHS, 1) if name.startswith(starts))
    return month


def _full_year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    if len(digits) != 4:
        raise ValueError("not a year")
    return int(digits)

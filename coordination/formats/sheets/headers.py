"""Tells what each column of a table means, or what to ask about it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from coordination.formats.dates import AmbiguousDate, day_comes_first, parse_date
from coordination.formats.reading import ExtraColumn, Question
from coordination.formats.sheets.header_names import NOTES, QUANTITIES_PERHAPS_NAMED, QUANTITY_NAMED
from coordination.formats.sheets.meanings import (
    IGNORE,
    MEANINGS,
    UNIT_SPELLINGS,
    Meaning,
    describe,
    meanings_of,
)
from coordination.formats.values import Unreadable, Value, fold, is_blank, shown
from coordination.rules.text import gettext as _

_ITEM_LETTER = re.compile(r"^\(?[a-m]\)\s*")
_NOISE = re.compile(r"wgs-? ?84|\b(?:dms|dd|decimal|yyyy-mm-dd)\b|\bin(?= (?:d|m|k|w))", re.I)
_LETTERED = re.compile(r"\(column [A-Z]+\)$")
_ENDS_IN_UNIT = re.compile(r"\d\s*[^\W\d]+$")
# Where the wrong unit would still give a believable figure.
_NEVER_ASSUMED = ("erp", "eirp", "gain")
_SAMPLES = 5


class Named(NamedTuple):
    quantities: tuple[str, ...]
    unit: str = ""


class Finding(NamedTuple):
    """A column to read has a meaning, one to ask about a question, one to leave out neither."""

    meaning: Meaning | None = None
    question: Question | None = None
    warning: str = ""


@dataclass
class Vocabulary:
    """The built-in names, with the caller's extra columns and a person's answers."""

    answers: Mapping[str, str]
    extra_columns: Sequence[ExtraColumn]
    meanings: dict[str, Meaning] = field(init=False)

    def __post_init__(self) -> None:
        extras = {
            extra.name: Meaning(extra.name, extra.name, extra.parse, extra.name)
            for extra in self.extra_columns
        }
        self.meanings = MEANINGS | extras
        self._extras_named = {
            fold(name): extras[extra.name]
            for extra in self.extra_columns
            for name in (extra.name, *extra.aliases)
        }
        self._loose_answers = {_loosely(header): key for header, key in self.answers.items()}

    def count_known(self, row: Sequence[Value]) -> int:
        """How many different columns the row would name, were it the header."""
        texts = [value[:200] for value in row if isinstance(value, str) and value]
        known = {
            self._answer(text) or self._extras_named.get(fold(text)) or _named(text)
            for text in texts
        }
        return len(known - {None})

    def find(self, header: str, values: Sequence[Value]) -> Finding:
        answer = self._answer(header)
        if answer == IGNORE:
            return Finding()
        if answer:
            meaning = self.meanings[answer]
        elif fold(header) in self._extras_named:
            meaning = self._extras_named[fold(header)]
        else:
            return self._recognise(header, values)
        return self._with_date_order(header, meaning, values)

    def _answer(self, header: str) -> str | None:
        """An answer that is no longer a choice counts as none, so the question is put again."""
        answer = self.answers.get(header) or self._loose_answers.get(_loosely(header))
        return answer if answer == IGNORE or answer in self.meanings else None

    def _recognise(self, header: str, values: Sequence[Value]) -> Finding:
        named = _named(header[:200])
        candidates = _candidates(named) if named else []
        if all(map(is_blank, values)):
            return Finding(candidates[0] if named and len(named.quantities) == 1 else None)
        if not named:
            if fold(header) in NOTES or header == "#":
                return Finding(warning=_("This column was taken for notes, and not read."))
            cause = _("This column is not known.")
            if _LETTERED.search(header):
                cause = _("This column has no header, or the same one as another.")
            return self._ask(header, cause, values, [])
        if len(named.quantities) > 1:
            return self._ask(header, _("This column can mean several things."), values, candidates)
        usual = candidates[0]
        if len(candidates) == 1 or all(_has_unit(v) for v in values if not is_blank(v)):
            return self._with_date_order(header, usual, values)
        if usual.quantity in _NEVER_ASSUMED:
            return self._ask(header, _("This column does not give its unit."), values, candidates)
        warning = _("This column gives no unit, and was read as %(unit)s.") % {"unit": usual.unit}
        return Finding(usual, warning=warning)

    def _with_date_order(self, header: str, meaning: Meaning, values: Sequence[Value]) -> Finding:
        if meaning.parse is not parse_date:
            return Finding(meaning)
        distinct = set(values)
        day_first = day_comes_first(distinct)
        if day_first is None and meaning.key == "in_service" and any(map(_is_ambiguous, distinct)):
            orders = meanings_of("in_service_day_first", "in_service_month_first")
            cause = _("These dates may have the day or the month first.")
            return self._ask(header, cause, values, orders)
        return Finding(replace(meaning, parse=partial(parse_date, day_first=day_first)))

    def _ask(
        self, header: str, cause: str, values: Sequence[Value], likely: list[Meaning]
    ) -> Finding:
        labels = {extra.name: extra.label or extra.name for extra in self.extra_columns}
        choices = [
            (meaning.key, labels.get(meaning.key) or describe(meaning))
            for meaning in likely or self.meanings.values()
        ]
        distinct = (value for value in dict.fromkeys(values) if value != "")
        question = Question(
            header=header,
            cause=cause,
            samples=tuple(map(shown, islice(distinct, _SAMPLES))),
            choices=(*choices, (IGNORE, _("Leave this column out"))),
        )
        return Finding(question=question)


def distinct_headers(names: Sequence[str]) -> Iterator[str]:
    """Questions and answers go by header, so a blank or repeated one gets its column's letter."""
    seen = {""}
    for index, name in enumerate(" ".join(name.split()) for name in names):
        yield f"{name} (column {xl_col_to_name(index)})".strip() if name in seen else name
        seen.add(name)


def unit_in(header: str) -> str:
    """The unit that a known header gives, or ""."""
    named = _named(header[:200])
    return named.unit if named else ""


@lru_cache(maxsize=4096)
def _named(header: str) -> Named | None:
    """Also reads a header that says the same in two languages, such as "Platums / Latitude"."""
    if whole := _named_once(header):
        return whole
    parts = [_named_once(part) for part in re.split(r"[/\n]", header)]
    known = [part for part in parts if part]
    units = {part.unit for part in known} - {""}
    if len(known) == len(parts) and len({part.quantities for part in known}) == 1 >= len(units):
        return Named(known[0].quantities, units.pop() if units else "")
    return None


def _named_once(header: str) -> Named | None:
    name = fold(_NOISE.sub("", _ITEM_LETTER.sub("", header)))
    endings = [(ending, unit) for ending, unit in UNIT_SPELLINGS.items() if name.endswith(ending)]
    for ending, unit in (("", ""), *endings):
        stem = name.removesuffix(ending)
        if quantities := QUANTITY_NAMED.get(stem) or QUANTITIES_PERHAPS_NAMED.get(stem):
            named = Named(tuple(quantities.split()), unit)
            if _candidates(named):
                return named
    return None


def _candidates(named: Named) -> list[Meaning]:
    return [
        meaning
        for meaning in meanings_of(*named.quantities)
        if named.unit in ("", meaning.unit or _implied_unit(meaning))
    ]


def _implied_unit(meaning: Meaning) -> str:
    if meaning.key in ("latitude", "longitude", "position"):
        return "deg"
    return "m" if meaning.key.endswith(("_northing", "_easting")) else ""


def _has_unit(value: Value) -> bool:
    return isinstance(value, str) and bool(_ENDS_IN_UNIT.search(value[-20:]))


def _is_ambiguous(value: Value) -> bool:
    try:
        parse_date(value)
    except Unreadable as error:
        return isinstance(error, AmbiguousDate)
    return False


def _loosely(header: str) -> str:
    return " ".join(header.casefold().split())

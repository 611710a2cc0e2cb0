"""Tells what each column of a table means, or what to ask about it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from coordination.formats.dates import AmbiguousDate, day_comes_first, parse_date
from coordination.formats.emissions import emission_in
from coordination.formats.reading import ExtraColumn, Question
from coordination.formats.sheets.header_names import NOTES
from coordination.formats.sheets.meanings import (
    IGNORE,
    MEANINGS,
    RARE_UNITS,
    Meaning,
    describe,
    meanings_of,
)
from coordination.formats.sheets.naming import Named as Named
from coordination.formats.sheets.naming import named_by
from coordination.formats.sheets.naming import unit_in as unit_in
from coordination.formats.sheets.needless import is_needless
from coordination.formats.values import Unreadable, Value, fold, is_blank, parse_number, shown
from coordination.rules.text import gettext as _

_LETTERED = re.compile(r"\(column [A-Z]+\)$")
_ENDS_IN_UNIT = re.compile(r"\d\s*[^\W\d]+$")
# Where the wrong unit would still give a believable figure.
_NEVER_ASSUMED = ("erp", "eirp", "conducted_power", "gain")
_TOO_LARGE = {"frequency": {"hz": 3e8, "khz": 7e5}, "bandwidth": {"hz": 2e5, "khz": 1001}}
_SAMPLES = 5


class Finding(NamedTuple):
    """A column to read has a meaning, one to ask about a question, one to leave out neither."""

    meaning: Meaning | None = None
    question: Question | None = None
    warning: str = ""
    is_needless: bool = False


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
            self._answer(text) or self._extras_named.get(fold(text)) or named_by(text)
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

    def is_answered(self, header: str) -> bool:
        return self._answer(header) is not None

    def _answer(self, header: str) -> str | None:
        """An answer that is no longer a choice counts as none, so the question is put again."""
        answer = self.answers.get(header) or self._loose_answers.get(_loosely(header))
        return answer if answer == IGNORE or answer in self.meanings else None

    def _recognise(self, header: str, values: Sequence[Value]) -> Finding:
        if header.lower().startswith("advice"):  # Our own, in a workbook that is sent back.
            return Finding()
        named = named_by(header[:200])
        candidates = named.meanings() if named else []
        if all(map(is_blank, values)):
            return Finding(candidates[0] if named and len(named.quantities) == 1 else None)
        if not named:
            return self._unknown(header, values)
        if named.quantities[0] == "conducted_power" and len(named.quantities) > 1:
            cause = _(
                "This seems to be the power before the antenna, not the radiated power. "
                "It serves only if it is that of all ports together."
            )
            conducted = Named(named.quantities[:1], named.unit).meanings()
            choices = conducted + meanings_of("conducted_power") + candidates
            return self._ask(header, cause, values, list(dict.fromkeys(choices)))
        if len(named.quantities) > 1:
            usual_ones = [each for each in candidates if each.unit not in RARE_UNITS]
            cause = _("This column can mean several things.")
            return self._ask(header, cause, values, usual_ones or candidates)
        usual, *others = candidates
        if usual.key == "in_service" and all(map(_is_yes_or_no, set(values))):
            return Finding(is_needless=True)  # "On air" may head a status as well as a date.
        has_one_unit = all(each.unit in RARE_UNITS for each in others)
        if has_one_unit or all(_has_unit(v) for v in values if not is_blank(v)):
            return self._with_date_order(header, usual, values)
        if usual.quantity in _NEVER_ASSUMED:
            return self._ask(header, _("This column does not give its unit."), values, candidates)
        usual = _by_size(usual, values)
        warning = _("This column gives no unit, and was read as %(unit)s.") % {"unit": usual.unit}
        return Finding(usual, warning=warning)

    def _unknown(self, header: str, values: Sequence[Value]) -> Finding:
        if fold(header) in NOTES or header == "#":
            return Finding(warning=_("This column was taken for notes, and not read."))
        if all(emission_in(value) for value in set(values) if not is_blank(value)):
            return Finding(MEANINGS["emission"])
        if is_needless(header[:200]) and not _LETTERED.search(header):
            return Finding(is_needless=True)
        cause = _("This column is not known.")
        if _LETTERED.search(header):
            cause = _("This column has no header, or the same one as another.")
        return self._ask(header, cause, values, [])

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


def _by_size(usual: Meaning, values: Sequence[Value]) -> Meaning:
    """Equipment gives frequencies and bandwidths in kHz or Hz, which no figure in MHz reaches."""
    try:
        least = min(parse_number(value) for value in set(values) if not is_blank(value))
    except Unreadable:
        return usual
    for unit, beyond in _TOO_LARGE.get(usual.quantity, {}).items():
        if least >= beyond:
            return MEANINGS[f"{usual.quantity}_{unit}"]
    return usual


def _is_yes_or_no(value: Value) -> bool:
    return value == "" or fold(str(value)) in ("y", "n", "yes", "no", "true", "false")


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

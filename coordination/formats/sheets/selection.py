"""Chooses which of a sheet's columns to read, where the answer turns on the other columns."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from coordination.formats.reading import Question
from coordination.formats.sheets.headers import Finding, Vocabulary
from coordination.formats.sheets.meanings import MEANINGS, Meaning, radiated_dbw
from coordination.formats.sheets.needless import is_superseded
from coordination.formats.values import Unreadable, Value, fold, is_blank
from coordination.rules.doubts import MOST_LIKELY_ERP_DBW
from coordination.rules.text import gettext as _

_NAMES = ("cell_id", "site_name", "antenna_model", "band")
_IDENTIFIER = re.compile(r"(?:id|code|no|number|tunnus|kods|identifikators)$")


class Column(NamedTuple):
    header: str
    meaning: Meaning
    values: Sequence[Value]


@dataclass
class Selection:
    """`warnings` goes by header."""

    columns: list[Column] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)


def select(values_by_header: dict[str, Sequence[Value]], vocabulary: Vocabulary) -> Selection:
    found = {header: vocabulary.find(header, each) for header, each in values_by_header.items()}
    known = [
        Column(header, finding.meaning, values_by_header[header])
        for header, finding in found.items()
        if finding.meaning
    ]
    needless = {header for item in _NAMES for header in _lesser_names(known, item, vocabulary)}
    needless.update(_superseded(found, known))
    selection = Selection([each for each in known if each.header not in needless])
    for header, finding in found.items():
        if header in needless or finding.is_needless:
            selection.left_out.append(header)
        elif finding.question:
            selection.questions.append(_with_outcome(finding.question, values_by_header, known))
        elif finding.warning:
            selection.warnings[header] = finding.warning
    return selection


def _lesser_names(known: list[Column], item: str, vocabulary: Vocabulary) -> list[str]:
    """Exports name one thing in several ways, such as by a number and in words."""
    rivals = [each for each in known if each.meaning.key == item]
    if len(rivals) < 2:
        return []
    rows = zip(*(each.values for each in rivals), strict=True)
    if all(len(set(row) - {""}) < 2 for row in rows):
        return []

    def merit(column: Column) -> tuple[float, ...]:
        filled = [value for value in column.values if value != ""]
        in_words = any(isinstance(v, str) and any(map(str.isalpha, v)) for v in filled[:100])
        is_identifier = bool(_IDENTIFIER.search(fold(column.header)))
        was_chosen = vocabulary.is_answered(column.header)
        if item == "cell_id":
            return was_chosen, len(set(filled)), in_words, is_identifier
        return was_chosen, bool(filled), in_words, not is_identifier

    best = max(rivals, key=merit)
    return [each.header for each in rivals if each is not best]


def _superseded(found: dict[str, Finding], known: list[Column]) -> list[str]:
    filled = [each for each in known if not all(map(is_blank, each.values))]
    given = {each.meaning.column for each in filled}
    headers = [h for h, finding in found.items() if finding.question and is_superseded(h, given)]
    if "conducted_power" not in given:
        headers += (each.header for each in filled if each.meaning.column == "feeder_loss")
    return headers


def _with_outcome(
    question: Question, values_by_header: dict[str, Sequence[Value]], known: list[Column]
) -> Question:
    """A question about a transmitter's power says so if its unit gives an impossible e.r.p."""
    offered = [MEANINGS[key] for key, _label in question.choices if key in MEANINGS]
    gains = next((each for each in known if each.meaning.column == "gain_dbi"), None)
    if not gains or offered[0].quantity != "conducted_power":
        return question
    pairs = set(zip(values_by_header[question.header], gains.values, strict=True))
    highest = -math.inf
    for power, gain in pairs:
        with suppress(Unreadable):
            highest = max(highest, radiated_dbw(offered[0].parse(power), gains.meaning.parse(gain)))
    if highest <= MOST_LIKELY_ERP_DBW:
        return question
    cause = _(
        "With the gain it gives an e.r.p. of %(erp).0f dBW, which no cell has. "
        "The figures are probably dBm."
    )
    return replace(question, cause=f"{question.cause} {cause % {'erp': highest}}")

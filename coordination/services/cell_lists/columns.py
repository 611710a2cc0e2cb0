"""Answers about a file's columns, kept for the operator whose file it was."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _

from coordination.formats.reading import Reading
from coordination.formats.sheets.meanings import IGNORE, MEANINGS, describe
from coordination.models.cell_lists import RememberedColumn
from coordination.services.register.finding import operator_key


def remember(answers: Mapping[str, str], operators: Iterable[str]) -> None:
    for operator in {operator_key(name) for name in operators} - {""}:
        for header, meaning in answers.items():
            RememberedColumn.objects.update_or_create(
                operator_key=operator, header_key=_key(header), defaults={"meaning": meaning}
            )


def recall(reading: Reading, default_operator: str) -> dict[str, str]:
    """Answers to the reading's questions that hold for every operator in it.

    Where the operator's own column is among those in question, that one is recalled first.
    """
    samples = {question.header: question.samples for question in reading.questions}
    return _answers(samples, reading, default_operator)


def recall_unasked(reading: Reading, default_operator: str) -> dict[str, str]:
    """Answers that still overrule a column which is no longer asked about.

    Otherwise an operator's next list could lose a column, or give its cells other IDs.
    """
    naming = {
        header
        for headers in {id(row.headers): row.headers for row in reading.rows}.values()
        for item, header in headers.items()
        if item in ("cell_id", "site_name", "antenna_model")
    }
    answers = _answers(dict.fromkeys([*reading.left_out, *naming], ()), reading, default_operator)
    return {header: each for header, each in answers.items() if header in naming or each != IGNORE}


def _answers(
    samples: Mapping[str, Sequence[str]], reading: Reading, default_operator: str
) -> dict[str, str]:
    names = {cell.operator or default_operator for cell in reading.cells}
    operators = set(map(operator_key, names))
    headers = {_key(header): header for header in samples}
    meanings: dict[str, dict[str, str]] = defaultdict(dict)
    for each in RememberedColumn.objects.filter(header_key__in=headers):
        meanings[each.header_key][each.operator_key] = each.meaning
    answers = {}
    for key, by_operator in meanings.items():
        agreed = {by_operator.get(operator, "") for operator in operators}
        first_value = operator_key("".join(samples[headers[key]][:1]))
        if operators == {""} and by_operator.get(first_value) == "operator":
            agreed = {"operator"}
        if len(agreed) == 1 and (meaning := agreed.pop()):
            answers[headers[key]] = meaning
    return answers


def in_words(meaning: str) -> str:
    return describe(MEANINGS[meaning]) if meaning in MEANINGS else _("Leave this column out")


def _key(header: str) -> str:
    return " ".join(header.casefold().split())[:200]

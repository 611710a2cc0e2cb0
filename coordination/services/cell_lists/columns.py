"""Answers about a file's columns, kept for the operator whose file it was."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.utils.translation import gettext as _

from coordination.formats.reading import Reading
from coordination.formats.sheets.meanings import MEANINGS, describe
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
    operators = {operator_key(cell.operator or default_operator) for cell in reading.cells}
    headers = {_key(question.header): question for question in reading.questions}
    meanings: dict[str, dict[str, str]] = defaultdict(dict)
    for each in RememberedColumn.objects.filter(header_key__in=headers):
        meanings[each.header_key][each.operator_key] = each.meaning
    answers = {}
    for key, by_operator in meanings.items():
        agreed = {by_operator.get(operator, "") for operator in operators}
        first_value = operator_key("".join(headers[key].samples[:1]))
        if operators == {""} and by_operator.get(first_value) == "operator":
            agreed = {"operator"}
        if len(agreed) == 1 and (meaning := agreed.pop()):
            answers[headers[key].header] = meaning
    return answers


def in_words(meaning: str) -> str:
    return describe(MEANINGS[meaning]) if meaning in MEANINGS else _("Leave this column out")


def _key(header: str) -> str:
    return " ".join(header.casefold().split())[:200]

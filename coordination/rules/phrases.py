"""Puts the stored English of evidence and of the record into the reader's language.

Those texts are covered by digests, so they never change. A sentence that has one of the forms in
`phrasebook` is taken apart into its facts, and worded again. Anything else stays as it was typed.
"""

import re
from collections.abc import Iterator

from coordination.rules.phrasebook import PHRASES
from coordination.rules.text import gettext as _

_PLACEHOLDER = re.compile(r"%\((\w+)\)s")
# Facts that are themselves words of ours, singly or in a list.
_OUR_WORDS = {"country", "line", "items", "label"}
# A bound on each fact keeps a long comment from making the search slow.
_ANY_FACT = r".{1,400}?"
# Strict where it can be, so that a user's own sentence does not fit by chance.
_FACTS = {"day": r"\d{4}-\d\d-\d\d", "count": r"\d+", "km": r"[\d.]+", "address": r"\S+@\S+"}


def _pattern(phrase: str) -> re.Pattern[str]:
    parts = _PLACEHOLDER.split(phrase)
    form = "".join(
        f"(?P<{part}>{_FACTS.get(part, _ANY_FACT)})"
        if place % 2
        else re.escape(part.replace("%%", "%"))
        for place, part in enumerate(parts)
    )
    return re.compile(form + ("(?: |$)" if phrase.endswith(".") else "$"))


_FORMS = {phrase: _pattern(phrase) for phrase in PHRASES}
_ANY_SENTENCE = re.compile(r".*?(?:\. |$)")


def worded(text: str) -> str:
    if _(PHRASES[0]) == PHRASES[0]:
        return text
    return "\n".join("".join(_sentences(line)) for line in text.split("\n"))


def _sentences(line: str) -> Iterator[str]:
    at = 0
    while at < len(line):
        for phrase, form in _FORMS.items():
            if found := form.match(line, at):
                facts = {name: _fact(name, value) for name, value in found.groupdict().items()}
                yield _(phrase) % facts + " " * found[0].endswith(" ")
                break
        else:
            found = _ANY_SENTENCE.match(line, at)
            assert found
            yield found[0]
        at = found.end()


def _fact(name: str, value: str) -> str:
    if name in _OUR_WORDS:
        return ", ".join(worded(_(each)) for each in value.split(", "))
    return value

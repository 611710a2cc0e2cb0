"""Puts the stored English of evidence and of the record into the reader's language.

Those texts are covered by digests, so they never change. A sentence that has one of the forms in
`phrasebook` is taken apart into its facts, and worded again. Anything else stays as it was typed.
"""

import re
from collections.abc import Iterator

from coordination.rules.phrasebook import PHRASES
from coordination.rules.text import gettext as _

_PLACEHOLDER = re.compile(r"%\((\w+)\)([.\d]*g|s)")
# Facts that are themselves words of ours, singly or in a list.
_OUR_WORDS = {"country", "line", "items", "label"}
# Strict where it can be, so that a user's own sentence does not fit by chance.
_DAY, _NUMBER = r"\d{4}-\d\d-\d\d", r"-?\d+(?:\.\d+)?"
_FACTS = {"day": _DAY, "date": _DAY, "count": r"\d+", "km": _NUMBER, "address": r"\S+@\S+"}
_FACTS |= {"limits": r"[^)]+", "label": r"[A-Za-z' ]+", "reference": r"\S+"}
# The bound keeps a long comment from making the search slow.
_ANY_FACT = r".{1,400}?"
_ANY_CLAUSE = re.compile(r".*?(?:\. |; |\(|$)")


def _pattern(phrase: str) -> re.Pattern[str]:
    first, *rest = _PLACEHOLDER.split(phrase.replace("%%", "%"))
    pattern, fact, words = re.escape(first), "", first
    for name, kind, words in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        fact = _FACTS.get(name, _ANY_FACT) if kind == "s" else _NUMBER
        pattern += f"(?P<{name}>{fact}){re.escape(words)}"
    if phrase.endswith("."):
        return re.compile(pattern + "(?: |$)")
    return re.compile(pattern + ("$" if fact == _ANY_FACT and not words else "(?=[;)]|$)"))


_FORMS = {phrase: _pattern(phrase) for phrase in PHRASES}


def worded(text: str) -> str:
    if _(PHRASES[0]) == PHRASES[0]:  # The reader's language is English.
        return text
    return "\n".join("".join(_clauses(line)) for line in text.split("\n"))


def _clauses(line: str) -> Iterator[str]:
    at = 0
    while at < len(line):
        for phrase, form in _FORMS.items():
            if found := form.match(line, at):
                facts = {n: _fact(n, kind, found[n]) for n, kind in _PLACEHOLDER.findall(phrase)}
                yield _(phrase) % facts + " " * found[0].endswith(" ")
                break
        else:
            found = _ANY_CLAUSE.match(line, at)
            assert found
            yield found[0]
        at = found.end()


def _fact(name: str, kind: str, value: str) -> str | float:
    if kind != "s":
        return float(value)
    if name == "limits":
        return worded(value)
    if name in _OUR_WORDS:
        return ", ".join(worded(_(each)) for each in value.split(", "))
    return value

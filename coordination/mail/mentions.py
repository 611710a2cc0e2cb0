"""Finds references and cell IDs in the folded text of a message."""

import re
from collections import defaultdict
from collections.abc import Iterable

from coordination.models.base import folded

# A shorter reference, such as "12/7", would turn up in any letter.
_SHORTEST_MATCHED = 5
_WORD = re.compile(r"[a-z0-9]+")


class References:
    """Cases' references, indexed by their last word so that a text is tried against few."""

    def __init__(self, references: Iterable[tuple[int, str]]) -> None:
        self.newest = 0
        self._by_word: dict[str, set[str]] = defaultdict(set)
        self._keys: dict[str, list[int]] = defaultdict(list)
        for pk, reference in references:
            wanted = folded(reference)
            self._by_word[["", *_WORD.findall(wanted)][-1]].add(wanted)
            self._keys[wanted].append(pk)
            self.newest = max(self.newest, pk)

    def named_in(self, text: str) -> list[int]:
        """The keys of those that it names."""
        words = {"", *_WORD.findall(text)} & self._by_word.keys()
        likely = [each for word in words for each in self._by_word[word]]
        found = []
        # Longest first, and each struck out once found: one reference may contain another.
        for wanted in sorted(likely, key=lambda each: (-len(each), each)):
            if names(text, wanted):
                found += self._keys[wanted]
                text = text.replace(wanted, " ")
        return found


def names(text: str, reference: str) -> bool:
    """Whether the text has the whole reference, and not just the start of a longer one."""
    wanted = folded(reference)
    if len(wanted) < _SHORTEST_MATCHED or wanted not in text:
        return False
    return bool(re.search(rf"(?<![a-z0-9]){re.escape(wanted)}(?![a-z0-9]|[./-][0-9])", text))

"""Finds a cell's items in a notice's remarks: ours as "column: value", others' in free words."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import unquote

from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.t12.sections import Entry
from coordination.formats.t12.values import EXACT, plain

_NAMES = frozenset({*MEANINGS, "target_cell_id", "target_operator"})
_FREE_TEXT = {
    key: re.compile(pattern, re.IGNORECASE)
    for key, pattern in {
        "pci": r"\bPCIs?[ :=#]{0,4}(\d+(?:(?:, ?|/)\d+\b(?! ?[.MmDd]))*)",
        "code_group": r"\bcode[ _-]?groups?[ :=#]{0,4}(\d+(?:(?:, ?|/)\d+\b(?! ?[.MmDd]))*)",
        "scrambling_code": r"\b(?:PSC|scrambling[ _]code)(?![ _]group)[ :=#]{0,4}(\d+)",
        "technology": r"\b(LTE|UMTS|WCDMA|(?-i:NR)(?!\.? ?\d))(?![a-z])",
    }.items()
}
_CODES = ("pci", "code_group", "scrambling_code")


class Remarks(NamedTuple):
    stated: dict[str, Entry]
    mentioned: dict[str, list[Entry]]


def read_remarks(entries: Iterable[Entry]) -> Remarks:
    stated: dict[str, Entry] = {}
    exact: dict[str, str] = {}
    mentioned: dict[str, list[Entry]] = defaultdict(list)
    for line, remark in entries:
        name, _colon, value = remark.partition(":")
        name, value = name.strip().lower(), value.strip()
        if name.endswith(EXACT):
            exact[name.removesuffix(EXACT)] = unquote(value)
        elif name in _NAMES and name not in stated and _is_only_a_value(name, value):
            stated[name] = line, value
        else:
            for key, pattern in _FREE_TEXT.items():
                for found in pattern.findall(remark):
                    mentioned[key] += [(line, each) for each in re.split(r", ?|/", found)]
    for name, text in exact.items():
        # Someone who edits the readable remark will not think of its encoded twin.
        line, readable = stated.get(name, (0, None))
        if plain(text) == readable:
            stated[name] = line, text
    return Remarks(stated, mentioned)


def _is_only_a_value(name: str, value: str) -> bool:
    """A remark such as "PCI: 56, LTE" begins like one of ours, but is free text."""
    if name == "technology":
        return not any(_FREE_TEXT[code].search(value) for code in _CODES)
    return name not in _CODES or set(value).isdisjoint(" ,;/")

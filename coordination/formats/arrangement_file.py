"""An arrangement as a TOML file. The keys are in docs/formats.md."""

import difflib
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from coordination.formats import limits
from coordination.formats.decoding import decode, lines_of
from coordination.formats.limits import unreadable_file
from coordination.rules.arrangement import Arrangement, Terms
from coordination.rules.bands import Band
from coordination.rules.cell_checks import text_problem
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

MOST_ARRANGEMENT_BYTES = limits.MEGABYTE

KeyPath = tuple[int | str, ...]

_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
# Dashes, a minus sign and curly quotation marks.
_TYPESET = re.compile("[\u2010-\u2015\u2212\u2018-\u201f]")
_TOML_PLACE = re.compile(r" \(at line (\d+), column \d+\)$")


def read_arrangement(content: bytes, filename: str) -> Arrangement:
    limits.check_size(content, filename, MOST_ARRANGEMENT_BYTES)
    text = "\n".join(lines_of(decode(content, filename, code_pages=()).text))
    try:
        terms = _parsed(text)
    except (ValueError, RecursionError) as error:
        place = _TOML_PLACE.search(str(error))
        cause = _("This is not valid TOML: %(why)s.") % {"why": _TOML_PLACE.sub("", str(error))}
        line = int(place[1]) if place else None
        if line and (typeset := _TYPESET.search(text.split("\n")[line - 1])):
            hint = _("The line holds %(mark)s, as a word processor sets it. Type a plain one.")
            cause += " " + hint % {"mark": f"{typeset[0]} (U+{ord(typeset[0]):04X})"}
        raise unreadable_file(filename, cause, line) from None
    try:
        return arrangement_from(terms)
    except BadInput as error:
        raise BadInput(fault.at(filename) for fault in error.faults) from None


def _parsed(text: str) -> dict[str, Any]:
    """Text pasted from a document brings no-break and invisible spaces, which TOML refuses."""
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return tomllib.loads(_ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def arrangement_from(terms: Mapping[str, Any]) -> Arrangement:
    """Each fault's field is its key's path, such as `parties[2].country`."""
    try:
        arrangement = Arrangement.model_validate(terms)
    except ValidationError as error:
        faults = (Fault(_cause(each), _field(each["loc"])) for each in _first_causes(error))
        raise BadInput(dict.fromkeys(faults)) from None
    if misreadings := list(_misreadings(terms, arrangement.model_dump(), ())):
        raise BadInput(misreadings)
    return arrangement


def write_arrangement(arrangement: Arrangement) -> bytes:
    return tomli_w.dumps(arrangement.model_dump()).encode()


def _misreadings(given: Any, taken: Any, path: KeyPath) -> Iterator[Fault]:
    """What pydantic lets through: `true` as the number 1, and a line break in a name."""
    if isinstance(given, Mapping) and isinstance(taken, dict):
        for key, value in given.items():
            yield from _misreadings(value, taken.get(key, value), (*path, key))
    elif isinstance(given, list | tuple):
        for index, (value, as_taken) in enumerate(zip(given, taken, strict=True)):
            yield from _misreadings(value, as_taken, (*path, index))
    elif isinstance(given, bool) and not isinstance(taken, bool):
        yield Fault(_("This must be a number."), _field(path))
    elif isinstance(taken, str) and (problem := text_problem(taken, len(taken))):
        yield Fault(problem, _field(path))


def _first_causes(error: ValidationError) -> list[ErrorDetails]:
    """A list is also called too short when one of its entries fails, which would only mislead."""
    details = error.errors()
    parents = {each["loc"][:end] for each in details for end in range(len(each["loc"]))}
    return [each for each in details if each["type"] != "too_short" or each["loc"] not in parents]


def _field(path: KeyPath) -> str:
    """Entries of a list are counted from 1, as a person would."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step[:60]}" for step in path)
    return "".join(steps).removeprefix(".")


def _cause(error: ErrorDetails) -> str:
    kind, context, path = error["type"], error.get("ctx", {}), error["loc"]
    if kind == "value_error":
        reason = str(context["error"])
        return f"{reason[:1].upper()}{reason[1:]}."
    if kind == "extra_forbidden":
        return _unknown_key(str(path[-1]))
    if path and path[0] in _band_keys() and (len(path) > 1 or kind != "missing"):
        return _("Give the band as two numbers in MHz, such as [2110, 2170].")
    if path[:1] == ("parties",) and len(path) < 3 and kind in ("missing", "too_long"):
        return _("An arrangement has exactly two parties.")
    if kind == "string_pattern_mismatch":
        return _spelling_rule(path)
    causes = {
        "missing": _("This is missing."),
        "greater_than_equal": _("This must be at least %(ge)s."),
        "greater_than": _("This must be more than %(gt)s."),
        "less_than_equal": _("This must be at most %(le)s."),
        "string_too_long": _("This may have at most %(max_length)s characters."),
        "string_too_short": _("This may not be empty."),
        "too_short": _("This may not be empty."),
        "literal_error": _("This must be %(expected)s, or be left out."),
        "finite": _("This must be a number."),
        "float": _("This must be a number."),
        "int": _("This must be a whole number."),
        "string": _("This must be text, in quotation marks."),
        "bool": _("This must be true or false."),
        "date": _("This must be a date, such as 2019-04-24."),
        "tuple": _("This must be a list, in square brackets."),
        "model": _("This must be a table of keys."),
    }
    cause = causes.get(kind) or causes.get(kind.partition("_")[0])
    figures = {name: str(figure).removesuffix(".0") for name, figure in context.items()}
    return cause % figures if cause else f"{error['msg']}."


def _band_keys() -> list[str]:
    fields = Arrangement.model_fields
    return [key for key, about in fields.items() if about.annotation in (Band, Band | None)]


def _unknown_key(key: str) -> str:
    known = [name for table in Terms.__subclasses__() for name in table.model_fields]
    if key in known:
        return _("This key belongs in another table. Keys of no table go above the first one.")
    if close := difflib.get_close_matches(key[:60], known, n=1):
        return _("This key is not known. Was %(key)s meant?") % {"key": close[0]}
    return _("This key is not known.")


def _spelling_rule(path: KeyPath) -> str:
    if path[-1] == "country":
        return _("Give the country as three capital letters, such as LVA.")
    if path[-1] == "key":
        return _("Use only small letters, digits and hyphens, such as est-lva-2100.")
    return _("Give the technology in capitals, such as LTE.")

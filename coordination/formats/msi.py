"""Antenna patterns in the Planet/MSI format (.msi, .pln, .txt)."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath
from statistics import median

from coordination.formats import archives, limits
from coordination.formats.decoding import lines_of, marked_encoding
from coordination.formats.limits import unreadable_file
from coordination.formats.sheets.meanings import DIPOLE_GAIN_DBI, MEANINGS
from coordination.formats.values import Unreadable, fold, parse_number, parse_text, split_unit
from coordination.radio.antenna import AntennaPattern, Cut
from coordination.rules.cell_checks import MOST_CHARACTERS, RANGES, text_problem
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

MOST_PATTERN_BYTES = limits.MEGABYTE

_SUFFIXES = (".msi", ".pln", ".txt")
_CUTS = ("HORIZONTAL", "VERTICAL")
_KEY = re.compile(r"([A-Za-z_]+)[\s:=;]*(.*)")
# The number of rows. Some makers add a step or a starting angle, which the rows give anyway.
_CUT_HEADING = re.compile(r"(?:(\d+)(?:[\s,;.]+[-+]?\d+)*[\s,;]*)?")
_UNIT_FIRST = re.compile(
    r"GAIN[\s:=;_]*[(\[]? ?(dB[id]?) ?[)\]]?[\s:=;]*([-+\d.,]+)", re.IGNORECASE
)
_LEAST_ROWS = 4
_MOST_LOSS_DB = 1000
_MOST_FAULTS = 20


@dataclass
class _CutDraft:
    line: int
    declared_rows: str
    rows: list[tuple[float, float]] = field(default_factory=list)


def read_patterns(content: bytes, filename: str) -> list[AntennaPattern]:
    """One file's pattern, or all those in a zip. One bad pattern refuses the whole zip."""
    if not archives.is_zip(content):
        return [read_pattern(content, filename)]
    patterns: dict[str, AntennaPattern] = {}
    faults: list[Fault] = []
    for member, packed in archives.read_members(content, filename):
        if not _is_meant_as_pattern(member.name.lower(), packed):
            continue
        source = f"{filename}/{member.path}"
        try:
            pattern = read_pattern(packed, source)
        except BadInput as error:
            faults += error.faults
            continue
        if patterns.setdefault(pattern.name, pattern) != pattern:
            cause = _("The archive holds another, different pattern of this name.")
            faults.append(Fault(cause, file=source))
    if faults:
        raise BadInput(faults)
    if not patterns:
        raise unreadable_file(filename, _("The archive holds no .msi, .pln or .txt pattern."))
    return list(patterns.values())


def read_pattern(content: bytes, filename: str) -> AntennaPattern:
    """The pattern takes the file's name: makers give one NAME to all of an antenna's tilts."""
    limits.check_size(content, filename, MOST_PATTERN_BYTES)
    faults: list[Fault] = []
    # Only comments hold anything but ASCII, so their code page does not matter.
    text = content.decode(marked_encoding(content) or "ASCII", "replace")
    keys, cuts = _scan(text.lstrip("\ufeff"), faults)
    if not cuts:
        cause = _("This is not a Planet/MSI pattern: it has no HORIZONTAL or VERTICAL line.")
        raise unreadable_file(filename, cause)
    if not faults:
        faults += filter(None, (_cut_fault(key, cuts.get(key)) for key in _CUTS))
    name = _name_of(filename)
    if problem := text_problem(name, MOST_CHARACTERS["antenna_pattern"]):
        faults.append(Fault(problem, _("File name")))
    gain_dbi = _gain_dbi(*keys.get("GAIN", (0, "")), faults)
    if faults:
        raise BadInput(fault.at(filename) for fault in faults[:_MOST_FAULTS])
    horizontal, vertical = (tuple(cuts[key].rows) for key in _CUTS)
    frequency_mhz = _frequency_mhz(keys.get("FREQUENCY", (0, ""))[1])
    return AntennaPattern(name, horizontal, vertical, gain_dbi, frequency_mhz)


def _is_meant_as_pattern(name: str, content: bytes) -> bool:
    """Makers pack data sheets and a readme.txt with their patterns."""
    if name.endswith(".txt"):
        return bool(
            re.search(
                rb"(?im)^(?:horizontal|vertical)[ \t\d.,;:=-]*\r?$", content.replace(b"\0", b"")
            )
        )
    return name.endswith(_SUFFIXES)


def _name_of(filename: str) -> str:
    path = PurePosixPath(filename.replace("\\", "/"))
    name = path.stem if path.suffix.lower() in _SUFFIXES else path.name
    try:
        return parse_text(name) or "pattern"
    except Unreadable:
        return name


def _scan(
    text: str, faults: list[Fault]
) -> tuple[dict[str, tuple[int, str]], dict[str, _CutDraft]]:
    keys: dict[str, tuple[int, str]] = {}
    cuts: dict[str, _CutDraft] = {}
    current = ""
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if found := _KEY.fullmatch(line):
            key, value = found[1].upper(), found[2]
            if key in _CUTS and (heading := _CUT_HEADING.fullmatch(value)):
                if key in cuts:
                    faults.append(Fault(_("The file gives this cut twice."), key, number))
                current, cuts[key] = key, _CutDraft(number, heading[1] or "")
            elif gain := _UNIT_FIRST.fullmatch(line):
                keys.setdefault("GAIN", (number, f"{gain[2]} {gain[1]}"))
            else:
                keys.setdefault(key, (number, value))
        elif current and line and not line.startswith(("#", "//", ";")):
            try:
                cuts[current].rows.append(_row(line))
            except Unreadable as error:
                faults.append(Fault(str(error), current, number))
    return keys, cuts


def _row(line: str) -> tuple[float, float]:
    figures = line.replace(";", " ").replace(", ", " ").split()
    if len(figures) != 2:
        raise Unreadable(_("A row must hold an angle and a loss, and nothing else."))
    angle, loss = map(parse_number, figures)
    if abs(angle) > 360 or abs(loss) > _MOST_LOSS_DB:
        raise Unreadable(_("This angle or loss cannot be right."))
    return angle, loss


def _cut_fault(key: str, cut: _CutDraft | None) -> Fault | None:
    if cut is None:
        return Fault(_("This cut is missing. The file may be cut off."), key)
    is_as_declared = cut.declared_rows == str(len(cut.rows))
    if len(cut.rows) < _LEAST_ROWS or (not is_as_declared and _has_gap(tuple(cut.rows))):
        cause = _("The %(count)d rows of this cut do not go round the circle. It may be cut off.")
        return Fault(cause % {"count": len(cut.rows)}, key, cut.line)
    losses = [loss for _angle, loss in cut.rows]
    if median(losses) < 0 and -min(losses) > 3 * max(1, *losses):
        # Read as losses, these would turn the antenna back to front.
        cause = _("These values are negative. Give losses below the peak, as positive decibels.")
        return Fault(cause, key, cut.line)
    return None


def _has_gap(rows: Cut) -> bool:
    angles = sorted({angle % 360 for angle, _loss in rows})
    steps = [after - before for before, after in pairwise([*angles, angles[0] + 360])]
    return max(steps) > min(2.5 * median(steps), 90)


def _gain_dbi(line: int, text: str, faults: list[Fault]) -> float | None:
    if not text:
        return None
    try:
        figure, unit = split_unit(text)
    except Unreadable as error:
        faults.append(Fault(str(error), "GAIN", line))
        return None
    gain = round(figure + (0 if fold(unit) == "dbi" else DIPOLE_GAIN_DBI), 9)
    least, most, _allowed = RANGES["gain_dbi"]
    if fold(unit) not in ("", "db", "dbd", "dbi") or not least <= gain <= most:
        faults.append(Fault(_("This is not a possible gain in dBd or dBi."), "GAIN", line))
    return gain


def _frequency_mhz(text: str) -> float | None:
    """Only for show, so a range such as "1710-2170" is no fault."""
    try:
        return MEANINGS["frequency_mhz"].parse(text)
    except Unreadable:
        return None

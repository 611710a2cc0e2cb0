"""Reads a file of ITU notices: each antenna of each T12 notice is one cell."""

from collections import Counter
from collections.abc import Iterator

from coordination.formats import limits
from coordination.formats.dates import parse_date
from coordination.formats.limits import unreadable_file
from coordination.formats.notices import Action, parse_action
from coordination.formats.reading import Reading, Row
from coordination.formats.t12.cells import CellDraft
from coordination.formats.t12.remarks import read_remarks
from coordination.formats.t12.sections import Section, read_sections
from coordination.formats.terms import parse_country
from coordination.formats.values import Unreadable
from coordination.rules.cells import CellData
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

_MOST_ANTENNAS = 50


def read_t12(content: bytes, filename: str) -> Reading:
    reading = Reading(filename, is_notices=True)
    kinds: Counter[str] = Counter()
    columns: set[str] = set()
    declared_counts = []
    for section in read_sections(content, filename, reading.faults):
        if section.tag == "HEAD":
            _read_head(section, reading)
        elif section.tag == "TAIL":
            declared_counts.append(section.text("t_num_notices"))
        elif section.tag == "NOTICE":
            kind = section.text("t_notice_type").upper()[:10] or "T12"
            kinds[kind] += 1
            if kind == "T12":
                reading.rows += _rows(section, reading, columns)
        else:
            cause = _("This <%(tag)s> stands outside any notice.") % {"tag": section.tag}
            reading.faults.append(Fault(cause, row=section.line, file=filename))
        if len(reading.rows) > limits.MOST_ROWS:
            raise limits.too_large_a_table(filename)
    if not reading.rows:
        cause = _("The file holds no T12 notice.")
        if kinds:
            others = _("It holds notices of type %(kinds)s; a base station's transmitter is a T12.")
            cause += " " + others % {"kinds": ", ".join(list(kinds)[:10])}
        raise unreadable_file(filename, cause)
    reading.warnings += _count_warnings(declared_counts, kinds, filename)
    # What is wrong with a notice was found once for each of its antennas.
    reading.faults = list(dict.fromkeys(reading.faults))
    reading.warnings = list(dict.fromkeys(reading.warnings))
    reading.columns = frozenset(columns)
    return reading


def _rows(notice: Section, reading: Reading, columns: set[str]) -> Iterator[Row]:
    antennas = notice.sections("ANTENNA") or [Section("ANTENNA", notice.line)]
    if len(antennas) > _MOST_ANTENNAS:
        cause = _("A notice may have at most %(most)d antennas.") % {"most": _MOST_ANTENNAS}
        raise unreadable_file(reading.file, cause, notice.line)
    agreed_by = tuple(
        administration.upper()
        for section in notice.sections("COORD")
        for _line, administration in section.keys.get("t_adm", ())
    )
    for place, antenna in enumerate(antennas):
        draft = CellDraft(reading, notice, antenna)
        action = draft.value(notice, "t_action", parse_action) or Action.ADD
        remarks = read_remarks(
            entry for section in (antenna, notice) for entry in section.keys.get("t_remarks", ())
        )
        draft.read_keys()
        draft.read_remarks(remarks, place, len(antennas))
        target = draft.target(action, remarks)
        items = draft.items
        if target and target.cell_id:
            items.setdefault("cell_id", target.cell_id)
        if len(antennas) > 1 and "cell_id" in items:
            items["cell_id"] += f"/{place + 1}"
        columns.update(items, draft.unreadable)
        yield Row(
            CellData(**items),
            action,
            target,
            agreed_by,
            row=notice.line,
            source=reading.file,
            unreadable=frozenset(draft.unreadable - items.keys()),
        )


def _read_head(head: Section, reading: Reading) -> None:
    try:
        reading.administration = parse_country(head.text("t_adm"))
        if sent := head.text("t_d_sent"):
            reading.sent_on = parse_date(sent)
    except Unreadable as error:
        reading.warnings.append(Fault(str(error), "HEAD", head.line, reading.file))


def _count_warnings(counts: list[str], kinds: Counter[str], filename: str) -> Iterator[Fault]:
    """Several files may have been joined into one, so the tails' counts are added up."""
    for kind, count in kinds.items():
        if kind != "T12":
            cause = _("Only T12 notices are read. Left out, of type %(kind)s: %(count)d.")
            yield Fault(cause % {"kind": kind, "count": count}, file=filename)
    if not counts or not all(count.isdecimal() and len(count) < 10 for count in counts):
        cause = _("The file does not end with its number of notices, so it may be cut off.")
        yield Fault(cause, "t_num_notices", file=filename)
    elif (declared := sum(map(int, counts))) != kinds.total():
        cause = _(
            "The file says that it has %(declared)d notices, but has %(found)d. It may be cut off."
        ) % {"declared": declared, "found": kinds.total()}
        yield Fault(cause, "t_num_notices", file=filename)

"""A request's reply sheet: the one that we enclose, and the answers in one that comes back."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from anyascii import anyascii
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.formats.replies.reader import NoReplyTable, ReplyRow, read_reply
from coordination.formats.replies.sheet import ENDING, write_reply_sheet
from coordination.formats.sheets.tables import Table, read_tables
from coordination.formats.values import fold
from coordination.models.requests import Request, RequestedCell
from coordination.rules.changes import LEAST_RISE_DB
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.requests.rulings import check_ruling

NO_REASON = "No reason was given."


@dataclass
class Answers:
    """What some tables say of a request's cells. A cell that they leave blank has no ruling."""

    rulings: dict[RequestedCell, Ruling] = field(default_factory=dict)
    warnings: list[Fault] = field(default_factory=list)
    files: list[str] = field(default_factory=list)


def filled_in(request: Request, cells: Sequence[RequestedCell]) -> tuple[str, bytes]:
    """The name and content of a sheet for the neighbour. It is blank where nothing is answered."""
    with translation.override("en"):
        content = write_reply_sheet([(cell.evidence.cell, cell.ruling) for cell in cells])
    return request.file_name(ENDING), content


def read(request: Request, files: Iterable[tuple[str, bytes]]) -> Answers:
    """Raises BadInput with every fault, or NoReplyTable if no file holds answers."""
    return read_from(request, [(name, read_tables(content, name)) for name, content in files])


def read_from(request: Request, sources: Iterable[tuple[str, list[Table]]]) -> Answers:
    """As `read`, for the tables that each source holds."""
    found, faults, unrelated = Answers(), list[Fault](), list[Fault]()
    cells = _Cells(request)
    for name, tables in sources:
        try:
            reply = read_reply(tables, name)
        except NoReplyTable as error:
            unrelated += error.faults
            continue
        faults += reply.faults
        found.files.append(name)
        found.warnings += (warning for table in tables for warning in table.warnings)
        found.warnings += reply.warnings
        for row in reply.rows:
            try:
                _take(row, cells, found)
            except BadInput as error:
                faults += error.faults
    if faults:
        raise BadInput(sorted(faults, key=lambda each: (each.file, each.row or 0)))
    if not found.files:
        raise NoReplyTable(unrelated)
    return found


class _Cells:
    """Finds a request's cell by its ID, however a T12 file or a spreadsheet has spelt that."""

    def __init__(self, request: Request) -> None:
        self.reference = request.reference
        self._named: dict[str, list[RequestedCell]] = defaultdict(list)
        for cell in request.cells_with_evidence():
            self._named[_loosely(str(cell))].append(cell)

    def named_in(self, row: ReplyRow) -> RequestedCell:
        alike = self._named.get(_loosely(row.cell_id), []) if row.cell_id else []
        exact = [cell for cell in alike if str(cell) == row.cell_id] or alike
        own = [
            cell for cell in exact if fold(cell.evidence.operator) == fold(row.operator)
        ] or exact
        if len(own) == 1:
            return own[0]
        if own:
            cause = _("Several cells are named “%(cell)s”. Add a column with the operator.")
        else:
            cause = _("%(reference)s has no cell “%(cell)s”.")
        names = {"cell": row.cell_id[:100], "reference": self.reference}
        raise BadInput([row.fault(cause % names, "cell_id")])


def _loosely(cell_id: str) -> str:
    """The marks between numbers count, or L1-11 would be L11-1. Leading zeros do not."""
    return "-".join(re.findall(r"[a-z]+|[1-9]\d*|0(?!\d)", anyascii(cell_id).lower()))


def _take(row: ReplyRow, cells: _Cells, found: Answers) -> None:
    if row.ruling.outcome is Outcome.PENDING:
        if row.ruling.text:
            cause = _("%(cell)s has remarks but no answer, so it stays pending.")
            found.warnings.append(row.fault(cause % {"cell": row.cell_id[:100]}, "answer"))
        return
    cell = cells.named_in(row)
    asked_dbw = cell.evidence.cell.erp_dbw
    ruling = _as_meant(_reduced(row, asked_dbw), asked_dbw)
    try:
        check_ruling(cell, ruling)
    except Refusal as refusal:
        column = "max_erp" if refusal.field == "max_erp_dbw" else "answer"
        raise BadInput([row.fault(str(refusal), column)]) from None
    if found.rulings.setdefault(cell, ruling) != ruling:
        cause = _("Another row gives %(cell)s a different answer.") % {"cell": cell}
        raise BadInput([row.fault(cause, "answer")])


def _reduced(row: ReplyRow, asked_dbw: float | None) -> Ruling:
    """The row's ruling, with a reduction turned into a highest e.r.p. The lower limit holds."""
    if not row.reduction_db:
        return row.ruling
    if asked_dbw is None:
        raise BadInput([row.fault(_("The request gives no e.r.p. to reduce."), "reduction")])
    limits = round(asked_dbw - row.reduction_db, 6), row.ruling.max_erp_dbw
    return replace(row.ruling, max_erp_dbw=min(each for each in limits if each is not None))


def _as_meant(ruling: Ruling, asked_dbw: float | None) -> Ruling:
    """The requested e.r.p. repeated is no limit, and "agreed" with a limit has conditions."""
    limit = ruling.max_erp_dbw
    if limit is not None and asked_dbw is not None and abs(limit - asked_dbw) <= 2 * LEAST_RISE_DB:
        is_conditional = ruling.outcome is Outcome.AGREED_WITH_CONDITIONS
        ruling = replace(ruling, max_erp_dbw=min(limit, asked_dbw) if is_conditional else None)
    if ruling.outcome is Outcome.AGREED and ruling.has_limits:
        return replace(ruling, outcome=Outcome.AGREED_WITH_CONDITIONS)
    if ruling.outcome is Outcome.REFUSED and not ruling.text:
        return replace(ruling, text=NO_REASON)
    return ruling

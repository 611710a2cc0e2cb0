"""Writes a reply sheet: blank for the asked to fill in, or filled in with our own answer."""

from collections.abc import Mapping, Sequence

from coordination.formats.conditions import condition_labels, typed_conditions
from coordination.formats.spreadsheets import write_xlsx
from coordination.rules.cells import CellData
from coordination.rules.outcomes import REPLIES, Ruling
from coordination.rules.text import gettext as _

# A file with this ending is never taken for a cell list.
ENDING = "-reply.xlsx"


def write_reply_sheet(
    rows: Sequence[tuple[CellData, Ruling]], more: Mapping[str, Sequence[object]] | None = None
) -> bytes:
    """`more` are further columns, by header, that only inform."""
    more = more or {}
    header = [
        *(_("Cell ID"), _("Site"), _("Operator"), _("Requested e.r.p. (dBW)")),
        *(_("Answer"), _("Remarks"), _("Highest e.r.p. (dBW)")),
        *condition_labels().values(),
        *more,
    ]
    table = [
        [cell.cell_id, cell.site_name, cell.operator, cell.erp_dbw, *_answer(ruling), *rest]
        for (cell, ruling), *rest in zip(rows, *more.values(), strict=True)
    ]
    choices = {_("Answer"): [each.label for each in REPLIES]}
    as_text = [_("Remarks"), *(condition_labels()[each] for each in ("azimuth_deg", "codes"))]
    return write_xlsx(header, table, sheet="Reply", choices=choices, as_text=as_text)


def _answer(ruling: Ruling) -> list[object]:
    if ruling.outcome not in REPLIES:
        return [None] * (3 + len(condition_labels()))
    limits = typed_conditions(ruling.conditions).values()
    return [ruling.outcome.label, ruling.text, ruling.max_erp_dbw, *limits]

"""Compares a changed cell with its agreed data, and flags what needs a new request."""

from dataclasses import replace
from enum import StrEnum

from coordination.rules.cells import COMPARED_ITEMS, CellData
from coordination.rules.text import gettext as _

# Below what two decimals show, so that rounding in a file is never a rise.
LEAST_RISE_DB = 0.005

_SHAPE_THE_FIELD = frozenset(
    {
        "latitude",
        "longitude",
        "frequency_mhz",
        "antenna_height_m",
        "effective_height_m",
        "azimuth_deg",
        "beamwidth_deg",
        "vertical_beamwidth_deg",
        "downtilt_deg",
        "mechanical_downtilt_deg",
        "antenna_pattern",
    }
)


class Change(StrEnum):
    """A listed cell beside the register."""

    NEW = "new"
    CHANGED = "changed"
    UNCHANGED = "unchanged"

    @property
    def label(self) -> str:
        return {
            Change.NEW: _("New"),
            Change.CHANGED: _("Changed"),
            Change.UNCHANGED: _("Unchanged"),
        }[self]


class Flag(StrEnum):
    FIELD_RAISED = "field_raised"
    BLOCK_MOVED = "block_moved"
    TECHNOLOGY_CHANGED = "technology_changed"
    DECLARATION_CHANGED = "declaration_changed"
    ABOVE_AGREED_ERP = "above_agreed_erp"
    CONDITION_BROKEN = "condition_broken"
    AGREEMENT_ENDED = "agreement_ended"
    CODE_NOT_ALLOWED = "code_not_allowed"
    NOT_COMPARED = "not_compared"
    CHANGE_REFUSED = "change_refused"

    @property
    def label(self) -> str:
        return {
            Flag.FIELD_RAISED: _("Field raised"),
            Flag.BLOCK_MOVED: _("Block moved"),
            Flag.TECHNOLOGY_CHANGED: _("Technology changed"),
            Flag.DECLARATION_CHANGED: _("Synchronisation or alignment changed"),
            Flag.ABOVE_AGREED_ERP: _("Above the agreed e.r.p."),
            Flag.CONDITION_BROKEN: _("Condition broken"),
            Flag.AGREEMENT_ENDED: _("Agreement ran out"),
            Flag.CODE_NOT_ALLOWED: _("Code not allowed"),
            Flag.NOT_COMPARED: _("Change not compared"),
            Flag.CHANGE_REFUSED: _("Change refused"),
        }[self]

    @property
    def explanation(self) -> str:
        return {
            Flag.FIELD_RAISED: _(
                "Somewhere on the border or the inner line the field is higher than was requested "
                "or agreed. That calls for a new request."
            ),
            Flag.BLOCK_MOVED: _(
                "The block is not the one that was requested. That calls for a new request."
            ),
            Flag.TECHNOLOGY_CHANGED: _(
                "The technology is not the one that was requested. That calls for a new request."
            ),
            Flag.DECLARATION_CHANGED: _(
                "The synchronisation or alignment is not the one that was requested. That calls "
                "for a new request."
            ),
            Flag.ABOVE_AGREED_ERP: _("The e.r.p. on file is higher than the agreement allows."),
            Flag.CONDITION_BROKEN: _("The data on file break a condition of the agreement."),
            Flag.AGREEMENT_ENDED: _(
                "The agreement's last day is over. That calls for a new request."
            ),
            Flag.CODE_NOT_ALLOWED: _(
                "At this field the cell must use one of its own country's preferential codes. "
                "Coordination does not lift that rule."
            ),
            Flag.NOT_COMPARED: _(
                "The cell has changed since it was requested. The two fields are still being "
                "compared, or one version lacks the data for it."
            ),
            Flag.CHANGE_REFUSED: _(
                "The operator's list gives data that were refused. The earlier agreement stands."
            ),
        }[self]


CALL_FOR_A_REQUEST = frozenset(
    {
        Flag.FIELD_RAISED,
        Flag.BLOCK_MOVED,
        Flag.TECHNOLOGY_CHANGED,
        Flag.DECLARATION_CHANGED,
        Flag.AGREEMENT_ENDED,
    }
)


def changed_items(before: CellData, after: CellData) -> list[str]:
    return [item for item in COMPARED_ITEMS if getattr(before, item) != getattr(after, item)]


def evident_rise_db(before: CellData, after: CellData) -> float | None:
    """The rise at every point, where no prediction is needed to tell it."""
    if _SHAPE_THE_FIELD.intersection(changed_items(before, after)):
        return None
    if before.erp_dbw is None or after.erp_dbw is None:
        return 0 if before.erp_dbw == after.erp_dbw else None
    return after.erp_dbw - before.erp_dbw


def as_agreed(requested: CellData, max_erp_dbw: float | None) -> CellData:
    if max_erp_dbw is None or (requested.erp_dbw is not None and requested.erp_dbw < max_erp_dbw):
        return requested
    return replace(requested, erp_dbw=max_erp_dbw)


def binding_declarations(requested: CellData) -> list[str]:
    """Names the declarations that a request rests on. Falling into step harms nobody."""
    binds = {"synchronised": requested.synchronised, "aligned": requested.aligned is not None}
    return [item for item, is_binding in binds.items() if is_binding]


def items_to_restore(agreed: CellData, now: CellData) -> list[str]:
    """Names the items which, set as agreed, leave nothing of the emission to flag."""
    binding = {*_SHAPE_THE_FIELD, "bandwidth_mhz", "technology", *binding_declarations(agreed)}
    if (now.erp_dbw or 0) > (agreed.erp_dbw or 0):
        binding.add("erp_dbw")
    return [item for item in changed_items(agreed, now) if item in binding]


def departures(
    requested: CellData, now: CellData, rise_db: float | None, max_erp_dbw: float | None = None
) -> list[Flag]:
    """How a cell goes beyond what was requested or agreed. A harmless change gives nothing.

    `rise_db` is the most that the field has grown, at any one point, over that of `requested`.
    """
    flags = []
    if max_erp_dbw is not None and (now.erp_dbw or 0) > max_erp_dbw + LEAST_RISE_DB:
        flags.append(Flag.ABOVE_AGREED_ERP)
    elif rise_db is not None and max_erp_dbw is not None and requested.erp_dbw is not None:
        # Only the field of the lower e.r.p. was agreed to.
        rise_db += max(requested.erp_dbw - max_erp_dbw, 0)
    if now.block != requested.block:
        flags.append(Flag.BLOCK_MOVED)
    elif rise_db is None:
        flags.append(Flag.NOT_COMPARED)
    if rise_db is not None and rise_db > LEAST_RISE_DB:
        flags.append(Flag.FIELD_RAISED)
    if now.technology != requested.technology:
        flags.append(Flag.TECHNOLOGY_CHANGED)
    if any(getattr(now, x) != getattr(requested, x) for x in binding_declarations(requested)):
        flags.append(Flag.DECLARATION_CHANGED)
    return flags

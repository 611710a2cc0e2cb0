"""The Annex 6 items (§3.3) that staff may give where an operator's list leaves them blank."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from coordination.rules.cells import CellData
from coordination.rules.columns import with_unit
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _

EFFECTIVE_HEIGHT = "effective_height_m"
# In the order of Annex 6.
FILLABLE = (
    *("site_name", EFFECTIVE_HEIGHT, "polarisation", "gain_dbi", "coverage_radius_km"),
    *("in_service", "pci", "code_group"),
)
# Narrower than a file's ranges: one slip here would spoil many cells at once.
_LIKELY = {EFFECTIVE_HEIGHT: (-200, 1000), "gain_dbi": (-5, 35), "coverage_radius_km": (0.01, 150)}


def unlikely_values(values: Mapping[str, Any]) -> list[Fault]:
    cause = _("That is not likely for a cell. Give %(least)g to %(most)s.")
    return [
        Fault(cause % {"least": least, "most": with_unit(f"{most:g}", item)}, item)
        for item, (least, most) in _LIKELY.items()
        if item in values and not least <= values[item] <= most
    ]


def lacking(cell: CellData) -> list[str]:
    """Annex 6 asks for the effective height too, though a request may go without it."""
    missing = {*cell.missing_for_request(), EFFECTIVE_HEIGHT}
    return [item for item in FILLABLE if item in missing and cell.is_blank(item)]


def without(cell: CellData, items: Collection[str]) -> CellData:
    return replace(cell, **{item: getattr(CellData(), item) for item in items})


def still_true(cell: CellData, earlier: CellData, items: Collection[str]) -> list[str]:
    """Which of the items given for an earlier version of the cell can fill its blanks now."""
    has_moved = any(
        getattr(cell, each) != getattr(earlier, each)
        for each in ("latitude", "longitude", "antenna_height_m")
    )
    outdated = {"site_name", EFFECTIVE_HEIGHT} if has_moved else set()
    return [item for item in lacking(cell) if item in items and item not in outdated]

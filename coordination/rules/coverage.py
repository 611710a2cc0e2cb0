"""Which arrangements a cell falls under."""

from collections.abc import Sequence

from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.faults import Fault
from coordination.rules.text import gettext as _


def arrangements_for(cell: CellData, in_force: Sequence[Arrangement]) -> list[Arrangement]:
    """One for each neighbour, among those that hold the cell's country and whole block.

    One that does not name the cell's technology serves where no other does: the cell is then
    not covered, but its figures can still be shown.
    """
    block = cell.block
    by_neighbour: dict[str, Arrangement] = {}
    for each in in_force:
        if block and cell.country in each.countries and each.transmit_band_mhz.contains(block):
            neighbour = each.neighbour_of(cell.country)
            if neighbour not in by_neighbour or cell.technology in each.technologies:
                by_neighbour[neighbour] = each
    return list(by_neighbour.values())


def is_outside(cell: CellData, in_force: Sequence[Arrangement]) -> bool:
    """No arrangement holds the cell, and none could whatever its missing items turn out to be."""
    block = cell.block
    return not any(
        block is None or each.transmit_band_mhz.contains(block)
        for each in _of_its_country(cell, in_force)
    )


def why_outside(cell: CellData, in_force: Sequence[Arrangement]) -> str:
    """The reason that no arrangement holds the cell, or "" where one does or still might."""
    if not is_outside(cell, in_force):
        return ""
    if not in_force:
        return _("No arrangement is in force.")
    candidates = _of_its_country(cell, in_force)
    if not candidates:
        return _("No arrangement in force covers %(country)s.") % {"country": cell.country}
    bands = sorted({each.transmit_band_mhz for each in candidates})
    return _("The block %(block)s does not lie wholly within %(bands)s.") % {
        "block": cell.block,
        "bands": ", ".join(map(str, bands)),
    }


def _of_its_country(cell: CellData, in_force: Sequence[Arrangement]) -> list[Arrangement]:
    return [each for each in in_force if not cell.country or cell.country in each.countries]


def receive_side_fault(cell: CellData, in_force: Sequence[Arrangement]) -> Fault | None:
    """§1.2: a frequency in the lower half of the pair is a slip, not an uncovered cell."""
    if cell.frequency_mhz is None or arrangements_for(cell, in_force):
        return None
    for each in in_force:
        if each.receive_band_mhz is None:
            continue
        low, high = each.receive_band_mhz
        if cell.country in each.countries and low <= cell.frequency_mhz <= high:
            cause = _(
                "%(given).10g MHz is the base station's receive side (%(clause)s). "
                "Give its transmit frequency, %(transmit).10g MHz."
            ) % {
                "given": cell.frequency_mhz,
                "clause": each.clauses.scope,
                "transmit": cell.frequency_mhz + each.duplex_spacing_mhz,
            }
            return Fault(cause, "frequency_mhz")
    return None

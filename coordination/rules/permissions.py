"""Tests a cell against each rule of an arrangement: its conditions, and the margin."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from coordination.rules.arrangement import Arrangement, Rule, When
from coordination.rules.cells import CellData

# The highest field on each line in dB(µV/m), by the line's km from the border.
LineFields = Mapping[float, float]

# The conditions that a cell list answers with yes or no, in columns of the same names.
DECLARED = ("synchronised", "aligned")
# What an operator could change about a cell while it stays the same kind of cell.
CHANGEABLE = frozenset({*DECLARED, "block", "code"})


@dataclass(frozen=True, slots=True)
class Weighing:
    """One cell against one rule."""

    number: int
    rule: Rule
    # For the cell's bandwidth, by km.
    limits: dict[float, float]
    # Under the limit that is nearest to being exceeded; negative where one is.
    margin_db: float
    # Keys of `When`. "code_sets" and "block_sets" where its country was given none to use.
    unmet: tuple[str, ...]

    @property
    def is_open(self) -> bool:
        """The cell meets its conditions, or would with a preferential code."""
        return self.unmet in ((), ("code",))

    @property
    def holds(self) -> bool:
        return not self.unmet and self.margin_db >= 0


def correction_db(bandwidth_mhz: float, reference_bandwidth_mhz: float) -> float:
    """§2.3: a limit moves with the size of the block."""
    return 10 * math.log10(bandwidth_mhz / reference_bandwidth_mhz)


def limits_of(rule: Rule, bandwidth_mhz: float) -> dict[float, float]:
    correction = correction_db(bandwidth_mhz, rule.reference_bandwidth_mhz)
    return {limit.km: limit.dbuv_m + correction for limit in rule.limits}


def weigh(cell: CellData, arrangement: Arrangement, fields: LineFields) -> list[Weighing]:
    """Against every rule, in the order of the text."""
    assert cell.bandwidth_mhz is not None
    weighings = []
    for number, rule in enumerate(arrangement.permissions):
        limits = limits_of(rule, cell.bandwidth_mhz)
        margin_db = min(limit - fields[km] for km, limit in limits.items())
        unmet = tuple(_unmet(rule.when, cell, arrangement))
        weighings.append(Weighing(number, rule, limits, margin_db, unmet))
    return weighings


def uses_preferential_code(cell: CellData, arrangement: Arrangement) -> bool:
    own_sets = arrangement.preferential_sets(cell.country, cell.technology)
    return cell.code is not None and any(cell.code in each for each in own_sets)


def uses_preferential_block(cell: CellData, arrangement: Arrangement) -> bool:
    block, own_bands = cell.block, arrangement.preferential_bands(cell.country)
    return block is not None and any(each.contains(block) for each in own_bands)


def is_held_to_codes(cell: CellData, arrangement: Arrangement) -> bool:
    """[levels] speak of codes for every cell; rules only where its country has some for it."""
    return bool(arrangement.levels or arrangement.preferential_sets(cell.country, cell.technology))


def _unmet(when: When, cell: CellData, arrangement: Arrangement) -> Iterator[str]:
    # A technology that is not covered is shown against the levels of those that are.
    is_covered = cell.technology in arrangement.technologies
    if when.technologies and is_covered and cell.technology not in when.technologies:
        yield "technologies"
    if when.synchronised is not None and cell.synchronised is not when.synchronised:
        yield "synchronised"
    if when.aligned is not None and cell.aligned is not when.aligned:
        yield "aligned"
    if when.block and not uses_preferential_block(cell, arrangement):
        yield "block" if arrangement.preferential_bands(cell.country) else "block_sets"
    if when.code and not uses_preferential_code(cell, arrangement):
        yield "code" if is_held_to_codes(cell, arrangement) or not is_covered else "code_sets"

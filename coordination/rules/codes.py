"""Runs of PCIs or code groups, and the choice of a free code from them."""

from collections.abc import Collection, Iterable
from itertools import groupby

from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData

# The first and last code of each run.
CodeRuns = tuple[tuple[int, int], ...]


def codes_in(runs: CodeRuns) -> set[int]:
    return {code for first, last in runs for code in range(first, last + 1)}


def runs_of(codes: Iterable[int]) -> CodeRuns:
    grouped = groupby(enumerate(sorted(set(codes))), lambda each: each[1] - each[0])
    runs = ([code for _place, code in run] for _offset, run in grouped)
    return tuple((run[0], run[-1]) for run in runs)


def preferential_runs(cell: CellData, arrangement: Arrangement | None) -> CodeRuns:
    """The codes that the cell's country may use first."""
    sets = arrangement.preferential_sets(cell.country, cell.technology) if arrangement else []
    return runs_of(codes_in(tuple((each.first, each.last) for each in sets)))


def spelt_runs(runs: CodeRuns) -> str:
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)


def free_code(runs: CodeRuns, taken: Collection[int], like: int | None = None) -> int | None:
    """The lowest that is not taken, if possible with the remainder by 3 of `like`.

    Planners keep a site's sectors apart by that remainder, which places the reference signal.
    """
    free = codes_in(runs).difference(taken)
    return min(free, key=lambda code: (code % 3 != (like or 0) % 3, code), default=None)

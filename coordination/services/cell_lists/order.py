"""Sorts a list's cells by mast, since sectors on one mast share their paths."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from coordination.rules.cells import CellData
from coordination.services.register.batches import batches


def by_site(cells: Sequence[CellData], size: int) -> Iterator[dict[int, CellData]]:
    """Batches of up to `size` cells, each under its position in the list.

    A site is split only if it is larger than a batch.
    """

    def site(position: int) -> tuple[str, float, float]:
        cell = cells[position]
        return cell.country, cell.longitude or 0, cell.latitude or 0

    batch: list[int] = []
    for _site, positions in groupby(sorted(range(len(cells)), key=site), key=site):
        for part in batches(list(positions), size):
            if len(batch) + len(part) > size:
                yield {position: cells[position] for position in sorted(batch)}
                batch = []
            batch += part
    if batch:
        yield {position: cells[position] for position in sorted(batch)}

"""Sectors of one mast share their geometry, so they are assessed together."""

from collections.abc import Iterator, Sequence

from coordination.rules.cells import CellData
from coordination.services.register.batches import batches


def by_site(cells: Sequence[CellData], size: int) -> Iterator[dict[int, CellData]]:
    """Batches of cells, each under its position in the list."""

    def site(position: int) -> tuple[str, float, float]:
        cell = cells[position]
        return cell.country, cell.longitude or 0, cell.latitude or 0

    for batch in batches(sorted(range(len(cells)), key=site), size):
        yield {position: cells[position] for position in sorted(batch)}

"""Times writing and reading a cell list in each format: python -m benchmarks.cell_lists [CELLS]"""

import os
import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path

from coordination.formats.cell_list import read_cells
from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.writer import write_t12
from coordination.rules.cells import CellData

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "cells-lva.csv"

WRITERS: dict[str, Callable[[list[CellData]], bytes]] = {
    "csv": lambda cells: write_cells(cells, "csv"),
    "xlsx": lambda cells: write_cells(cells, "xlsx"),
    "t12": lambda cells: write_t12(cells, administration="LVA", email="", sent_on=date(2027, 1, 1)),
}


def network(count: int) -> list[CellData]:
    """The example cells over and over, three to a site, each site with its own name and place."""
    examples = read_cells(EXAMPLE.read_bytes(), EXAMPLE.name).cells
    return [
        replace(
            examples[number % len(examples)],
            cell_id=f"C{number}",
            site_name=f"Site {number // 3}",
            latitude=round(57 + number // 3 * 1e-5, 5),
            longitude=round(25 + number // 3 * 3e-5, 5),
        )
        for number in range(count)
    ]


def cpu_seconds() -> float:
    """Includes the child process that reads a workbook."""
    return sum(os.times()[:4])


def main(count: int = 30_000) -> None:
    cells = network(count)
    for kind, write in WRITERS.items():
        start = cpu_seconds()
        content = write(cells)
        written = cpu_seconds()
        read_back = read_cells(content, kind).cells
        read = cpu_seconds()
        if read_back != cells:
            sys.exit(f"The cells changed on the way through {kind}.")
        size = f"{len(content) / 1e6:.1f} MB"
        print(f"{kind}: {size}, written in {written - start:.1f} s, read in {read - written:.1f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

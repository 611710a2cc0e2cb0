"""The invented sample cells, to use as they are or with changes."""

from dataclasses import replace
from functools import cache

from coordination.formats.cell_list import read_cells
from tests.shared import EXAMPLES


@cache
def _samples():
    paths = [EXAMPLES / "cells-lva.csv", EXAMPLES / "cells-est.csv"]
    readings = [read_cells(path.read_bytes(), path.name) for path in paths]
    return {cell.cell_id: cell for reading in readings for cell in reading.cells}


def sample(sample_id="L001-1", /, **changes):
    return replace(_samples()[sample_id], **changes)

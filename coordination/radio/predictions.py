"""Predicts each cell's highest field on the border and on the lines behind it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from coordination.radio import notes
from coordination.radio.arrays import Floats
from coordination.radio.fields import FieldModel
from coordination.radio.lines import Lines, lines_at
from coordination.radio.reach import doubts_about_reach
from coordination.radio.results import Prediction
from coordination.radio.search import find_peaks
from coordination.radio.setting import Setting
from coordination.radio.sites import is_misplaced
from coordination.rules.arrangement import Arrangement, Reception, named_lines
from coordination.rules.cells import CellData

# Enough to spread NumPy's cost for each call, few enough for the arrays to stay in the cache.
CELLS_AT_ONCE = 96
CELLS_AT_ONCE_WITH_TERRAIN = 96
# A border alone has few points, and mostly no sea.
CELLS_AT_ONCE_ON_A_BORDER = 300
LINE_NAMES = ("border", "inner line")


def lines_for(country: str, arrangement: Arrangement, setting: Setting) -> Lines:
    neighbour = arrangement.neighbour_of(country)
    return lines_at(setting.geography, country, neighbour, arrangement.lines_km)


def predict(
    cells: Sequence[CellData], arrangement: Arrangement, setting: Setting
) -> list[Prediction]:
    lines = lines_for(cells[0].country, arrangement, setting)
    size = CELLS_AT_ONCE if setting.terrain is None else CELLS_AT_ONCE_WITH_TERRAIN
    found: dict[int, Prediction] = {}
    for numbers in _batches_of_whole_masts(cells, size):
        batch = [cells[number] for number in numbers]
        found.update(zip(numbers, _predict_batch(batch, lines, arrangement, setting), strict=True))
    return [found[number] for number in range(len(cells))]


def highest_fields(
    cells: Sequence[CellData], lines: Lines, reception: Reception, setting: Setting
) -> Floats:
    """The fields alone, in a row for each cell and a column for each line."""
    fields = np.empty((len(cells), lines.line.max() + 1))
    for numbers in _batches_of_whole_masts(cells, CELLS_AT_ONCE_ON_A_BORDER):
        model = FieldModel([cells[each] for each in numbers], lines.receivers, reception, setting)
        points = find_peaks(model, lines).point
        found = model.at(np.repeat(np.arange(len(numbers)), points.shape[1]), points.ravel())
        fields[numbers] = found.dbuv_m.reshape(points.shape)
    return fields


def _batches_of_whole_masts(cells: Sequence[CellData], size: int) -> Iterator[list[int]]:
    """From west to east, so that neighbouring batches need the same terrain."""
    sites = [(cell.longitude, cell.latitude) for cell in cells]
    batch: list[int] = []
    in_order = sorted(range(len(cells)), key=sites.__getitem__)
    for _site, numbers in groupby(in_order, key=sites.__getitem__):
        if len(batch) >= size:
            yield batch
            batch = []
        for number in numbers:
            # A list that puts hundreds of cells on one spot must not fill the memory.
            if len(batch) >= 4 * size:
                yield batch
                batch = []
            batch.append(number)
    yield batch


def _predict_batch(
    cells: Sequence[CellData], lines: Lines, arrangement: Arrangement, setting: Setting
) -> Iterator[Prediction]:
    model = FieldModel(cells, lines.receivers, arrangement.reception, setting)
    peaks = find_peaks(model, lines)
    kms, count = arrangement.lines_km, len(arrangement.lines_km)
    found = model.at(np.repeat(np.arange(len(cells)), count), peaks.point.ravel())
    worst = model.explain(found, peaks.point.ravel())
    relief = found.paths.relief
    method = notes.method_of(arrangement.reception)
    country = cells[0].country
    doubts = doubts_about_reach(setting.geography, country, arrangement.neighbour_of(country), kms)
    for number, cell in enumerate(cells):
        warnings = [*_cell_warnings(cell, setting), *doubts]
        if relief is not None:
            warnings += [
                notes.gap_warning(name, at_worst_point=not relief.known[count * number + line])
                for line, name in enumerate(_line_names(kms))
                if peaks.met_gap[number, line]
            ]
        points = worst[count * number : count * (number + 1)]
        border, inner, further = named_lines(dict(zip(kms, points, strict=True)))
        assumptions = notes.assumptions_for(cell, setting)
        yield Prediction(method, border, inner, assumptions, tuple(warnings), further)


def _line_names(kms: tuple[float, ...]) -> Sequence[str]:
    if len(kms) == len(LINE_NAMES) and not kms[0]:
        return LINE_NAMES
    return [f"{km:g} km line" if km else "border" for km in kms]


def _cell_warnings(cell: CellData, setting: Setting) -> Iterator[str]:
    if pattern := setting.pattern_of(cell):
        yield from notes.pattern_warnings(cell, pattern)
    elif cell.antenna_pattern:
        yield (
            f"The library has no antenna pattern named “{cell.antenna_pattern}”. "
            "The declared beamwidths were used."
        )
    if is_misplaced(cell, setting.geography):
        yield f"The site lies outside {setting.geography.name_of(cell.country)}."

"""A cell's field at chosen places, and how it changes between two versions of the cell."""

from collections.abc import Sequence

import numpy as np

from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel, sites_of
from coordination.radio.lines import Receivers
from coordination.radio.predictions import lines_for
from coordination.radio.search import find_peaks
from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal

# Points a fifth of a degree apart as seen from either mast.
SPACING_SHARE = 0.0035
WIDEST_SPACING_KM = 0.5


def fields_at(
    assessor: Assessor,
    cell: CellData,
    arrangement: Arrangement,
    places: Sequence[tuple[float, float]],
) -> list[float]:
    """dB(µV/m) at each (latitude, longitude), for the arrangement's receiver."""
    _refuse_incomplete(assessor, cell)
    if not places:
        return []
    latitude, longitude = np.array(places, dtype=float).T
    receivers = Receivers.at(latitude, longitude, assessor.setting.geography)
    model = FieldModel([cell], receivers, arrangement.reception, assessor.setting)
    return model.everywhere()[0].tolist()


def greatest_rise_db(
    assessor: Assessor, before: CellData, after: CellData, arrangement: Arrangement
) -> float:
    """The most that the field grows at any one point of either line; negative if all fall.

    Comparing the two maxima would not do: a turned antenna can lower its worst point and still
    raise the field elsewhere.
    """
    versions = [before, after]
    for cell in versions:
        _refuse_incomplete(assessor, cell)
    lines = lines_for(after.country, arrangement, assessor.setting)
    model = FieldModel(versions, lines.receivers, arrangement.reception, assessor.setting)
    spread = lines.thinned(sites_of(versions), SPACING_SHARE, WIDEST_SPACING_KM)
    old, new = model.everywhere(np.union1d(spread, find_peaks(model, lines).point))
    # To a billionth, so that rounding never makes a rise of an unchanged field.
    return round(float((new - old).max()), 9)


def _refuse_incomplete(assessor: Assessor, cell: CellData) -> None:
    if reason := assessor.why_incomplete(cell):
        raise Refusal(reason)

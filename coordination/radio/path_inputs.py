"""The heights and angles behind one field, for an engineer who would check it by hand."""

from dataclasses import dataclass

import numpy as np

from coordination.radio.assessor import Assessor
from coordination.radio.fields import FieldModel
from coordination.radio.lines import Receivers
from coordination.radio.results import Assessment, WorstPoint


@dataclass(frozen=True, slots=True)
class PathInputs:
    """The clearance angles are None on a path computed without terrain."""

    h1_m: float
    depression_deg: float
    transmitter_clearance_deg: float | None = None
    receiver_clearance_deg: float | None = None


def path_inputs(assessor: Assessor, assessment: Assessment, point: WorstPoint) -> PathInputs:
    setting, only = assessor.setting, np.zeros(1, dtype=np.intp)
    reception = assessor.arrangement(assessment.arrangement_key).reception
    place = Receivers.at(np.array([point.latitude]), np.array([point.longitude]), setting.geography)
    found = FieldModel([assessment.cell], place, reception, setting).at(only, only)
    figures = [found.paths.h1_m, found.depression_deg]
    if (relief := found.paths.relief) and relief.known.all():
        figures += [relief.transmitter_clearance_deg, relief.receiver_clearance_deg]
    return PathInputs(*(each.item() for each in figures))

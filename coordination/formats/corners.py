"""An area typed as its corners, one a line."""

import shapely

from coordination.formats.coordinates import parse_latitude, parse_longitude, split_position
from coordination.formats.values import Unreadable
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

FIELD = "corners"


def read_corners(text: str) -> shapely.Polygon:
    corners, faults = [], []
    for number, line in enumerate(text.splitlines(), start=1):
        if not line.strip():
            continue
        try:
            latitude, longitude = split_position(line)
            corners.append((parse_longitude(longitude), parse_latitude(latitude)))
        except Unreadable as error:
            cause = _("Line %(number)d: %(cause)s") % {"number": number, "cause": error}
            faults.append(Fault(cause, FIELD))
    if faults:
        raise BadInput(faults)
    if len(set(corners)) < 3:
        raise BadInput([Fault(_("An area needs at least three corners."), FIELD)])
    area = shapely.Polygon(corners)
    if not area.is_valid:
        cause = _("The outline crosses itself. Give the corners in their order around the area.")
        raise BadInput([Fault(cause, FIELD)])
    return area

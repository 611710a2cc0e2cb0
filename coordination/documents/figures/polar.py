"""The two cuts of an antenna pattern."""

from collections.abc import Callable

import numpy as np
import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from coordination.documents.figures.svg import BLUE, GREY, RULE, Drawing, Pen, number
from coordination.radio.antenna import AntennaPattern

SIZE, RADIUS = 260, 98
DEEPEST_DB = 40
RINGS_DB = (0, 3, 10, 20, 30)
ANGLES = np.arange(0, 360.5, 0.5)


def horizontal_cut(pattern: AntennaPattern) -> SafeString:
    """Seen from above, with the file's 0° at the top."""
    title = _("Horizontal cut of pattern %(name)s") % {"name": pattern.name}
    return _polar(title, pattern.horizontal_loss_db, zero_deg=0)


def vertical_cut(pattern: AntennaPattern) -> SafeString:
    """Seen from the side, with the horizon on the right and positive angles below it."""
    title = _("Vertical cut of pattern %(name)s") % {"name": pattern.name}
    return _polar(title, pattern.vertical_loss_db, zero_deg=90)


def _polar(title: str, loss_db: Callable[[np.ndarray], np.ndarray], zero_deg: float) -> SafeString:
    def at(angle_deg: np.ndarray, loss: np.ndarray | float) -> np.ndarray:
        radius = RADIUS * (1 - np.minimum(loss, DEEPEST_DB) / DEEPEST_DB)
        turn = np.radians(angle_deg + zero_deg)
        return SIZE / 2 + np.c_[radius * np.sin(turn), -radius * np.cos(turn)]

    drawing = Drawing(SIZE, SIZE, title)
    spokes = np.arange(0, 360, 30)
    cut = shapely.LineString(at(ANGLES, loss_db(ANGLES))).simplify(0.1)
    drawing.lines([cut.coords], Pen(fill="#dbe8f5"))
    drawing.lines([at(ANGLES[::10], ring) for ring in RINGS_DB], Pen(RULE, 0.8))
    drawing.lines([[(SIZE / 2, SIZE / 2), end] for end in at(spokes, 0)], Pen(RULE, 0.8))
    drawing.lines([cut.coords], Pen(BLUE, 1.3))
    for angle, (x, y) in zip(spokes.tolist(), at(spokes, -7), strict=True):
        drawing.text(
            x, y + 3.5, f"{number(angle if angle <= 180 else angle - 360)}°", "middle", GREY
        )
    for ring in RINGS_DB[2:]:
        [(x, y)] = at(np.array([195 - zero_deg]), ring)
        drawing.text(x, y + 3.5, f"{number(-ring)} dB", "middle", GREY)
    return drawing.svg()

"""A window on the ground: true north is up at its site, and labels keep out of each other's way."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from coordination.documents.figures.axes import round_step
from coordination.documents.figures.svg import (
    INK,
    TEXT_SIZE,
    WHITE,
    Box,
    Drawing,
    Pen,
    width_of,
)
from coordination.radio.geodesy import Plane

# Room round what must be seen, as a share of its extent.
PADDING = 0.6
LEAST_WIDTH_M = 400


class MapView:
    """Shapes go in as longitude and latitude. The first of `subjects` is the site."""

    def __init__(
        self,
        drawing: Drawing,
        box: Box,
        subjects: Sequence[shapely.Point],
        padding: float = PADDING,
    ) -> None:
        self.drawing, self.box = drawing, box
        self._plane = Plane(subjects[0])
        west, south, east, north = self._plane.flatten(shapely.MultiPoint(subjects)).bounds
        self.metres_per_unit = (1 + padding) * max(
            max(east - west, LEAST_WIDTH_M) / box.width, (north - south) / box.height
        )
        self._centre_m = np.array([west + east, south + north]) / 2
        reach_m = self.metres_per_unit * math.hypot(box.width, box.height) / 2
        self._bounds = self._plane.restore(shapely.Point(self._centre_m).buffer(reach_m)).bounds
        self._taken: list[BaseGeometry] = []

    def placed(self, geometry: BaseGeometry) -> BaseGeometry:
        """What lies near the window, in the drawing's units."""
        near = shapely.clip_by_rect(geometry, *self._bounds)
        thinned = near.simplify(0.1 * self.metres_per_unit / 111_320, preserve_topology=False)
        scale = np.array([1, -1]) / self.metres_per_unit
        middle = shapely.get_coordinates(self.box.shape.centroid)
        return shapely.transform(
            self._plane.flatten(thinned), lambda metres: (metres - self._centre_m) * scale + middle
        )

    def place_of(self, longitude: float, latitude: float) -> np.ndarray | None:
        """None outside the window."""
        west, south, east, north = self._bounds
        if not (west < longitude < east and south < latitude < north):
            return None
        placed = self.placed(shapely.Point(longitude, latitude))
        return shapely.get_coordinates(placed)[0] if self.box.shape.contains(placed) else None

    def draw(self, geometry: BaseGeometry, pen: Pen) -> None:
        self.drawing.shape(self.placed(geometry), pen, self.box)

    def reserve(self, place: np.ndarray, radius: float) -> None:
        self._taken.append(shapely.Point(place).buffer(radius, quad_segs=2))

    def label(
        self, place: np.ndarray, text: str, colour: str, *, gap: float = 5, framed: bool = False
    ) -> bool:
        """Beside the place, if there is room. A framed label is drawn even if there is none."""
        boxes = [
            each for each in _boxes_round(place, text, gap) if self.box.shape.covers(each.shape)
        ]
        free = [each for each in boxes if not shapely.intersects(each.shape, self._taken).any()]
        for box in (free or (boxes if framed else []))[:1]:
            if framed:
                self.drawing.shape(box.shape, Pen(colour, 0.7, fill=WHITE))
            self.drawing.text((box.left + box.right) / 2, box.bottom - 3.5, text, "middle", colour)
            self._taken.append(box.shape)
            return True
        return False

    def scale_bar(self) -> None:
        metres = round_step(self.metres_per_unit * self.box.width / 9)
        left, y = self.box.left + 9, self.box.bottom - 9
        right = left + metres / self.metres_per_unit
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        backing = Box(left - 4, y - 10, right + width_of(text) + 9, y + 4).shape
        self.drawing.shape(backing, Pen(fill=WHITE))
        self.drawing.lines([[(left, y - 5), (left, y), (right, y), (right, y - 5)]], Pen(INK, 1.2))
        self.drawing.text(right + 4, y + 1, text)
        self._taken.append(backing)

    def north_arrow(self, letter: str) -> None:
        x, y = self.box.right - 15, self.box.top + 19
        arrow = [(x, y), (x + 5, y + 17), (x, y + 13), (x - 5, y + 17)]
        self.drawing.lines([arrow], Pen(WHITE, 0.5, fill=INK), closed=True)
        self.drawing.text(x, y - 4, letter, "middle")
        self.reserve(np.array([x, y]), 18)


def _boxes_round(place: np.ndarray, text: str, gap: float) -> list[Box]:
    half = np.array([width_of(text) / 2 + 3, TEXT_SIZE / 2 + 2])
    sides = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)]
    centres = [place + (half + gap) * side for side in sides]
    return [Box(*(centre - half), *(centre + half)) for centre in centres]

"""A drawing of few shapes, since each costs time in a PDF, and with no styles, for the CSP."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from shapely.geometry.base import BaseGeometry

INK, GREY, RULE, WHITE = "#16202a", "#525e69", "#d8dee4", "#ffffff"
BLUE, RED, AMBER, PURPLE, YELLOW = "#175a96", "#b3261e", "#a86400", "#6b3fa0", "#ffd166"
LAND, NEIGHBOUR, SEA, GROUND = "#faf9f5", "#efe9d8", "#d3e5f2", "#d9ceb0"

TEXT_SIZE = 10
# The mean width of a letter of DejaVu Sans, the widest font that we may be set in.
LETTER_WIDTH = 0.6
# Detail finer than this many units cannot be seen.
UNSEEN = 0.2

Anchor = Literal["start", "middle", "end"]
Points = Sequence[Sequence[float] | np.ndarray] | np.ndarray


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.box(*self)


class Pen(NamedTuple):
    stroke: str = "none"
    width: float = 1
    dash: str = "none"
    fill: str = "none"


def width_of(text: str) -> float:
    return len(text) * TEXT_SIZE * LETTER_WIDTH


def number(value: float) -> str:
    return f"{value:zg}".replace("-", "−")


class Drawing:
    """Its y axis points down. `title` is what a screen reader says of it."""

    def __init__(self, width: float, height: float, title: str) -> None:
        self.width, self.height, self.title = width, height, title
        self._parts: list[SafeString] = []

    def lines(self, lines: Iterable[Points], pen: Pen, *, closed: bool = False) -> None:
        ending = "Z" if closed else ""
        path = "".join(
            "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) + ending for line in lines
        )
        if path:
            self._add(
                '<path d="{}" stroke="{}" stroke-width="{}" stroke-dasharray="{}" fill="{}"/>',
                path,
                *pen,
            )

    def shape(self, geometry: BaseGeometry, pen: Pen, within: Box | None = None) -> None:
        """Lines or areas. They are cut here, so that the drawing needs no clip path and no id."""
        if within:
            geometry = shapely.clip_by_rect(geometry, *within)
        parts = shapely.get_parts(geometry.simplify(UNSEEN))
        if is_area := bool(geometry.area):
            parts = shapely.get_rings(parts)
        outlines = [shapely.get_coordinates(each) for each in parts if each.length]
        self.lines(outlines, pen, closed=is_area)

    def dots(self, centres: Points, radius: float, pen: Pen) -> None:
        turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
        ring = radius * np.c_[np.cos(turns), np.sin(turns)]
        self.lines([ring + centre for centre in centres], pen, closed=True)

    def text(
        self, x: float, y: float, text: str, anchor: Anchor = "start", colour: str = INK
    ) -> None:
        self._add(
            '<text x="{}" y="{}" text-anchor="{}" fill="{}">{}</text>',
            f"{x:.1f}",
            f"{y:.1f}",
            anchor,
            colour,
            text,
        )

    def svg(self) -> SafeString:
        return format_html(
            '<svg xmlns="http://www.w3.org/2000/svg" class="drawing" viewBox="0 0 {} {}" '
            'role="img" aria-label="{}" font-family="DejaVu Sans, Verdana, sans-serif" '
            'font-size="{}" fill-rule="evenodd" stroke-linejoin="round">{}</svg>',
            self.width,
            self.height,
            self.title,
            TEXT_SIZE,
            format_html_join("", "{}", ((part,) for part in self._parts)),
        )

    def _add(self, template: str, *values: object) -> None:
        self._parts.append(format_html(template, *values))

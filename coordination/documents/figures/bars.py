"""A chart of two counts side by side, for each of a few categories."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from coordination.documents.figures.svg import AMBER, BLUE, Box, Drawing, Pen

WIDTH, LABELS, LONGEST = 380, 150, 195
ROW, BAR, LEGEND = 24, 9, 22
COLOURS = BLUE, AMBER


def bar_chart(
    title: str, series: Sequence[str], rows: Sequence[tuple[str, int, int]]
) -> SafeString:
    """Each row is a label and its two counts, which `series` names."""
    drawing = Drawing(WIDTH, LEGEND + ROW * len(rows), title)
    for place, (name, colour) in enumerate(zip(series, COLOURS, strict=True)):
        left = LABELS + 110 * place
        drawing.shape(Box(left, 2, left + BAR, 2 + BAR).shape, Pen(fill=colour))
        drawing.text(left + BAR + 4, 1 + BAR, name)
    most = max((max(row[1:]) for row in rows), default=0) or 1
    for number, (label, *counts) in enumerate(rows):
        top = LEGEND + ROW * number
        drawing.text(LABELS - 6, top + BAR + 4, label, "end")
        for place, (count, colour) in enumerate(zip(counts, COLOURS, strict=True)):
            upper, right = top + place * (BAR + 1), LABELS + max(LONGEST * count / most, 0.5)
            drawing.shape(Box(LABELS, upper, right, upper + BAR).shape, Pen(fill=colour))
            drawing.text(right + 3, upper + BAR - 1, str(count))
    return drawing.svg()

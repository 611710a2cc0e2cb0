"""Staff fill in the Annex 6 items that a list lacks. What its operator gave is never changed."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Count, QuerySet, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.office import Office
from coordination.models.register import Coordination
from coordination.models.requests import Request
from coordination.radio.effective_height import greatest_rise_m
from coordination.radio.fields import sites_of
from coordination.radio.setting import Setting
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.findings import OVER_A_LEVEL
from coordination.rules.outcomes import Outcome
from coordination.rules.supplements import (
    EFFECTIVE_HEIGHT,
    FILLABLE,
    lacking,
    unlikely_values,
    without,
)
from coordination.services.assessments import current_assessor
from coordination.services.cell_lists import chunks, reassessing, supplements
from coordination.services.cell_lists.supplements import Events
from coordination.services.record import record, writing
from coordination.services.register.entries import data_digest

# Each takes a few milliseconds, and someone is waiting for the page.
MOST_MASTS_FROM_TERRAIN = 2000


class FillingEvent(TextChoices):
    FILLED_IN = "cell_list.filled_in", gettext_lazy("Annex 6 items filled in by staff")
    TAKEN_OUT = "cell_list.taken_out", gettext_lazy("Items filled in by staff taken out")


class HeightFrom(TextChoices):
    """Where each cell's own effective height is to come from."""

    TERRAIN = "terrain", gettext_lazy("From the terrain")
    ANTENNA = "antenna", gettext_lazy("Equal to the height above ground, as on level land")


@dataclass(frozen=True)
class Filled:
    cells: int
    # Cells whose effective height was wanted from terrain that has a gap around them.
    without_terrain: int = 0


def requestable(cells: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    """Home cells with figures, which are all that a request can hold."""
    return cells.filter(country=Office.current().country, margin_db__isnull=False)


def over_a_level(cells: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    return requestable(cells).filter(finding__in=[each.value for each in OVER_A_LEVEL])


def blanks(cells: QuerySet[ListedCell]) -> dict[str, int]:
    """How many of the cells lack each item, for the items that any lacks."""
    counts: Counter[str] = Counter()
    for items, count in cells.order_by().values_list("lacks").annotate(Count("pk")):
        counts.update(dict.fromkeys(items.split(), count))
    return {item: counts[item] for item in FILLABLE if counts[item]}


def given_by_staff(cells: QuerySet[ListedCell]) -> dict[str, int]:
    """For how many of the cells staff filled in each item."""
    found = supplements.events_by_digest(cells.values_list("data_digest", flat=True))
    counts = Counter(item for events in found.values() for item in events)
    return {item: counts[item] for item in FILLABLE if counts[item]}


def requests_holding(cells: QuerySet[ListedCell]) -> list[Request]:
    """The drafts and requests in which any of the cells is pending."""
    pending = Coordination.objects.filter(
        registered__in=cells.values("registered"), outcome=Outcome.PENDING.value
    )
    return list(Request.objects.filter(pk__in=pending.values("requested__request")))


def heights_from_terrain(cells: Iterable[CellData], setting: Setting) -> dict[CellData, float]:
    """The effective height, to a metre, of each cell that has terrain all round it."""
    if setting.terrain is None:
        raise Refusal(_("No terrain is loaded."))
    cells = list(cells)
    masts = {(cell.latitude, cell.longitude): cell for cell in cells}
    if len(masts) > MOST_MASTS_FROM_TERRAIN:
        message = _("Heights are read for at most %(most)d sites at once. Filter the list first.")
        raise Refusal(message % {"most": MOST_MASTS_FROM_TERRAIN})
    if not masts:
        return {}
    grid = setting.terrain.heights(setting.geography)
    rises = dict(zip(masts, greatest_rise_m(grid, sites_of(list(masts.values()))), strict=True))
    return {
        cell: float(round(cell.antenna_height_m + rise_m))
        for cell in cells
        if cell.antenna_height_m and math.isfinite(rise_m := rises[cell.latitude, cell.longitude])
    }


def fill_in(
    cell_list: CellList,
    among: QuerySet[ListedCell],
    values: Mapping[str, Any],
    *,
    height_from: HeightFrom | None = None,
    correct: bool = False,
    by: User,
) -> Filled:
    """Gives the cells the values where they are blank, and assesses them again.

    `correct` also replaces what staff gave before.
    """
    _check_values(values, height_from)
    edit = _Edit(cell_list, among)
    free = {at: edit.open_items(at, correct) for at in edit.cells}
    _check_not_shared(values, [(edit.cells[at], items) for at, items in free.items()])
    wanting = [
        edit.cells[at] for at, items in free.items() if height_from and EFFECTIVE_HEIGHT in items
    ]
    from_terrain = height_from == HeightFrom.TERRAIN
    if from_terrain:
        heights = heights_from_terrain(wanting, edit.setting)
    else:
        heights = {cell: cell.antenna_height_m for cell in wanting if cell.antenna_height_m}
    changes = {}
    for at, cell in edit.cells.items():
        offered = {**values, EFFECTIVE_HEIGHT: heights[cell]} if cell in heights else values
        change = {k: v for k, v in offered.items() if k in free[at] and v != getattr(cell, k)}
        if change:
            changes[at] = change
    edit.apply(changes, FillingEvent.FILLED_IN, by=by, from_terrain=from_terrain)
    return Filled(len(changes), sum(cell not in heights for cell in wanting))


def take_out(cell_list: CellList, among: QuerySet[ListedCell], *, by: User) -> Filled:
    """Returns the cells to what their operator gave, and assesses them again."""
    edit = _Edit(cell_list, among)
    changes = {
        at: {item: getattr(CellData(), item) for item in events}
        for at, events in edit.events.items()
        if events
    }
    edit.apply(changes, FillingEvent.TAKEN_OUT, by=by)
    return Filled(len(changes))


class _Edit:
    """Cells of a list as they stood at one moment, each under its position."""

    def __init__(self, cell_list: CellList, among: QuerySet[ListedCell]) -> None:
        reassessing.check_finished(cell_list)
        self.cell_list, self.worked_at = cell_list, cell_list.last_worked_at
        self.setting = current_assessor().setting
        self.cells = reassessing.cells_by_position(requestable(among))
        digests = {at: data_digest(cell) for at, cell in self.cells.items()}
        found = supplements.events_by_digest(digests.values())
        self.events: dict[int, Events] = {at: found.get(each, {}) for at, each in digests.items()}

    def open_items(self, at: int, correct: bool) -> list[str]:
        return lacking(without(self.cells[at], self.events[at] if correct else ()))

    def apply(
        self, changes: Mapping[int, dict[str, Any]], kind: FillingEvent, *, by: User, **data: Any
    ) -> None:
        if not changes:
            return
        cell_list = self.cell_list
        cells = {at: replace(self.cells[at], **change) for at, change in changes.items()}
        data |= {
            "url": cell_list.get_absolute_url(),
            "cells": [[cells[at].operator, cells[at].cell_id, changes[at]] for at in cells],
        }
        with writing():
            reassessing.check_finished(cell_list)
            if cell_list.last_worked_at != self.worked_at:
                raise Refusal(_("The list has just been changed. Look at it again."))
            text = f"{cell_list.name}: {_summary(changes.values())}"
            number = record(kind, by=by, text=text, data=data).number
            notes = []
            for at, cell in cells.items():
                events = self.events[at] | dict.fromkeys(changes[at], number)
                notes.append((cell, {k: v for k, v in events.items() if not cell.is_blank(k)}))
            supplements.note(cell_list, notes)
            reassessing.owe_again(cell_list, cells, with_terrain=self.setting.terrain is not None)
        chunks.begin(cell_list)


def _summary(changes: Collection[dict[str, Any]]) -> str:
    """For the record, so in English. Such as "polarisation D (cells: 12)"."""
    parts = []
    for item in FILLABLE:
        if values := [change[item] for change in changes if item in change]:
            ends = sorted({min(values), max(values)}) if values[0] not in (None, "") else []
            span = " to ".join(f"{end:g}" if isinstance(end, float) else str(end) for end in ends)
            parts.append(f"{f'{item} {span}'.strip()} (cells: {len(values)})")
    return "; ".join(parts)


def _check_values(values: Mapping[str, Any], height_from: HeightFrom | None) -> None:
    if not (values or height_from):
        raise Refusal(_("Give at least one item."))
    if height_from and EFFECTIVE_HEIGHT in values:
        message = _("Type one effective height or give each cell its own, but not both.")
        raise Refusal(message, field=EFFECTIVE_HEIGHT)
    if faults := unlikely_values(values) or impossible_values(CellData(**values)):
        raise BadInput(faults)


def _check_not_shared(values: Mapping[str, Any], cells: list[tuple[CellData, list[str]]]) -> None:
    """A name is one mast's own, and a code one cell's."""
    faults = []
    for item in values.keys() & {"site_name", "pci", "code_group"}:
        takers = [cell for cell, items in cells if item in items]
        if item == "site_name" and len({(cell.latitude, cell.longitude) for cell in takers}) > 1:
            faults.append(Fault(_("Several sites lack a name. Filter the list to one."), item))
        elif item != "site_name" and len(takers) > 1:
            faults.append(Fault(_("Several cells lack a code. Filter the list to one."), item))
        elif takers:
            faults += impossible_values(replace(takers[0], **{item: values[item]}))
    if faults:
        raise BadInput(faults)

"""Which items of a cell the staff filled in, and carrying those over to the next list."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from coordination.models.cell_lists import CellList, Supplement
from coordination.models.events import Event
from coordination.rules.cells import CellData
from coordination.rules.supplements import EFFECTIVE_HEIGHT, FILLABLE, still_true
from coordination.services.register.batches import AT_ONCE, batches
from coordination.services.register.entries import data_digest
from coordination.services.register.finding import operator_key, present_key

# By item, the number of the event that filled it in.
Events = dict[str, int]


class FilledIn(NamedTuple):
    item: str
    event: Event

    @property
    def is_from_terrain(self) -> bool:
        return self.item == EFFECTIVE_HEIGHT and self.event.data["from_terrain"]


def filled_in(cell: CellData) -> list[FilledIn]:
    """The cell's items that are the staff's word, each with the record of who gave it and when."""
    digest = data_digest(cell)
    numbers = events_by_digest([digest]).get(digest, {})
    events = Event.objects.in_bulk(numbers.values())
    return [FilledIn(item, events[numbers[item]]) for item in FILLABLE if item in numbers]


def events_by_digest(digests: Iterable[str]) -> dict[str, Events]:
    found: dict[str, Events] = {}
    for batch in batches(list(set(digests))):
        found |= Supplement.objects.filter(data_digest__in=batch).values_list(
            "data_digest", "events"
        )
    return found


def note(cell_list: CellList, cells: Iterable[tuple[CellData, Mapping[str, int]]]) -> None:
    Supplement.objects.bulk_create(
        (
            Supplement(
                cell_list=cell_list,
                country=cell.country,
                operator_key=operator_key(cell.operator),
                cell_id=cell.cell_id,
                data_digest=data_digest(cell),
                cell=cell.to_json(),
                events=events,
            )
            for cell, events in cells
        ),
        AT_ONCE,
    )


def carry_over(cell_list: CellList, cells: Sequence[CellData]) -> list[CellData]:
    """The cells, with what staff gave for them before wherever the new list is still blank.

    Otherwise each export would undo that work, and every such cell would count as changed.
    """
    latest, key_of = {}, cache(present_key)
    kept = Supplement.objects.filter(cell_list__is_trial=False)
    for ids in batches(list({cell.cell_id for cell in cells})) if kept.exists() else ():
        for each in kept.filter(cell_id__in=ids):
            latest[each.country, key_of(each.country, each.operator_key), each.cell_id] = each
    completed, notes = list(cells), []
    for position, cell in enumerate(cells if latest else ()):
        earlier = latest.get((cell.country, key_of(cell.country, cell.operator), cell.cell_id))
        if earlier and earlier.events:
            before = CellData.from_json(earlier.cell)
            items = still_true(cell, before, earlier.events)
            completed[position] = replace(cell, **{item: getattr(before, item) for item in items})
            if items or not cell_list.is_trial:
                notes.append((completed[position], {item: earlier.events[item] for item in items}))
    note(cell_list, notes)
    return completed

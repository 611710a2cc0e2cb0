"""Assessing cells of a list again, in place. Their earlier evidence is kept."""

from collections.abc import Mapping

from django.db.models import QuerySet, TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.office import Office
from coordination.rules.cells import CellData
from coordination.rules.faults import Refusal
from coordination.services.assessments import current_assessor
from coordination.services.cell_lists import chunks
from coordination.services.record import record, writing


class ReassessingEvent(TextChoices):
    ASSESSED_AGAIN = "cell_list.assessed_again", gettext_lazy("Cell list assessed again")


def assess_list_again(cell_list: CellList, *, by: User | None) -> None:
    cells = cells_by_position(cell_list.cells.all())
    with_terrain = current_assessor().setting.terrain is not None
    worked_at = cell_list.last_worked_at
    with writing():
        check_finished(cell_list)
        if cell_list.last_worked_at != worked_at:
            raise Refusal(_("The list has just been assessed again."))
        owe_again(cell_list, cells, with_terrain=with_terrain)
        if not cell_list.is_trial:
            data = {"cells": len(cells), "url": cell_list.get_absolute_url()}
            record(ReassessingEvent.ASSESSED_AGAIN, by=by, text=cell_list.name, data=data)
    chunks.begin(cell_list)


def is_outdated(cell_list: CellList) -> bool:
    """Whether it was judged under terms that are no longer in force."""
    in_force = ArrangementVersion.objects.in_force(Office.current().today())
    former = ArrangementVersion.objects.exclude(pk__in=[each.pk for each in in_force])
    # As a list, and for most offices an empty one, which spares the join.
    judged = cell_list.cells.exclude(neighbour="")
    return judged.filter(evidence__version__in=list(former.values_list("pk", flat=True))).exists()


def cells_by_position(rows: QuerySet[ListedCell]) -> dict[int, CellData]:
    stored = rows.order_by("position").values_list("position", "evidence__result__cell")
    return {
        position: CellData.from_json({item: v for item, v in cell.items() if v is not None})
        for position, cell in stored.iterator(2000)
    }


def check_finished(cell_list: CellList) -> None:
    cell_list.refresh_from_db()
    if not cell_list.is_finished:
        raise Refusal(_("The list is still being assessed. Wait for its results."))


def owe_again(cell_list: CellList, cells: Mapping[int, CellData], *, with_terrain: bool) -> None:
    """Call it inside `writing()`, and `chunks.begin` after that."""
    chunks.owe(cell_list, list(cells.values()), with_terrain=with_terrain, positions=list(cells))
    cell_list.assessed, cell_list.last_worked_at = cell_list.size - len(cells), timezone.now()
    cell_list.save(update_fields=["assessed", "last_worked_at"])

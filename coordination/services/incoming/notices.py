"""Reads the neighbour's files as notices, and finds the cells on file that each refers to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from django.utils.translation import gettext as _

from coordination.formats import twins
from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action
from coordination.formats.reading import Question, Row
from coordination.formats.t12.sections import is_notice_file
from coordination.models.office import Office
from coordination.rules.faults import BadInput, Fault
from coordination.services import assessments
from coordination.services.cell_lists import columns
from coordination.services.intake import checked_reading
from coordination.services.requests.aiming import Choices, Notice, aim

Files = Sequence[tuple[str, bytes]]


@dataclass(frozen=True)
class Contents:
    files: Files
    neighbour: str
    notices: list[Notice]
    warnings: list[Fault]
    choices: Choices = field(default_factory=dict)

    @property
    def asked(self) -> list[Row]:
        return [each.row for each in self.notices if each.row.action.carries_data]

    @property
    def changes(self) -> list[Notice]:
        return [each for each in self.notices if each.row.action is not Action.ADD]


def questions_of(files: Files) -> tuple[list[Question], dict[str, str]]:
    """Each unknown column once, and the answers that were given for it before."""
    readings = [read_cells(content, name) for name, content in files]
    asked = {each.header: each for reading in readings for each in reading.questions}
    recalled = {k: v for reading in readings for k, v in columns.recall(reading, "").items()}
    return list(asked.values()), recalled


def read(
    files: Files,
    day: date,
    neighbour: str,
    mapping: Mapping[str, str],
    choices: Choices | None = None,
) -> Contents:
    """Cells that lack Annex 6 items are let through: the clock runs on them all the same."""
    assessor = assessments.current_assessor(day)
    # Spreadsheets first: T12 can spell only Latin-1.
    readings = [
        checked_reading(content, name, assessor=assessor, mapping=mapping, allow_incomplete=True)
        for name, content in sorted(files, key=lambda file: is_notice_file(file[1]))
    ]
    rows = [_of(neighbour, row) for row in twins.merged(each.rows for each in readings)]
    _check_countries(rows, neighbour)
    warnings = [warning for each in readings for warning in each.warnings]
    aimed = aim(rows, day, [neighbour], choices=choices)
    return Contents(files, neighbour, aimed, warnings, choices or {})


def _of(neighbour: str, row: Row) -> Row:
    """An office seldom names its own country in its own list."""
    return row if row.cell.country else replace(row, cell=replace(row.cell, country=neighbour))


def _check_countries(rows: Sequence[Row], neighbour: str) -> None:
    home = Office.current().country
    ours = _("This is one of our own cells, so it is no part of the neighbour's request.")
    foreign = _("This cell is not in %(country)s.") % {"country": neighbour}
    if strangers := [row for row in rows if row.cell.country != neighbour]:
        raise BadInput(
            row.place(Fault(ours if row.cell.country == home else foreign, "country"))
            for row in strangers
        )

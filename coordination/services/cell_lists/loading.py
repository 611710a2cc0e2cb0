"""Reads an uploaded or typed cell list, applies its SUPPRESS rows and starts its assessment."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import timedelta

from django.db.models import TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.notices import Action
from coordination.formats.reading import Reading, Row
from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cell_lists import CellList, WaitingUpload
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.radio.assessor import Assessor
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.doubts import doubts_about
from coordination.rules.faults import BadInput, Fault
from coordination.services.assessments import current_assessor
from coordination.services.cell_lists import chunks, columns, supplements
from coordination.services.files import store
from coordination.services.intake import UnansweredQuestions, checked_reading
from coordination.services.record import record, writing
from coordination.services.register.finding import registered_as
from coordination.services.register.judging import judge_again
from coordination.services.requests.aiming import aim
from coordination.services.requests.notices import remember_names
from coordination.services.requests.suppressing import suppress_as_listed

UPLOADS_WAIT = timedelta(days=1)
MOST_WARNINGS_KEPT = 1000


class ListEvent(TextChoices):
    LOADED = "cell_list.loaded", gettext_lazy("Cell list loaded")


@dataclass(frozen=True, kw_only=True)
class Upload:
    name: str
    content: bytes
    # For rows that name none.
    operator: str = ""
    is_trial: bool = False
    # Sets earlier answers about this operator's columns aside.
    ask_again: bool = False

    @classmethod
    def of(cls, waiting: WaitingUpload) -> "Upload":
        return cls(name=waiting.name, content=bytes(waiting.content), **waiting.options)


def load(upload: Upload, *, by: User | None, answers: Mapping[str, str] | None = None) -> CellList:
    """A small list comes back assessed, a large one queued. A bad one leaves nothing behind."""
    assessor = current_assessor()
    reading, recalled = read(upload, assessor, answers or {})
    rows = [_as_from(upload.operator, row) for row in reading.rows if row.action.carries_data]
    with writing():
        cells = _as_on_file(rows, is_trial=upload.is_trial, by=by)
        file = store(upload.name, upload.content)
        cell_list = CellList(name=file.name, file=file, author=by, is_trial=upload.is_trial)
        warnings = [*_apply_notices(reading, cell_list, upload.operator), *reading.warnings]
        cell_list.stored_warnings = [asdict(each) for each in warnings[:MOST_WARNINGS_KEPT]]
        cell_list.remembered = list(recalled.items())
        _open(cell_list, cells, assessor)
        columns.remember(answers or {}, cell_list.operator_names)
    chunks.begin(cell_list)
    return cell_list


def load_typed(cell: CellData, *, is_trial: bool, by: User | None) -> CellList:
    assessor = current_assessor()
    impossible = impossible_values(cell)
    blanked = replace(cell, **{each.field: getattr(CellData(), each.field) for each in impossible})
    blamed = {each.field for each in impossible}
    others = [each for each in assessor.faults(blanked) if each.field not in blamed]
    if impossible or others:
        raise BadInput(impossible + others)
    cell_list = CellList(name=cell.cell_id, author=by, is_trial=is_trial)
    cell_list.stored_warnings = [asdict(each.as_fault()) for each in doubts_about([cell])]
    with writing():
        _open(cell_list, [cell], assessor)
    chunks.begin(cell_list)
    return cell_list


def assess_cell_again(evidence: Evidence, *, by: User | None) -> Evidence:
    """Today's evidence for the same data. Data that the register no longer holds is only tried."""
    [row] = registered_as([evidence])
    if row and not row.suppressed_on and row.cell == evidence.cell:
        judge_again([row], reason=f"At the wish of {by}" if by else "")
        row.refresh_from_db()
        return row.evidence
    cells = load_typed(evidence.cell, is_trial=True, by=by).cells
    return (cells.filter(neighbour=evidence.neighbour) or cells.all())[0].evidence


def read(
    upload: Upload, assessor: Assessor, answers: Mapping[str, str]
) -> tuple[Reading, dict[str, str]]:
    """The checked reading, and the remembered answers that it took. Stores nothing."""
    recalled: dict[str, str] = {}

    def recall_unasked(reading: Reading) -> dict[str, str]:
        known = {} if upload.ask_again else columns.recall_unasked(reading, upload.operator)
        new = {header: known[header] for header in known.keys() - {*recalled, *answers}}
        recalled.update(new)
        return new

    while True:
        try:
            mapping = {**recalled, **answers}
            reading = checked_reading(
                upload.content,
                upload.name,
                assessor=assessor,
                mapping=mapping,
                recall=recall_unasked,
            )
        except UnansweredQuestions as asked:
            known = {} if upload.ask_again else columns.recall(asked.reading, upload.operator)
            if known.keys() <= {*recalled, *answers}:
                raise
            recalled |= known
        except BadInput as bad:
            raise BadInput([*bad.faults, *_reminders(upload, recalled)]) from bad
        else:
            return reading, recalled


def set_aside(upload: Upload, *, by: User) -> WaitingUpload:
    """Holds a file while its uploader answers the questions about it."""
    options = asdict(upload)
    name, content = options.pop("name"), options.pop("content")
    return WaitingUpload.objects.create(author=by, name=name, content=content, options=options)


def load_answered(waiting: WaitingUpload, answers: Mapping[str, str], *, by: User) -> CellList:
    cell_list = load(Upload.of(waiting), answers=answers, by=by)
    waiting.delete()
    return cell_list


def drop_abandoned_uploads() -> None:
    WaitingUpload.objects.filter(created_at__lt=timezone.now() - UPLOADS_WAIT).delete()


def _reminders(upload: Upload, recalled: Mapping[str, str]) -> list[Fault]:
    cause = _(
        "This was read as answered before: %(meaning)s. If that is wrong, upload the file with "
        "“Ask about the columns again” ticked."
    )
    return [
        Fault(cause % {"meaning": columns.in_words(meaning)}, header, file=upload.name)
        for header, meaning in recalled.items()
    ]


def _open(cell_list: CellList, cells: Sequence[CellData], assessor: Assessor) -> None:
    cell_list.size = len(cells)
    cell_list.operators = sorted({(cell.country, cell.operator) for cell in cells})
    cell_list.search_text = folded(cell_list.name, *cell_list.operator_names)
    cell_list.save()
    if cell_list.file_id:
        cells = supplements.carry_over(cell_list, cells)
    chunks.owe(cell_list, cells, with_terrain=assessor.setting.terrain is not None)
    if not cell_list.is_trial:
        record(
            ListEvent.LOADED,
            by=cell_list.author,
            text=cell_list.name,
            data={"cells": len(cells), "url": cell_list.get_absolute_url()},
            files=[cell_list.file] if cell_list.file else [],
        )


def _as_from(operator: str, row: Row) -> Row:
    """A row that names no operator is about the list's own, never a competitor's of the same ID."""
    own = row.cell.operator or operator
    target = row.target
    if target and not row.action.carries_data:  # A MODIFY may hand a cell to a new owner.
        target = replace(target, operator=target.operator or own)
    return replace(row, cell=replace(row.cell, operator=own), target=target)


def _as_on_file(rows: Sequence[Row], *, is_trial: bool, by: User | None) -> list[CellData]:
    """The cells, where a MODIFY that renames one, or names no operator, is still that cell."""
    unclear = {
        at: row
        for at, row in enumerate(rows)
        if row.action is Action.MODIFY
        and (not row.cell.operator or (row.target and row.target.cell_id != row.cell.cell_id))
    }
    office = Office.current()
    aimed = aim(list(unclear.values()), office.today(), [office.country])
    if not is_trial:
        remember_names(aimed, by=by)
    named = dict(zip(unclear, (each.row for each in aimed), strict=True))
    return [named.get(at, row).cell for at, row in enumerate(rows)]


def _apply_notices(reading: Reading, cell_list: CellList, operator: str) -> list[Fault]:
    """Says what became of each row that only names an earlier cell."""
    unapplied, suppressing = [], []
    for row in reading.rows:
        if row.action is Action.WITHDRAW:
            cause = _(
                "This WITHDRAW notice was not applied. Withdraw the cell on its request's page."
            )
            unapplied.append(row.place(Fault(cause)))
        elif row.action is Action.SUPPRESS and (cell_list.is_trial or row.target is None):
            unapplied.append(row.place(Fault(_("This SUPPRESS notice was not applied."))))
        elif row.action is Action.SUPPRESS:
            suppressing.append(_as_from(operator, row))
    office = Office.current()
    aimed = aim(suppressing, office.today(), [reading.administration or office.country])
    return [*suppress_as_listed(aimed, cell_list.name, by=cell_list.author), *unapplied]

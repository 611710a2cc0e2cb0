"""Assessing cells while the caller waits. Nothing is stored."""

from collections.abc import Sequence
from typing import Any

from ninja import Field, File, Form, Schema, UploadedFile
from pydantic import TypeAdapter, ValidationError

from coordination.formats.limits import MEGABYTE
from coordination.radio.assessor import Assessor
from coordination.rules.cell_checks import impossible_values
from coordination.rules.cells import CellData
from coordination.rules.doubts import doubts_about
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services import assessments
from coordination.services.intake import checked_reading
from coordination.web.api.access import OFFICER, Call, Router
from coordination.web.api.cell_schemas import CellIn, ResultRow, row_of
from coordination.web.api.errors import FaultOut
from coordination.web.api.inputs import Input, read_upload

MOST_CELLS = 1000
MOST_CELLS_WITH_TERRAIN = 100
LARGEST_FILE = 5 * MEGABYTE

router = Router(tags=["Assessing"])


class CellsIn(Input):
    cells: list[CellIn] = Field(min_length=1, max_length=MOST_CELLS)  # type: ignore[valid-type]


class ColumnsIn(Input):
    columns: str = Field(
        "{}", description='What unclear headers mean, as JSON: `{"Power": "erp_dbw"}`.'
    )

    @property
    def answers(self) -> dict[str, str]:
        try:
            return TypeAdapter(dict[str, str]).validate_json(self.columns or "{}")
        except ValidationError as problem:
            cause = "Give a JSON object from each header to its meaning."
            raise Refusal(cause, field="columns") from problem


class Results(Schema):
    rows: list[ResultRow]
    warnings: list[FaultOut]


@router.post("/assess", auth=OFFICER, response=Results)
def assess_cells(request: Call, data: CellsIn) -> dict[str, Any]:
    """Stores nothing. At most 1,000 cells, or 100 where the office has terrain."""
    assessor = assessments.current_assessor()
    cells = [CellData(**dict(each)) for each in data.cells]
    if faults := [
        fault.at("", row)
        for row, cell in enumerate(cells, 1)
        for fault in impossible_values(cell) or assessor.faults(cell)
    ]:
        raise BadInput(faults)
    doubts = [each.as_fault().at("", each.places[0] + 1) for each in doubts_about(cells)]
    return {"rows": _rows(cells, assessor), "warnings": doubts}


@router.post("/assess/file", auth=OFFICER, response=Results)
def assess_file(request: Call, file: File[UploadedFile], data: Form[ColumnsIn]) -> dict[str, Any]:
    """The same for a CSV, xlsx, xls, ods or T12 file of at most 5 MB."""
    assessor = assessments.current_assessor()
    name, content = read_upload(file, LARGEST_FILE)
    reading = checked_reading(content, name, assessor=assessor, mapping=data.answers)
    skipped = [
        row.place(Fault(f"A {row.action} notice holds nothing to assess."))
        for row in reading.rows
        if not row.action.carries_data
    ]
    cells = [row.cell for row in reading.rows if row.action.carries_data]
    return {"rows": _rows(cells, assessor), "warnings": [*reading.warnings, *skipped]}


def _rows(cells: Sequence[CellData], assessor: Assessor) -> list[dict[str, Any]]:
    most = MOST_CELLS_WITH_TERRAIN if assessor.setting.terrain else MOST_CELLS
    if len(cells) > most:
        raise Refusal(
            f"At most {most} cells are assessed at once, and these are {len(cells)}. "
            "Load them as a cell list, with is_trial to leave the register as it is."
        )
    return [row_of(each) for found in assessments.assess(cells) for each in found]

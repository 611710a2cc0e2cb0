from dataclasses import replace
from typing import Any

from django import forms

from coordination.rules.cells import CellData
from coordination.rules.columns import heading_of


class WhatIfForm(forms.Form):
    """The items of one cell that an operator could change. Blank means undeclared."""

    def __init__(self, cell: CellData, data: Any = None) -> None:
        columns = _adjustable(cell)
        declared = {column: getattr(cell, column) for column in columns}
        # An address may name only what it changes.
        bound = declared | {each: data[each] for each in columns if each in data} if data else None
        super().__init__(bound, initial=declared)
        self.cell = cell
        for column in columns:
            kind = forms.IntegerField if column == cell.code_column else forms.FloatField
            is_needed = column == "erp_dbw" or ("height" in column and not cell.is_blank(column))
            self.fields[column] = kind(label=heading_of(column), required=is_needed)

    def changed_cell(self) -> CellData:
        return replace(self.cell, **self.cleaned_data)


def _adjustable(cell: CellData) -> list[str]:
    heights = ("antenna_height_m", "effective_height_m")
    return [
        "erp_dbw",
        # A pattern file fixes the electrical tilt.
        *([] if cell.antenna_pattern else ["downtilt_deg"]),
        "mechanical_downtilt_deg",
        "azimuth_deg",
        *(column for column in heights if not cell.is_blank(column)),
        cell.code_column,
    ]

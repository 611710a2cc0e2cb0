from dataclasses import replace
from typing import Any

from django import forms

from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.columns import heading_of
from coordination.rules.permissions import DECLARED, is_held_to_codes


class WhatIfForm(forms.Form):
    """The items of one cell that an operator could change. Blank means undeclared."""

    def __init__(self, cell: CellData, arrangement: Arrangement, data: Any = None) -> None:
        columns = [*_adjustable(cell), *_asked_about(cell, arrangement)]
        declared = {column: getattr(cell, column) for column in columns}
        # An address may name only what it changes.
        bound = declared | {each: data[each] for each in columns if each in data} if data else None
        super().__init__(bound, initial=declared)
        self.cell = cell
        for column in columns:
            self.fields[column] = _field(column, cell)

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
    ]


def _asked_about(cell: CellData, arrangement: Arrangement) -> list[str]:
    """What the arrangement's conditions turn on."""
    conditions = [rule.when for rule in arrangement.permissions]
    return [
        *([cell.code_column] if is_held_to_codes(cell, arrangement) else []),
        *(["frequency_mhz"] if any(when.block for when in conditions) else []),
        *(name for name in DECLARED if any(getattr(when, name) is not None for when in conditions)),
    ]


def _field(column: str, cell: CellData) -> forms.Field:
    if column in DECLARED:
        return forms.NullBooleanField(label=heading_of(column))
    kind = forms.IntegerField if column == cell.code_column else forms.FloatField
    is_needed = column in ("erp_dbw", "frequency_mhz")
    is_needed |= "height" in column and not cell.is_blank(column)
    return kind(label=heading_of(column), required=is_needed)

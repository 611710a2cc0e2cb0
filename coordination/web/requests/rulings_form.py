"""An outcome for each of a request's cells, on one form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from coordination.models.requests import RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.services.requests.answers import check_ruling

_PARTS = ("outcome", "text", "max_erp_dbw")


@dataclass(frozen=True)
class Row:
    cell: RequestedCell
    outcome: forms.BoundField
    text: forms.BoundField
    max_erp_dbw: forms.BoundField

    @property
    def is_ticked(self) -> bool:
        """Those that still need work, so that the next bulk fill overwrites no finished row."""
        has_errors = any(field.errors for field in (self.outcome, self.text, self.max_erp_dbw))
        return has_errors or (self.cell.is_pending and not self.outcome.value())


class RulingsForm(forms.Form):
    """Cleans to `rulings`, for the cells that were given an outcome."""

    outcomes: Sequence[Outcome] = REPLIES

    def __init__(self, *args: Any, cells: Sequence[RequestedCell], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.cells = cells
        self.own_fields = list(self.fields)
        self.choices = [("", _("Not answered")), *((each, each.label) for each in self.outcomes)]
        for cell in cells:
            names = {"cell": cell}
            self.fields[f"outcome-{cell.pk}"] = forms.ChoiceField(
                label=_("Outcome for %(cell)s") % names, choices=self.choices, required=False
            )
            self.fields[f"text-{cell.pk}"] = forms.CharField(
                label=_("Conditions or reason for %(cell)s") % names,
                max_length=2000,
                required=False,
            )
            self.fields[f"max_erp_dbw-{cell.pk}"] = forms.FloatField(
                label=_("Highest e.r.p. for %(cell)s (dBW)") % names, min_value=-60, required=False
            )

    def rows(self) -> Iterator[Row]:
        for cell in self.cells:
            yield Row(cell, *(self[f"{name}-{cell.pk}"] for name in _PARTS))

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.own_fields]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["rulings"] = {}
        for cell in self.cells:
            outcome, text, erp = (data.get(f"{name}-{cell.pk}") for name in _PARTS)
            if not outcome:
                if text or erp is not None:
                    self.add_error(f"outcome-{cell.pk}", _("Choose an outcome."))
                continue
            data["rulings"][cell] = ruling = Ruling(Outcome(outcome), None, text or "", erp)
            try:
                check_ruling(cell, ruling)
            except Refusal as refusal:
                self.add_error(f"{refusal.field}-{cell.pk}", str(refusal))
        return data

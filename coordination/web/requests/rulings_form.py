"""An outcome for each of a request's cells, on one form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from coordination.formats.conditions import condition_labels, parse_conditions, typed_conditions
from coordination.models.requests import RequestedCell
from coordination.rules.faults import BadInput, Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.services.requests.answers import Rulings, check_ruling

_PARTS = ("outcome", "text", "max_erp_dbw")


@dataclass(frozen=True)
class Row:
    cell: RequestedCell
    outcome: forms.BoundField
    text: forms.BoundField
    max_erp_dbw: forms.BoundField
    # The name, label and typed value of each further limit.
    limits: list[tuple[str, str, str]]

    @property
    def has_limits(self) -> bool:
        return any(value for _name, _label, value in self.limits)

    @property
    def is_ticked(self) -> bool:
        """Those that still need work, so that the next bulk fill overwrites no finished row."""
        has_errors = any(field.errors for field in (self.outcome, self.text, self.max_erp_dbw))
        return has_errors or (self.cell.is_pending and not self.outcome.value())


class RulingsForm(forms.Form):
    """Cleans to `rulings`, for the cells that were given an outcome.

    A cell's further limits are plain inputs: 5,000 more fields would take seconds to draw.
    """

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

    @staticmethod
    def initial_for(rulings: Rulings) -> dict[str, Any]:
        initial: dict[str, Any] = {}
        for cell, ruling in rulings.items():
            initial |= {f"{part}-{cell.pk}": getattr(ruling, part) for part in _PARTS}
            typed = typed_conditions(ruling.conditions)
            initial |= {_limit_name(cell, item): text for item, text in typed.items()}
        return initial

    @cached_property
    def limit_labels(self) -> dict[str, str]:
        return condition_labels()

    def rows(self) -> Iterator[Row]:
        for cell in self.cells:
            outcome, text, erp = (self[f"{name}-{cell.pk}"] for name in _PARTS)
            typed = self._typed_limits(cell).items()
            limits = [(_limit_name(cell, item), self.limit_labels[item], x) for item, x in typed]
            yield Row(cell, outcome, text, erp, limits)

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.own_fields]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["rulings"] = {}
        for cell in self.cells:
            outcome, text, erp = (data.get(f"{name}-{cell.pk}") for name in _PARTS)
            try:
                conditions = parse_conditions(self._typed_limits(cell))
            except BadInput as error:
                for each in error.faults:
                    self.add_error(
                        f"text-{cell.pk}", f"{self.limit_labels[each.field]}: {each.cause}"
                    )
                continue
            if not outcome:
                if text or erp is not None or conditions:
                    self.add_error(f"outcome-{cell.pk}", _("Choose an outcome."))
                continue
            data["rulings"][cell] = ruling = Ruling(
                Outcome(outcome), None, text or "", erp, conditions
            )
            try:
                check_ruling(cell, ruling)
            except Refusal as refusal:
                self.add_error(f"{refusal.field}-{cell.pk}", str(refusal))
        return data

    def _typed_limits(self, cell: RequestedCell) -> dict[str, str]:
        given = self.data if self.is_bound else self.initial
        return {item: given.get(_limit_name(cell, item), "").strip() for item in self.limit_labels}


def _limit_name(cell: RequestedCell, item: str) -> str:
    return f"limit-{cell.pk}-{item}"

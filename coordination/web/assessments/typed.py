"""One cell, typed into a form with every Annex 6 item."""

from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.values import format_number
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.rules.cells import DECLARATIONS, ITEMS, CellData
from coordination.rules.columns import POLARISATIONS, annex_item_of, heading_of, help_for
from coordination.services.cell_lists.loading import load_typed
from coordination.web.assessments.upload import trial_field
from coordination.web.forms import ParsedField, SectionedForm
from coordination.web.pages import Act

_PARSERS = {meaning.column: meaning.parse for meaning in reversed(MEANINGS.values())}
# Either height will do, which the service checks.
_REQUIRED = {"cell_id", *CellData(effective_height_m=0).missing_for_assessment()}
_CHOICES = {"technology": ("LTE", "UMTS", "NR", "GSM"), "polarisation": POLARISATIONS}


class CellForm(SectionedForm):
    sections = {
        _("Site"): ("cell_id", "site_name", "operator", "country", "latitude", "longitude"),
        _("Emission"): (
            *("technology", "frequency_mhz", "bandwidth_mhz", "erp_dbw", "pci", "code_group"),
            *DECLARATIONS,
        ),
        _("Antenna"): (
            *("antenna_height_m", "effective_height_m", "azimuth_deg", "beamwidth_deg"),
            *("vertical_beamwidth_deg", "downtilt_deg", "mechanical_downtilt_deg", "gain_dbi"),
            *("polarisation", "antenna_pattern"),
        ),
        _("Service"): ("coverage_radius_km", "in_service", "is_trial"),
    }
    is_trial = trial_field()

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for column in ITEMS:
            self.fields[column] = item_field(column, required=column in _REQUIRED)
        for column in DECLARATIONS:
            answers = [("", ""), ("True", _("Yes")), ("False", _("No"))]
            self.fields[column].widget = forms.Select(choices=answers)


def item_field(column: str, *, required: bool = False) -> forms.Field:
    """A field for one of a cell's items, read as it would be from a file."""
    field = ParsedField(
        _PARSERS[column], label=heading_of(column), help_text=_help(column), required=required
    )
    if choices := _CHOICES.get(column):
        field.widget = forms.Select(choices=[(each, each) for each in ("", *choices)])
    return field


def _help(column: str) -> str:
    item = annex_item_of(column)
    annex = gettext("Annex 6, item %(letter)s.") % {"letter": item} if item else ""
    return f"{help_for(column)} {annex}".strip()


class TypeCell(Act):
    title = _("Type one cell")
    intro = _("An assessment needs one of the two heights. A request needs the Annex 6 items too.")
    form_class = CellForm
    button = _("Assess the cell")
    back_url = reverse_lazy("cell-list-list")

    def get_initial(self) -> dict[str, Any]:
        """`?like=` starts from a cell in the register."""
        like = self.request.GET.get("like", "")
        if like.isdecimal() and (known := RegisteredCell.objects.filter(pk=like[:18]).first()):
            items = known.cell.to_json().items()
            return {k: format_number(v) if isinstance(v, float) else v for k, v in items}
        return {"country": Office.current().country}

    def perform(self, data: dict[str, Any]) -> Any:
        cell = CellData(**{name: data[name] for name in ITEMS if data[name] is not None})
        return load_typed(cell, is_trial=data["is_trial"], by=self.user)

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.models.geography import OwnBorder
from coordination.models.terrain import tiles_in_use
from coordination.services.libraries.borders import neighbours
from coordination.web.forms import UploadField, UploadsField

ENVIRONMENT_LABELS = {
    "rural": _("Rural"),
    "suburban": _("Suburban"),
    "urban": _("Urban"),
    "dense urban": _("Dense urban"),
}


def _neighbours() -> list[tuple[str, str]]:
    return list(neighbours().items())


def _neighbours_with_own_border() -> list[tuple[str, str]]:
    loaded = set(OwnBorder.objects.values_list("neighbour", flat=True))
    return [(code, name) for code, name in _neighbours() if code in loaded]


class PatternsForm(forms.Form):
    uploads = UploadsField(
        label=_("Pattern files"),
        help_text=_("Planet/MSI files (.msi, .pln or .txt), singly or in a zip."),
    )


class TilesForm(forms.Form):
    uploads = UploadsField(
        label=_("Terrain tiles"),
        help_text=_(
            "GeoTIFF in any coordinate system or SRTM .hgt, also in a zip or tar. "
            "For big files, use the load_terrain command on the server."
        ),
    )
    unit = forms.ChoiceField(
        label=_("Unit of the heights"),
        required=False,
        choices=[
            ("", _("As each file says, or else metres")),
            ("m", _("Metres")),
            ("ft", _("Feet")),
            ("dm", _("Decimetres")),
            ("cm", _("Centimetres")),
            ("mm", _("Millimetres")),
        ],
    )


class RetireTilesForm(forms.Form):
    tiles = forms.ModelMultipleChoiceField(
        tiles_in_use(), label=_("Tiles"), widget=forms.CheckboxSelectMultiple
    )


class BorderForm(forms.Form):
    neighbour = forms.ChoiceField(label=_("Neighbour"), choices=_neighbours)
    line = UploadField(
        label=_("Border line"),
        required=False,
        help_text=_("GeoJSON lines. If the file has no line at sea, the present one is kept."),
    )
    territories = UploadField(
        label=_("Territories"),
        required=False,
        help_text=_("GeoJSON areas of either country or both, each with its three-letter code."),
    )
    credit = forms.CharField(
        label=_("Source"), max_length=300, required=False, help_text=_("Shown under every map.")
    )


class RestoreBorderForm(forms.Form):
    neighbour = forms.ChoiceField(label=_("Neighbour"), choices=_neighbours_with_own_border)


class SurroundingsForm(forms.Form):
    environment = forms.ChoiceField(
        label=_("Surroundings of a receiver on land"), choices=ENVIRONMENT_LABELS
    )
    receiver_clutter_m = forms.FloatField(
        label=_("Clutter at the receiver (m)"),
        required=False,
        help_text=_("If blank, the height that P.1546 gives for those surroundings."),
    )
    transmitter_clutter_m = forms.FloatField(
        label=_("Clutter at the transmitter (m)"), required=False, help_text=_("If blank, none.")
    )

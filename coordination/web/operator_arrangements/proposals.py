"""Entering and changing an operator arrangement's terms."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.corners import read_corners
from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator
from coordination.rules.faults import BadInput
from coordination.services.operator_arrangements import proposals
from coordination.web.forms import DayField, ParagraphField, SectionedForm, UploadField
from coordination.web.operators.fields import BandField
from coordination.web.pages import Act, CaseAct

LEAST_ROWS, SPARE_ROWS = 4, 2


class OperatorField(forms.ModelChoiceField):
    def label_from_instance(self, operator: Any) -> str:
        return f"{operator.name} ({operator.country})"


def _level_field(label: Any) -> forms.FloatField:
    help_text = _(
        "Per 5 MHz, or whichever bandwidth the usual level is stated for. "
        "Blank where the arrangement has no such line."
    )
    return forms.FloatField(
        label=label, required=False, min_value=-50, max_value=150, help_text=help_text
    )


class ProposalForm(SectionedForm):
    template_name = "operator_arrangements/proposal_form.html"

    title = forms.CharField(label=_("Title"), max_length=200)
    version = forms.ModelChoiceField(
        ArrangementVersion.objects.none(), label=_("Under the arrangement"), empty_label=None
    )
    band = BandField(label=_("Transmit range (MHz)"))
    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"), required=False)
    border_dbuv_m = _level_field(_("At the border, dB(µV/m)"))
    inner_dbuv_m = _level_field(_("On the inner line, dB(µV/m)"))
    corners = ParagraphField(
        label=_("Corners of the area"),
        required=False,
        help_text=_(
            "One a line, in order around the area: latitude, then longitude, such as "
            "57.70, 25.90. Left blank, the arrangement covers sites anywhere."
        ),
    )

    sections = {
        _("Scope"): ("title", "version", "band"),
        _("Term and levels"): (
            "first_day",
            "last_day",
            "border_dbuv_m",
            "inner_dbuv_m",
        ),
    }

    def __init__(self, *args: Any, taking_part: int = 0, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        in_force = ArrangementVersion.objects.in_force(Office.current().today())
        self.fields["version"].queryset = in_force  # type: ignore[attr-defined]
        self.rows = range(1, max(LEAST_ROWS, taking_part + SPARE_ROWS) + 1)
        for number in self.rows:
            self.fields[f"operator_{number}"] = OperatorField(
                Operator.objects.all(),
                label=gettext("Operator %(number)d") % {"number": number},
                required=number <= 2,
            )
            self.fields[f"band_{number}"] = BandField(
                label=gettext("Range of operator %(number)d (MHz)") % {"number": number},
                required=False,
            )

    def participant_rows(self) -> Iterator[tuple[forms.BoundField, forms.BoundField]]:
        return ((self[f"operator_{number}"], self[f"band_{number}"]) for number in self.rows)

    def clean_corners(self) -> Any:
        try:
            return read_corners(text) if (text := self.cleaned_data["corners"]) else None
        except BadInput as error:
            raise forms.ValidationError([fault.cause for fault in error.faults]) from None

    def clean(self) -> dict[str, Any]:
        """The keyword arguments of a `Proposal`."""
        data = self.cleaned_data
        participants = []
        for number in self.rows:
            name = f"operator_{number}"
            operator, band = data.pop(name, None), data.pop(f"band_{number}", None)
            if operator:
                participants.append((operator, band or data.get("band")))
            elif band and name not in self.errors:
                self.add_error(name, gettext("Choose the operator that has this range."))
        area = data.pop("corners", None)
        return data | {"participants": participants, "area": area}


class Propose(Act):
    form_class = ProposalForm
    title = _("Propose an operator arrangement")
    intro = _("Nothing is sent yet. The terms can be changed until consent is asked for or given.")
    done = _("The proposal is on file. Attach the signed text next.")
    back_url = reverse_lazy("operator-arrangement-list")

    def perform(self, data: dict[str, Any]) -> OperatorArrangement:
        return proposals.propose(proposals.Proposal(**data), by=self.user)


class OpenProposalAct(CaseAct[OperatorArrangement]):
    model = OperatorArrangement

    def check_possible(self) -> None:
        proposals.check_open(self.case)


class ChangeProposal(OpenProposalAct):
    form_class = ProposalForm
    title = _("Change the proposal")
    done = _("Saved.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"taking_part": self.case.participants.count()}

    def get_initial(self) -> dict[str, Any]:
        initial = {name: getattr(self.case, name) for name in ProposalForm.base_fields}
        initial["corners"] = "\n".join(f"{north}, {east}" for north, east in self.case.corners)
        for number, each in enumerate(self.case.participants.all(), start=1):
            initial[f"operator_{number}"] = each.operator
            initial[f"band_{number}"] = None if each.band == self.case.band else each.band
        return initial

    def perform(self, data: dict[str, Any]) -> None:
        proposals.change(self.case, proposals.Proposal(**data), by=self.user)


class SignedTextForm(forms.Form):
    # It travels as an attachment, which mail servers limit.
    file = UploadField(label=_("The text that the operators signed"), largest_mb=15)


class AttachSignedText(OpenProposalAct):
    form_class = SignedTextForm
    title = _("Attach the signed text")
    button = _("Attach")
    done = _("The signed text is on file.")

    def perform(self, data: dict[str, Any]) -> None:
        name, content = data["file"]
        proposals.attach_signed_text(self.case, name, content, by=self.user)

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.coordinates import parse_latitude, parse_longitude
from coordination.formats.measurements import parse_field_strength, parse_moment
from coordination.formats.values import parse_number
from coordination.models.arrangements import ArrangementVersion
from coordination.models.complaints import Complaint, Measurement
from coordination.rules.interference import report_items
from coordination.services.interference.particulars import Particulars
from coordination.web.forms import (
    DayField,
    ParagraphField,
    ParsedField,
    SectionedForm,
    UploadField,
    UploadsField,
)

_FILLED_IN = _("The case fills this in. Anything typed here is added to it.")


class ParticularsForm(SectionedForm):
    subject = forms.CharField(label=_("Subject"), max_length=200)
    their_reference = forms.CharField(
        label=_("The neighbour's reference"), max_length=80, required=False
    )
    frequency_mhz = forms.FloatField(
        label=_("Centre frequency (MHz)"),
        help_text=_("Of the interfering signal, in either half of the pair."),
    )
    bandwidth_mhz = forms.FloatField(label=_("Bandwidth (MHz)"), min_value=0.001, max_value=400)
    technology = forms.ChoiceField(label=_("Technology"), required=False)
    code = forms.IntegerField(
        label=_("PCI or code group"),
        min_value=0,
        max_value=1007,
        required=False,
        help_text=_("For UMTS, the scrambling code divided by 8, rounded down."),
    )

    def __init__(self, *args: Any, versions: list[ArrangementVersion], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        technologies = sorted({name for each in versions for name in each.terms.technologies})
        self.fields["technology"].choices = [  # type: ignore[attr-defined]
            ("", gettext("Not known")),
            *((name, name) for name in technologies),
        ]
        signal = ("frequency_mhz", "bandwidth_mhz", "technology", "code")
        self.sections = {
            gettext("The case"): tuple(name for name in self.fields if name not in signal),
            gettext("The interfering signal"): signal,
        }
        self.folded = list(report_items())
        for station, items in report_items().items():
            self.sections[station] = tuple(items)
            for letter, label in items.items():
                self.fields[letter] = ParagraphField(
                    label=f"{letter}) {label}",
                    max_length=2000,
                    required=False,
                    help_text=_FILLED_IN if letter in "bdei" else "",
                )
                self.fields[letter].widget.attrs["rows"] = 2


def particulars_in(data: dict[str, Any]) -> Particulars:
    letters = [letter for items in report_items().values() for letter in items]
    return Particulars(
        items={letter: data[letter] for letter in letters if data[letter]},
        **{name: data[name] for name in ParticularsForm.base_fields},
    )


class OwnComplaintForm(ParticularsForm):
    version = forms.ModelChoiceField(ArrangementVersion.objects, label=_("Arrangement"))

    def __init__(self, *args: Any, versions: list[ArrangementVersion], **kwargs: Any) -> None:
        super().__init__(*args, versions=versions, **kwargs)
        offered = ArrangementVersion.objects.filter(pk__in=[each.pk for each in versions])
        self.fields["version"].queryset = offered  # type: ignore[attr-defined]
        self.fields["version"].initial = versions[0] if len(versions) == 1 else None


class TheirComplaintForm(OwnComplaintForm):
    received_on = DayField(label=_("Received on"), initial=timezone.localdate)
    uploads = UploadsField(label=_("Their report"), required=False)


class MeasurementForm(SectionedForm):
    latitude = ParsedField(
        parse_latitude, label=_("Latitude"), help_text=_("WGS84: 57.77612 or 57°46′34″N.")
    )
    longitude = ParsedField(parse_longitude, label=_("Longitude"))
    height_m = ParsedField(
        lambda text: parse_number(text, "m"), label=_("Antenna height above ground (m)")
    )
    field_dbuv_m = ParsedField(parse_field_strength, label=_("Field strength (dB(µV/m))"))
    measured_at = ParsedField(
        parse_moment,
        label=_("Date and time (UTC)"),
        required=False,
        help_text=_("Such as 2027-03-01 09:30."),
    )
    sections = {
        _("Where"): ("latitude", "longitude", "height_m"),
        _("Reading"): ("field_dbuv_m", "measured_at"),
    }


class MeasurementFileForm(forms.Form):
    file = UploadField(
        label=_("CSV file or workbook"),
        largest_mb=5,
        help_text=_(
            "One reading a row, under the headers latitude, longitude, height_m and field_dbuv_m. "
            "The columns measured_at (UTC) and frequency_mhz are optional."
        ),
    )


class StrikeOutForm(forms.Form):
    measurements = forms.ModelMultipleChoiceField(
        Measurement.objects, label=_("Measurements"), widget=forms.CheckboxSelectMultiple
    )
    reason = ParagraphField(label=_("Reason"))

    def __init__(self, *args: Any, complaint: Complaint, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        standing = complaint.measurements.filter(struck_by=None)
        self.fields["measurements"].queryset = standing  # type: ignore[attr-defined]


class LetterForm(forms.Form):
    on = DayField(label=_("Date"), initial=timezone.localdate)
    text = ParagraphField(label=_("From whom, to whom, and about what"))
    uploads = UploadsField(label=_("Files"))


class StepForm(forms.Form):
    on = DayField(label=_("Date"), initial=timezone.localdate)
    text = ParagraphField(
        label=_("Details"), help_text=_("In English. It goes into the Bureau's case file.")
    )
    uploads = UploadsField(label=_("Files"), required=False)
    tell = forms.BooleanField(
        label=_("Send this, with its files, to the neighbour by e-mail"), required=False
    )

    def __init__(self, *args: Any, may_tell: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_tell:
            del self.fields["tell"]


class AcknowledgementForm(StepForm):
    text = ParagraphField(label=_("Remarks"), required=False)


def _either(label: Any, no: Any, yes: Any) -> forms.Field:
    return forms.TypedChoiceField(
        label=label,
        choices=[("no", no), ("yes", yes)],
        coerce=lambda value: value == "yes",
        widget=forms.RadioSelect,
    )


class ProgressForm(StepForm):
    remedied = _either(_("What happened"), _("Something was found"), _("A remedy was applied"))
    field_order = ["remedied"]


class ReferralForm(forms.Form):
    for_action = _either(
        _("Purpose"),
        _("For the Bureau's information (No. 15.41)"),
        _("For the Bureau to act (No. 15.42)"),
    )
    text = ParagraphField(label=_("Why the steps so far have not been enough"))
    bureau_email = forms.EmailField(
        label=_("The Bureau's e-mail address"),
        max_length=254,
        required=False,
        help_text=_("Leave it empty to submit the case file yourself, from the timeline."),
    )


class ReopeningForm(forms.Form):
    text = ParagraphField(label=_("Reason"))

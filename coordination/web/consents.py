"""The form for an administration's answer, on any case that needs consent."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.rules.arrangement import Arrangement
from coordination.web.forms import DayField, ParagraphField, UploadsField


class ConsentForm(forms.Form):
    """Its cleaned data are the keyword arguments of `services.consents.record_consent`."""

    country = forms.ChoiceField(label=_("Administration"), widget=forms.RadioSelect)
    given = forms.TypedChoiceField(
        label=_("Answer"),
        choices=[("yes", _("It consents")), ("no", _("It refuses, or withdraws its consent"))],
        coerce=lambda value: value == "yes",
        widget=forms.RadioSelect,
    )
    decided_on = DayField(
        label=_("Date of the answer"),
        initial=timezone.localdate,
        help_text=_("It counts from this day, however late it is recorded."),
    )
    note = ParagraphField(
        label=_("Reason or remarks"),
        required=False,
        help_text=_("Needed for a refusal or a correction. Others may be sent it."),
    )
    uploads = UploadsField(label=_("The letter or message"), required=False)
    correction = forms.BooleanField(
        label=_("The last entry for this administration was a mistake: strike it out"),
        required=False,
    )

    def __init__(self, *args: Any, terms: Arrangement, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["country"].choices = [  # type: ignore[attr-defined]
            (party.country, party.administration) for party in terms.parties
        ]

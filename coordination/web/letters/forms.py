"""What can be added to any letter."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.mail.addresses import on_the_wire
from coordination.models.letters import LONGEST_REFERENCE, Cover
from coordination.rules.faults import Refusal
from coordination.services.letters import kind_of
from coordination.services.letters.covers import ITEMS
from coordination.services.office import check_address
from coordination.web.forms import ParagraphField, UploadsField


class LineField(forms.CharField):
    def __init__(self, label: Any, max_length: int, **options: Any) -> None:
        super().__init__(label=label, max_length=max_length, required=False, **options)

    def to_python(self, value: Any) -> str:
        return " ".join((super().to_python(value) or "").split())


class CoverForm(forms.Form):
    """Its cleaned data are keyword arguments of `letters.keep_cover`."""

    note = ParagraphField(label=_("Covering text, in English"), required=False)
    our_ref = LineField(
        _("Our ref."), LONGEST_REFERENCE, help_text=_("From our document register.")
    )
    your_ref = LineField(
        _("Your ref."), LONGEST_REFERENCE, help_text=_("The addressee's own number.")
    )
    signatory_name = LineField(_("Signatory"), 200)
    signatory_title = LineField(_("Signatory's title"), 200)
    cc = LineField(_("Cc"), 2000, help_text=_("E-mail addresses, with commas between them."))
    kept: forms.Field = forms.ModelMultipleChoiceField(
        None, label=_("Also attached"), required=False, widget=forms.CheckboxSelectMultiple
    )
    uploads = UploadsField(label=_("Extra attachments"), required=False)

    def __init__(self, *args: Any, cover: Cover, **kwargs: Any) -> None:
        files = cover.files()
        initial = {name: getattr(cover, name) for name in ITEMS}
        kwargs["initial"] = initial | {"cc": ", ".join(cover.cc), "kept": files}
        super().__init__(*args, **kwargs)
        if files:
            self.fields["kept"].queryset = cover.attachments.all()  # type: ignore[attr-defined]
        else:
            del self.fields["kept"]
        kind = kind_of(cover.purpose)
        self.is_for_operators = kind.for_operators and not kind.also_for_the_neighbour
        if kind.for_operators:
            self.fields["note"].label = _("Covering text")
            self.fields["note"].help_text = _(
                "Every operator gets this text and the extra attachments, so name no cells here."
            )

    def clean_cc(self) -> list[str]:
        """Also as a mail program copies them: `Name <address>; Name <address>`."""
        addresses: list[str] = []
        for part in filter(
            str.strip, re.split(r"[,;]", re.sub(r'"[^"]*"', "", self.cleaned_data["cc"]))
        ):
            addresses += re.findall(r"<([^<>]+)>", part) or part.split()
        try:
            for address in addresses:
                check_address(on_the_wire(address), "cc")
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return list({each.lower(): each for each in addresses}.values())

    def is_open(self) -> bool:
        """Folded away until it holds more than the signatory."""
        shown = ("note", "our_ref", "your_ref", "cc", "kept")
        return bool(self.errors) or any(self[name].value() for name in shown if name in self.fields)

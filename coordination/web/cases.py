"""Pages that every kind of case has."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.models.cases import Case
from coordination.services import cases, correspondence
from coordination.web.forms import ParagraphField, UploadsField
from coordination.web.letters import WritesLetters
from coordination.web.pages import CaseAct


class CommentForm(forms.Form):
    text = ParagraphField(
        label=_("Comment"), required=False, help_text=_("For the office's own file; not sent.")
    )
    uploads = UploadsField(label=_("Files"), required=False)


class LetterForm(forms.Form):
    to = forms.ChoiceField(label=_("To"), widget=forms.RadioSelect)
    subject = forms.CharField(label=_("Subject"), max_length=200)
    text = ParagraphField(
        label=_("Text"),
        widget=forms.Textarea({"rows": 10}),
        help_text=_(
            "The reference, greeting and signature are added. It is no reply to a request."
        ),
    )


class WriteLetter(WritesLetters[Case]):
    model = Case
    form_class = LetterForm
    purposes = [correspondence.LETTER]
    title = _("Write a letter")
    button = _("Send the letter")
    done = _("Added to the timeline.")

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        known = correspondence.addressees(self.case)
        form.fields["to"].choices = [(to, f"{name} <{to}>") for to, name in known.items()]
        form.fields["to"].initial = next(iter(known)) if len(known) == 1 else None
        return form

    def perform(self, data: dict[str, Any]) -> None:
        correspondence.write(self.case, **data, by=self.user)


class Comment(CaseAct[Case]):
    model = Case
    form_class = CommentForm
    title = _("Comment or attach files")
    button = _("Add to the timeline")
    done = _("Added to the timeline.")

    def perform(self, data: dict[str, Any]) -> None:
        cases.comment(self.case, data["text"], data["uploads"], by=self.user)

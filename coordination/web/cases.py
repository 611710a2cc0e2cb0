"""Pages that every kind of case has."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.models.cases import Case
from coordination.services import cases
from coordination.web.forms import ParagraphField, UploadsField
from coordination.web.pages import CaseAct


class CommentForm(forms.Form):
    text = ParagraphField(
        label=_("Comment"), required=False, help_text=_("For the office's own file; not sent.")
    )
    uploads = UploadsField(label=_("Files"), required=False)


class Comment(CaseAct[Case]):
    model = Case
    form_class = CommentForm
    title = _("Comment or attach files")
    button = _("Add to the timeline")
    done = _("Added to the timeline.")

    def perform(self, data: dict[str, Any]) -> None:
        cases.comment(self.case, data["text"], data["uploads"], by=self.user)

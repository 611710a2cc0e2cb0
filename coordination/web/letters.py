"""The page on which a letter of any kind is checked and sent."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.services import letters
from coordination.web.forms import ParagraphField
from coordination.web.pages import C, CaseAct


class NoteForm(forms.Form):
    note = ParagraphField(label=_("Add to the letter, in English"), required=False)


class SendLetter(CaseAct[C]):
    purpose: str
    template_name = "letters/send.html"
    form_class = NoteForm
    button = _("Send the letter")
    done = _("The letter is in the outbox.")

    def check_possible(self) -> None:
        letters.kind_of(self.purpose).check(self.case)
        self.previews = letters.preview(self.purpose, self.case)

    def perform(self, data: dict[str, Any]) -> None:
        letters.send(self.purpose, self.case, by=self.user, **data)

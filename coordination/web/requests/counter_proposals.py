"""The page on which the neighbour's counter-proposal is tried and taken up."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import Request, RequestedCell
from coordination.services import counter_proposals
from coordination.services.requests.events import names_of
from coordination.services.sweep import follow_up_soon
from coordination.web.forms import AnswerByField
from coordination.web.letters import WritesLetters


class TakeUpForm(forms.Form):
    cells: forms.Field = forms.ModelMultipleChoiceField(
        None, label=_("Cells"), error_messages={"required": _("Choose at least one cell.")}
    )
    answer_by = AnswerByField()


class TakeUp(WritesLetters[Request]):
    model = Request
    form_class = TakeUpForm
    template_name = "requests/counter_proposal.html"
    purposes = [counter_proposals.LETTER]
    title = _("Take up the counter-proposal")
    intro = _(
        "The operator is asked, and a new request is drafted with the changed data. "
        "Nothing goes to the neighbour yet, and the refusal stands."
    )
    button = _("Ask the operator, and draft the request")

    def check_possible(self) -> None:
        self.cells: list[RequestedCell] = counter_proposals.check_open(self.case)

    @cached_property
    def trials(self) -> list[counter_proposals.Trial]:
        return counter_proposals.trials(self.case, self.cells)

    def ticked(self) -> list[RequestedCell]:
        posted = self.request.POST.getlist("cells")
        return [each for each in self.cells if not self.request.POST or str(each.pk) in posted]

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["cells"].queryset = self.case.cells.select_related("evidence")
        return form

    def perform(self, data: dict[str, Any]) -> Request:
        cells, answer_by = list(data["cells"]), data["answer_by"]
        draft, unasked = counter_proposals.take_up(self.case, cells, answer_by, by=self.user)
        messages.success(self.request, _("The new request is drafted."))
        if unasked:
            text = _("Ask the operator of %(cells)s yourself: it has no e-mail address on file.")
            messages.warning(self.request, text % {"cells": names_of(unasked)})
        follow_up_soon(draft)
        return draft

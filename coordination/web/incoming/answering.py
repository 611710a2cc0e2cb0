"""Preparing, checking and sending our answer."""

from functools import cached_property
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.requests import Letter, Request
from coordination.services.incoming import answering, letters
from coordination.services.incoming.study import Weighed, weighed
from coordination.services.letters import Preview
from coordination.web.incoming.letters import OnIncoming
from coordination.web.letters import SendLetter
from coordination.web.requests.rulings_form import RulingsForm


class Prepare(OnIncoming):
    template_name = "incoming/answer.html"
    form_class = RulingsForm
    title = _("Prepare the answer")
    intro = _("Write conditions and reasons in English: the neighbour reads them word for word.")
    button = _("Save and check")

    def get_initial(self) -> dict[str, Any]:
        rulings = answering.prepared(self.case)
        if "proposed" in self.request.GET:
            proposed = ((each.study.cell, each.proposal.ruling) for each in self.weighed)
            rulings |= {cell: ruling for cell, ruling in proposed if ruling}
        return RulingsForm.initial_for(rulings)

    @cached_property
    def weighed(self) -> list[Weighed]:
        return weighed(self.case, letters.pending_cells(self.case))

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"cells": [each.study.cell for each in self.weighed]}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        studies = [each.study for each in self.weighed]
        return super().get_context_data(**kwargs) | {
            "clashing": {each.cell for each in studies if each.clashes},
            "incomplete": {each.cell for each in studies if each.missing},
            "consultations": self.case.consultations.select_related("operator", "mail"),
        }

    def perform(self, data: dict[str, Any]) -> str:
        answering.prepare(self.case, data["rulings"], by=self.user)
        return reverse("incoming-check", args=[self.case.pk])


class Check(SendLetter[Request]):
    """Anyone may look; the form on it posts to `Send`."""

    model = Request
    purpose = Letter.DECISION
    are_written_later = True
    button = _("Send the answer")
    role = Role.VIEWER
    http_method_names = ["get", "head"]
    template_name = "incoming/check.html"
    title = _("Check the answer before sending")

    def check_possible(self) -> None:
        answering.check_prepared(self.case)
        self.previews = self.rehearse({})

    def rehearse(self, data: dict[str, Any]) -> list[Preview]:
        self.review = answering.review(self.case)
        return [self.review.letter] if self.review.letter else []

    def check_may_send(self) -> None:
        answering.check_may_send(self.case, self.user)


class Send(Check):
    role = Role.APPROVER
    http_method_names = ["get", "head", "post"]
    done = _("The answer is approved.")

    def perform(self, data: dict[str, Any]) -> None:
        answering.send(self.case, by=self.user)

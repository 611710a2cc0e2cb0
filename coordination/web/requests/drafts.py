"""Giving a draft the data that its operator has sent since it was made."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import Request
from coordination.services.requests import drafts
from coordination.web.pages import CaseAct


class NewerData(CaseAct[Request]):
    model = Request
    template_name = "requests/newer_data.html"
    title = _("Bring the draft up to date")

    @property
    def back_url(self) -> str:
        return reverse("request-check", args=[self.case.pk])

    def check_possible(self) -> None:
        drafts.check_outdated(self.case)

    @cached_property
    def newer(self) -> list[drafts.Newer]:
        return drafts.newer_data(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        if "keep" in self.request.POST:
            drafts.keep_drafted_data(self.case, by=self.user)
            messages.success(self.request, _("The draft keeps its data."))
        else:
            drafts.take_newer_data(self.case, by=self.user)
            messages.success(self.request, _("The draft is up to date, and assessed again."))

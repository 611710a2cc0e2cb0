"""The one search box: references, sites, operators and codes, with or without diacritics."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from coordination.models.base import matching
from coordination.models.cases import Case
from coordination.models.letters import OtherReference
from coordination.models.operators import Operator
from coordination.models.register import RegisteredCell
from coordination.services.register.finding import searched
from coordination.web.pages import Page

SHOWN = 20


class Search(Page):
    template_name = "search.html"
    title = _("Search")

    @property
    def query(self) -> str:
        return self.request.GET.get("q", "").replace("\0", "").strip()[:200]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if case := Case.objects.filter(reference__iexact=self.query).first():
            return redirect(case)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(search_query=self.query, shown=SHOWN, **kwargs)
        if not self.query:
            return context
        cases = Case.objects.select_related("request", "complaint").order_by("-pk")
        referred_to = OtherReference.objects.filter(matching(self.query)).values("case")
        code = _code_in(self.query)
        cell_query = self.query if code is None else f"PCI {code}"
        cells = RegisteredCell.objects.filter(
            searched(self.query) if code is None else Q(code=code)
        )
        return context | {
            "cases": cases.filter(searched(self.query) | Q(pk__in=referred_to))[:SHOWN],
            "cell_query": cell_query,
            "operators": Operator.objects.filter(matching(self.query, "folded_name"))[:SHOWN],
            "cells": cells[:SHOWN],
        }


def _code_in(query: str) -> int | None:
    """Both "56" and "PCI 56" mean that code, and not every name with a 56 in it."""
    digits = query.lower().removeprefix("pci").strip(" :=")
    return int(digits) if digits.isdecimal() and len(digits) <= 4 and int(digits) < 1008 else None

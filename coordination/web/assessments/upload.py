"""Uploading a list, and the lists uploaded before."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.http import FileResponse, HttpRequest
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.formats import limits
from coordination.formats.spreadsheets import template_xlsx
from coordination.models.cell_lists import CellList
from coordination.rules.cell_checks import MOST_CHARACTERS, text_problem
from coordination.services.cell_lists import loading
from coordination.services.intake import UnansweredQuestions
from coordination.web.downloads import download
from coordination.web.forms import UploadField
from coordination.web.lists import ListPage, SearchFilter
from coordination.web.pages import Act, Route
from coordination.web.tables import MomentColumn, Table


def trial_field() -> forms.BooleanField:
    return forms.BooleanField(label=_("Trial only: leave the register as it is"), required=False)


class UploadForm(forms.Form):
    file = UploadField(
        label=_("Cell list"),
        help_text=_("CSV, xlsx, xls, ods or ITU T12 notices."),
        largest_mb=limits.MOST_FILE_BYTES // limits.MEGABYTE,
    )
    operator = forms.CharField(
        label=_("Operator"), help_text=_("For rows that name none."), required=False
    )
    is_trial = trial_field()
    ask_again = forms.BooleanField(label=_("Ask about the columns again"), required=False)

    def clean_operator(self) -> str:
        name = " ".join(self.cleaned_data["operator"].split())
        if problem := text_problem(name, MOST_CHARACTERS["operator"]):
            raise forms.ValidationError(problem)
        return name


class CellListTable(Table):
    name = tables.Column(linkify=True)
    operator_names = tables.Column(_("Operators"), orderable=False)
    size = tables.Column(attrs={"cell": {"class": "number"}})
    is_trial = tables.Column(_("Use"))
    created_at = MomentColumn(_("Loaded"))
    author = tables.Column(_("By"), orderable=False)

    def render_operator_names(self, value: list[str]) -> str:
        return ", ".join(value[:6]) + (" …" if value[6:] else "")

    def render_is_trial(self, record: CellList) -> Any:
        if not record.is_finished:
            return _("Being assessed")
        return _("Trial") if record.is_trial else _("In the register")


class CellListFilter(django_filters.FilterSet):
    q = SearchFilter()


class CellLists(ListPage):
    title = _("Assess cells")
    template_name = "assessments/lists.html"
    when_empty = _("No list has been assessed yet.")
    queryset = CellList.objects.select_related("author").defer("stored_warnings")
    table_class = CellListTable
    filterset_class = CellListFilter
    export_formats = ()
    upload_form = UploadForm


class UploadList(Act):
    title = _("Upload a cell list")
    template_name = "assessments/upload.html"
    form_class = UploadForm
    back_url = reverse_lazy("cell-list-list")

    def perform(self, data: dict[str, Any]) -> Any:
        name, content = data.pop("file")
        upload = loading.Upload(name=name, content=content, **data)
        try:
            return loading.load(upload, by=self.user)
        except UnansweredQuestions:
            return loading.set_aside(upload, by=self.user)


class Template(Route):
    def get(self, request: HttpRequest) -> FileResponse:
        return download("cell-list-template.xlsx", template_xlsx())

"""Asks what a file's unknown or ambiguous columns mean, and previews the answers."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.cell_list import read_cells
from coordination.formats.reading import Question, Reading
from coordination.models.cell_lists import WaitingUpload
from coordination.rules.cells import ITEMS
from coordination.rules.columns import heading_of
from coordination.services.cell_lists import columns, loading
from coordination.web.pages import Act

ROWS_PREVIEWED = 5


class AnswersForm(forms.Form):
    def __init__(self, questions: Sequence[Question], **options: Any) -> None:
        super().__init__(**options)
        self.headers = {f"column_{at}": each.header for at, each in enumerate(questions)}
        for name, question in zip(self.headers, questions, strict=True):
            samples = gettext("It holds: %(samples)s") % {"samples": "; ".join(question.samples)}
            self.fields[name] = forms.ChoiceField(
                label=question.header,
                help_text=f"{question.cause} {samples}",
                choices=[("", gettext("Choose what it means")), *question.choices],
            )

    def answers(self) -> dict[str, str]:
        """Those chosen so far, by header."""
        chosen = {header: self[name].value() for name, header in self.headers.items()}
        return {header: meaning for header, meaning in chosen.items() if meaning}


class Columns(Act):
    title = _("What do these columns mean?")
    template_name = "assessments/columns.html"
    button = _("Assess the list")
    back_url = reverse_lazy("cell-list-list")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        waiting = WaitingUpload.objects.filter(pk=kwargs["pk"], author=self.user).first()
        if waiting is None:
            messages.warning(request, _("That file is no longer waiting for answers."))
            return redirect(self.back_url)
        self.waiting, self.upload = waiting, loading.Upload.of(waiting)
        return super().dispatch(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" not in request.POST:
            return super().post(request, *args, **kwargs)
        form = AnswersForm(self.questions, initial=request.POST.dict())
        return self.render_to_response(self.get_context_data(form=form))

    @cached_property
    def first_reading(self) -> Reading:
        return read_cells(self.upload.content, self.upload.name)

    @property
    def questions(self) -> list[Question]:
        return self.first_reading.questions

    def get_form(self, form_class: Any = None) -> AnswersForm:
        known = columns.recall(self.first_reading, self.upload.operator)
        form = AnswersForm(self.questions, data=self.get_form_kwargs().get("data"))
        form.initial = {name: known.get(header) for name, header in form.headers.items()}
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        context = super().get_context_data(**context)
        reading = read_cells(
            self.upload.content, self.upload.name, mapping=context["form"].answers()
        )
        shown = [column for column in ITEMS if column in reading.columns]
        rows = reading.rows[:ROWS_PREVIEWED]
        return context | {
            "reading": reading,
            "rows": rows,
            "preview": [
                (heading_of(column), [getattr(row.cell, column) for row in rows])
                for column in shown
            ],
        }

    def perform(self, data: dict[str, Any]) -> Any:
        return loading.load_answered(self.waiting, self.get_form().answers(), by=self.user)

"""Writing to an operator about its cells: from a list's results, or from its own page."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.operators import Operator
from coordination.models.reviews import ListReview
from coordination.rules.faults import Refusal
from coordination.services.operators import directory
from coordination.services.record import writing
from coordination.services.reviews import cases, clearing, fixes, progress
from coordination.web.assessments.results import ListAct
from coordination.web.forms import AnswerByField
from coordination.web.operators.directory import OnOperator
from coordination.web.pages import CaseAct, OnCase, Page


def letter_page(review: ListReview, purpose: str) -> str:
    return reverse("letter-page", args=[review.pk, *purpose.split("/")])


class OperatorForm(forms.Form):
    operator: forms.Field = forms.ModelChoiceField(
        None, label=_("Operator"), widget=forms.RadioSelect
    )
    email = forms.EmailField(
        label=_("Its e-mail address"),
        max_length=254,
        required=False,
        help_text=_("Needed where none is on file. It is kept for later letters."),
    )


class ToOperator(ListAct):
    """Chooses one of the list's operators. The letter itself is checked on the next page."""

    form_class = OperatorForm
    button = _("Check the letter")

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        operators = cases.home_operators_of(self.cell_list)
        form.fields["operator"].queryset = Operator.objects.filter(pk__in=[x.pk for x in operators])
        form.fields["operator"].initial = operators[0] if len(operators) == 1 else None
        if all(each.email for each in operators):
            del form.fields["email"]
        return form

    def perform(self, data: dict[str, Any]) -> str:
        operator = data["operator"]
        with writing():
            if data.get("email") and not operator.email:
                directory.change_operator(
                    operator, operator.name, data["email"], operator.address, by=self.user
                )
            return self.begin(operator, data)

    def begin(self, operator: Operator, data: dict[str, Any]) -> str:
        raise NotImplementedError


class FixesForm(OperatorForm):
    answer_by = AnswerByField()


class AskForFixes(ToOperator):
    form_class = FixesForm
    title = _("Write to the operator")
    intro = _("It gets its own cells that fail, with what to change, in a workbook to send back.")

    def begin(self, operator: Operator, data: dict[str, Any]) -> str:
        review = fixes.prepare(self.cell_list, operator, data["answer_by"], by=self.user)
        return letter_page(review, fixes.LETTER)


class Clear(ToOperator):
    title = _("Clear the cells that need nothing")
    intro = _("The letter names all such cells in the register that are not cleared yet.")

    def begin(self, operator: Operator, data: dict[str, Any]) -> str:
        return letter_page(clearing.prepare(operator, by=self.user), clearing.LETTER)


class ClearForOperator(OnOperator):
    role = Role.OFFICER

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        try:
            review = clearing.prepare(self.operator, by=self.user)
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(self.operator)
        return redirect(letter_page(review, clearing.LETTER))


class ReviewDetail(OnCase[ListReview], Page):
    model = ListReview
    template_name = "reviews/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.case.fix_requests.last()
        answer = progress.answering_list(asked) if asked else None
        return super().get_context_data(case=self.case, asked=asked, answer=answer, **kwargs)


class StopWaiting(CaseAct[ListReview]):
    model = ListReview
    title = _("Stop waiting for the operator")
    intro = _("It leaves the home page, and no reminder goes.")
    button = _("Stop waiting")

    def perform(self, data: dict[str, Any]) -> None:
        fixes.stop_waiting(self.case, by=self.user)


urlpatterns = [
    path("cell-lists/<int:pk>/write/", AskForFixes.as_view(), name="cell-list-write"),
    path("cell-lists/<int:pk>/clear/", Clear.as_view(), name="cell-list-clear"),
    path("operators/<int:pk>/clear/", ClearForOperator.as_view(), name="operator-clear"),
    path("operators/reviews/<int:pk>/", ReviewDetail.as_view(), name="list-review-detail"),
    path("operators/reviews/<int:pk>/answered/", StopWaiting.as_view(), name="list-review-stop"),
]

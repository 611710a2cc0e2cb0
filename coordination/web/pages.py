"""The kinds of page. Each states the least role that may open it."""

from functools import cached_property
from typing import Any, Generic, TypeVar, cast

from django.contrib import messages
from django.forms import BaseForm, Form
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy
from django.views.generic import FormView, TemplateView, View

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.rules.faults import BadInput, Refusal
from coordination.services.cases import Outdated
from coordination.services.consequences import Consequences, Halted, judged_by
from coordination.services.sweep import follow_up_soon
from coordination.web import confirming

C = TypeVar("C", bound=Case)


def holds_impossible_id(address_parts: dict[str, Any]) -> bool:
    """SQLite raises an error for a number past 64 bits, where it should find no row."""
    return any(isinstance(part, int) and part >= 2**63 for part in address_parts.values())


class Route(View):
    role: Role = Role.VIEWER

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        if holds_impossible_id(kwargs):
            raise Http404
        super().setup(request, *args, **kwargs)

    @property
    def user(self) -> User:
        return cast(User, self.request.user)


class Page(Route, TemplateView):
    """Shows something. Its template reads what it needs from `view`."""


class Act(Route, FormView):
    """A form whose data goes to one service. A refusal comes back on the form, as typed.

    An act with side effects is first shown with them, and done only once they are confirmed.
    """

    role = Role.OFFICER
    template_name = "act.html"
    form_class: type[BaseForm] = Form
    title: Any
    intro: Any = ""
    button: Any = gettext_lazy("Save")
    done: Any = ""
    back_url: Any = ""

    def perform(self, data: dict[str, Any]) -> Any:
        """Call the service. Return where to go next (a model or an address), or None for back."""
        raise NotImplementedError

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        confirming.restore_uploads(request)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: BaseForm) -> HttpResponse:
        if confirming.AMEND in self.request.POST:
            return self.form_invalid(form)
        try:
            with judged_by(self.halt_unless_expected):
                destination = self.perform(form.cleaned_data)
        except Refusal as refusal:
            return self.refused(form, refusal)
        except Halted as halted:
            return self.ask(halted.consequences)
        if self.done:
            messages.success(self.request, self.done)
        return redirect(destination or self.back_url)

    def halt_unless_expected(self, consequences: Consequences) -> None:
        if consequences.is_routine:
            return
        if self.request.POST.get(confirming.CONFIRMED) != consequences.digest:
            raise Halted(consequences)
        consequences.check_may_cause(self.user)

    def ask(self, consequences: Consequences) -> HttpResponse:
        return confirming.page(self.request, self, consequences)

    def other_way(self, consequences: Consequences) -> tuple[str, str] | None:
        """The name and label of a button that avoids them, beside the one that confirms."""
        return None

    def refused(self, form: BaseForm, refusal: Refusal) -> HttpResponse:
        faults = []
        if not isinstance(refusal, BadInput):
            form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
        else:
            for fault in refusal.faults:
                if fault.field in form.fields and not fault.file:
                    form.add_error(fault.field, fault.cause)
                else:
                    faults.append(fault)
        return self.render_to_response(self.get_context_data(form=form, faults=faults))


class OnCase(Route, Generic[C]):
    model: type[C]

    @cached_property
    def case(self) -> C:
        return get_object_or_404(self.model, pk=self.kwargs["pk"])


class CaseAct(OnCase[C], Act):
    """An act on a case as its author saw it: the form carries the case's edition."""

    def check_possible(self) -> None:
        """Raise a Refusal if the act makes no sense in the case's present state."""

    @property
    def back_url(self) -> str:
        return self.case.get_absolute_url()

    @cached_property
    def edition(self) -> int:
        """The one that the form was filled in on, unless only the sweep has acted since."""
        posted = self.request.POST.get("edition", "")
        seen = int(posted) if posted.isdecimal() and len(posted) < 10 else self.case.edition
        return self.case.edition if self.case.staff_edition <= seen <= self.case.edition else seen

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            self.check_possible()
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(self.case)
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: BaseForm) -> HttpResponse:
        self.case.edition = self.edition
        response = super().form_valid(form)
        follow_up_soon(self.case)
        return response

    def ask(self, consequences: Consequences) -> HttpResponse:
        self.case.refresh_from_db()
        return super().ask(consequences)

    def refused(self, form: BaseForm, refusal: Refusal) -> HttpResponse:
        self.case.refresh_from_db()
        if isinstance(refusal, Outdated):
            self.edition = self.case.edition
        return super().refused(form, refusal)

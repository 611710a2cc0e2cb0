"""The pages for a case's owner and follow-ups, and for a person's absence."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.shortcuts import get_object_or_404
from django.urls import path, reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.services import follow_ups, team
from coordination.services.cases import CaseEvent
from coordination.services.record import writing
from coordination.web.forms import DayField, ParagraphField
from coordination.web.pages import Act, CaseAct


class OwnerForm(forms.Form):
    owner = forms.ModelChoiceField(
        team.possible_owners(),
        label=_("Owner"),
        required=False,
        empty_label=_("Nobody: it shows to everyone"),
    )


class Assign(CaseAct[Case]):
    model = Case
    form_class = OwnerForm
    title = _("Change the owner")
    done = _("The owner is saved.")

    def get_initial(self) -> dict[str, Any]:
        return {"owner": self.case.owner_id or self.user.pk}

    def perform(self, data: dict[str, Any]) -> None:
        team.assign(self.case, data["owner"], by=self.user)


class FollowUpForm(forms.Form):
    text = ParagraphField(
        label=_("What is to be done"), help_text=_("For the office's own file; not sent.")
    )
    day = DayField(label=_("Bring it back on"))


class PlanFollowUp(CaseAct[Case]):
    model = Case
    form_class = FollowUpForm
    title = _("Add a follow-up")
    done = _("It will be on the home page and in the digest from its day.")

    def perform(self, data: dict[str, Any]) -> None:
        follow_ups.plan(self.case, data["text"], data["day"], by=self.user)


class FinishFollowUp(CaseAct[Case]):
    model = Case
    title = _("Mark a follow-up as done")
    button = _("Done")
    done = _("The follow-up is done.")

    @cached_property
    def planned(self) -> Event:
        planned = self.case.events.filter(kind=CaseEvent.FOLLOW_UP_PLANNED)
        return get_object_or_404(planned, number=self.kwargs["number"])

    def intro(self) -> str:
        return self.planned.text

    def perform(self, data: dict[str, Any]) -> None:
        follow_ups.finish(self.planned, by=self.user)


class AbsenceForm(forms.Form):
    away_until = DayField(
        label=_("Away until"),
        required=False,
        help_text=_("From now to the end of that day, the cases show to everyone."),
    )
    owner = forms.ModelChoiceField(
        team.possible_owners(),
        label=_("Hand all cases over to"),
        required=False,
        empty_label=_("Nobody: keep them"),
    )


class OwnAbsence(Act):
    form_class = AbsenceForm
    title = _("Absence and handover")
    done = _("Saved.")
    back_url = reverse_lazy("home")

    @cached_property
    def account(self) -> User:
        return self.user

    def intro(self) -> str:
        count = Case.objects.filter(owner=self.account).count()
        message = ngettext("%(name)s owns %(count)d case.", "%(name)s owns %(count)d cases.", count)
        return message % {"name": self.account, "count": count}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["owner"].queryset = team.possible_owners().exclude(pk=self.account.pk)
        if self.account.is_away(Office.current().today()):
            form.initial["away_until"] = self.account.away_until
        return form

    def perform(self, data: dict[str, Any]) -> None:
        with writing():
            team.set_absence(self.account, data["away_until"])
            count = data["owner"] and team.hand_over(self.account, data["owner"], by=self.user)
        if count:
            message = ngettext(
                "%(count)d case went to %(name)s.", "%(count)d cases went to %(name)s.", count
            )
            messages.success(self.request, message % {"count": count, "name": data["owner"]})


class ColleaguesAbsence(OwnAbsence):
    role = Role.ADMINISTRATOR
    back_url = reverse_lazy("user-list")

    @cached_property
    def account(self) -> User:
        return get_object_or_404(User, pk=self.kwargs["pk"])


urlpatterns = [
    path("cases/<int:pk>/owner/", Assign.as_view(), name="case-owner"),
    path("cases/<int:pk>/follow-ups/", PlanFollowUp.as_view(), name="follow-up-add"),
    path(
        "cases/<int:pk>/follow-ups/<int:number>/", FinishFollowUp.as_view(), name="follow-up-done"
    ),
    path("account/absence/", OwnAbsence.as_view(), name="own-absence"),
    path("users/<int:pk>/absence/", ColleaguesAbsence.as_view(), name="user-absence"),
]

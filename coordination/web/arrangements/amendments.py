"""Revising and cancelling an arrangement."""

from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_filters import FilterSet

from coordination.models.accounts import Role
from coordination.models.amendments import Amendment, Forecast, VerdictChange
from coordination.models.office import Office
from coordination.rules.amendments import Measure
from coordination.rules.faults import Refusal
from coordination.rules.reading_back import sentences_of
from coordination.rules.verdict import Verdict
from coordination.services import downloads
from coordination.services.amendments import letters, proposals
from coordination.services.amendments.forecast import start_forecast
from coordination.services.amendments.settling import check_fits, lawful_end
from coordination.services.arrangements import latest_version
from coordination.services.sweep import follow_up
from coordination.web.arrangements import forms, terms_form
from coordination.web.arrangements.pages import OnTrial, OnVersion, terms_given
from coordination.web.consents import ConsentForm
from coordination.web.letters import SendLetter, WritesLetters
from coordination.web.lists import LabelFilter, ListPage, SearchFilter
from coordination.web.pages import Act, CaseAct, OnCase, Page
from coordination.web.paperwork import slow_download
from coordination.web.tables import BadgeColumn, Table

CHANGES_SHOWN = 10


class Start(OnVersion, Act):
    button = _("Save the proposal")
    measure: Measure

    @property
    def back_url(self) -> str:
        return self.version.get_absolute_url()

    def perform(self, data: dict[str, Any]) -> Amendment:
        return proposals.propose(
            self.version.key,
            self.measure,
            data["asked_for"],
            terms=terms_given(data) if self.measure is Measure.REVISION else None,
            is_ours=data.get("is_ours", True),
            reason=data["reason"],
            uploads=data["uploads"],
            by=self.user,
        )


class ReviseFromFile(Start):
    measure = Measure.REVISION
    form_class: type[BaseForm] = forms.RevisionByFileForm
    title = _("Propose a revision")
    intro = _("Nothing is sent yet. Next you will see which cells would change verdict.")


class ReviseFromForm(ReviseFromFile):
    form_class = forms.RevisionByTermsForm

    def get_initial(self) -> dict[str, Any]:
        return terms_form.initial_from(latest_version(self.version.key).terms)


class CancelMutually(Start):
    measure = Measure.MUTUAL_CANCELLATION
    form_class = forms.ProposalForm
    title = _("Propose a cancellation by both offices")
    intro = _("With both administrations' consent, the arrangement can end on any date.")


class DraftNotice(Start):
    measure = Measure.NOTICE
    form_class = forms.GroundsForm
    title = _("Draft our notice of cancellation")
    button = _("Save the draft")

    @property
    def intro(self) -> str:
        text = gettext("Notice that goes today ends the arrangement on %(date)s at the earliest.")
        return text % {"date": lawful_end(self.version.key, Office.current().today())}


class RecordTheirNotice(Start):
    role = Role.APPROVER
    form_class = forms.TheirNoticeForm
    title = _("Record the neighbour's notice of cancellation")
    intro = _(
        "Give the date that their letter names. If that is too soon, the arrangement ends on the "
        "earliest lawful date instead. The neighbour is sent a confirmation of the date."
    )
    button = _("Record the notice")

    def perform(self, data: dict[str, Any]) -> Amendment:
        amendment = proposals.record_their_notice(self.version.key, **data, by=self.user)
        follow_up(amendment)
        return amendment


class OnAmendment(OnCase[Amendment]):
    model = Amendment

    def verdict_changes(self) -> QuerySet[VerdictChange]:
        return VerdictChange.objects.filter(forecast__amendment=self.case).select_related("cell")


class AmendmentDetail(OnAmendment, Page):
    template_name = "arrangements/amendment.html"

    def stances(self) -> list[Any]:
        return letters.stances(self.case)

    def is_issued(self) -> bool:
        return letters.is_issued(self.case)

    def obstacle(self) -> str:
        """What other amendments have put in this proposal's way since it was made."""
        try:
            if self.case.is_undecided:
                check_fits(self.case, self.case.asked_for)
        except Refusal as refusal:
            return str(refusal)
        return ""

    @cached_property
    def forecast(self) -> Forecast | None:
        return Forecast.objects.filter(amendment=self.case).first()

    def first_changes(self) -> QuerySet[VerdictChange]:
        return self.verdict_changes()[:CHANGES_SHOWN]

    def sentences(self) -> list[str]:
        return sentences_of(self.case.new_terms) if self.case.new_terms else []


class ChangeTable(Table):
    cell_id = tables.Column(
        _("Cell"), "cell__cell_id", linkify=lambda record: record.cell.get_absolute_url()
    )
    site = tables.Column(_("Site"), "cell__site_name")
    operator = tables.Column(_("Operator"), "cell__operator")
    country = tables.Column(_("Country"), "cell__country")
    before = BadgeColumn(Verdict, verbose_name=_("Verdict on file"))
    after = BadgeColumn(Verdict, verbose_name=_("Verdict afterwards"))


class ChangeFilter(FilterSet):
    q = SearchFilter("cell__search_text")
    after = LabelFilter(Verdict, label=_("Verdict afterwards"))


class Changes(ListPage):
    template_name = "arrangements/changes.html"
    title = _("Cells that would change verdict")
    table_class = ChangeTable
    filterset_class = ChangeFilter


class ChangeList(OnAmendment, Changes):
    def get_queryset(self) -> QuerySet[VerdictChange]:
        return self.verdict_changes()


class TrialChangeList(OnTrial, Changes):
    def get_queryset(self) -> QuerySet[VerdictChange]:
        return self.forecast.changes.select_related("cell")


class Preview(OnAmendment):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return slow_download(request, downloads.draft_amendment, pk, back_to=self.case)


class AmendmentAct(OnAmendment, CaseAct[Amendment]):
    role = Role.APPROVER


class Issue(AmendmentAct, SendLetter[Amendment]):
    template_name = "arrangements/issue.html"
    title = _("Check and send to the neighbour")
    button = _("Send")
    done = _("It was issued.")

    @cached_property
    def purpose(self) -> str:  # type: ignore[override]
        return letters.opening_letter(self.case)


class Answer(AmendmentAct, WritesLetters[Amendment]):
    purposes = ("amendment/answer", "amendment/confirmation")
    form_class = ConsentForm
    title = _("Record an administration's answer")
    intro = _(
        "The second consent settles the matter, and the neighbour is sent a confirmation. "
        "Our refusal, and our answer to their proposal, are sent to them too."
    )
    button = _("Record the answer")

    def check_possible(self) -> None:
        proposals.check_answerable(self.case)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"terms": self.case.version.terms}

    def write_what_follows(self) -> None:
        if self.case.confirmation_owed:
            letters.confirm(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        proposals.answer(self.case, **data, by=self.user)


class Withdraw(AmendmentAct, WritesLetters[Amendment]):
    purposes = ("amendment/withdrawal",)
    form_class = forms.WithdrawalForm
    title = _("Withdraw")
    intro = _(
        "The arrangement goes on as before. Withdraw what is already settled only if the "
        "neighbour agrees, or if it was recorded by mistake."
    )
    button = _("Withdraw")

    def check_possible(self) -> None:
        proposals.check_pending(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        proposals.withdraw(self.case, data["reason"], by=self.user)


class ForecastAgain(AmendmentAct):
    role = Role.OFFICER
    title = _("Work out the verdicts again")
    intro = _("This takes in the cells that were entered or changed since the last time.")
    button = _("Work them out")

    def check_possible(self) -> None:
        proposals.check_pending(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        start_forecast(self.case)

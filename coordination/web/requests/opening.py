"""Starting a request, and sending it."""

from contextlib import suppress
from functools import cached_property
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role, User
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from coordination.models.office import Contact
from coordination.models.requests import Letter, Request
from coordination.rules.faults import Refusal
from coordination.services import downloads, outbox
from coordination.services.letters.covers import check_not_being_made
from coordination.services.requests import drafts, opening, sending
from coordination.services.requests.history import AlreadyRequested
from coordination.web.downloads import download
from coordination.web.forms import DayField, UploadField
from coordination.web.letters import SendLetter
from coordination.web.pages import OnCase, Route
from coordination.web.paperwork import slow_download
from coordination.web.requests.old_requests import RecordsRequest


class ChosenCells(forms.Form):
    evidence = forms.ModelMultipleChoiceField(
        Evidence.objects.order_by("pk"),
        error_messages={"required": _("Choose at least one cell.")},
    )


class Prepare(Route):
    """Takes the cells ticked on another page."""

    role = Role.OFFICER

    def post(self, request: HttpRequest) -> HttpResponseBase:
        form = ChosenCells(request.POST)
        if form.is_valid():
            return prepare(request, list(form.cleaned_data["evidence"]))
        messages.error(request, str(form.errors["evidence"][0]))
        return redirect("cell-list-list")


def prepare(request: HttpRequest, evidence: list[Evidence]) -> HttpResponseBase:
    """Make a draft for each arrangement that the cells fall under, and go on to check the first."""
    try:
        made = opening.draft_for_each_arrangement(evidence, by=cast(User, request.user))
    except AlreadyRequested as refusal:
        messages.warning(request, str(refusal))
        return redirect(refusal.request)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("cell-list-list")
    if len(made) > 1:
        message = _("The cells fall under several arrangements, and each has a draft: %(drafts)s.")
        messages.info(request, message % {"drafts": ", ".join(map(str, made))})
    return redirect("request-check", made[0].pk)


class Check(SendLetter[Request]):
    """Anyone may look; the form on it posts to `Send`."""

    role = Role.VIEWER
    http_method_names = ["get", "head"]
    model = Request
    template_name = "requests/check.html"
    purpose = Letter.REQUEST
    title = _("Check before sending")

    def check_possible(self) -> None:
        sending.check_unsent(self.case)
        check_not_being_made(self.purpose, self.case)
        with suppress(Refusal):  # With nobody to write to, which the review says.
            self.previews = self.rehearse({})

    @cached_property
    def review(self) -> sending.Review:
        return sending.review(self.case)

    @cached_property
    def newer(self) -> list[drafts.Newer]:
        return drafts.newer_data(self.case)

    def other_drafts(self) -> QuerySet[Request]:
        return drafts.for_the_same_sites(self.case)

    def is_outdated(self) -> bool:
        return bool(self.newer) or drafts.is_judged_by_a_former_text(self.case)

    def address_of(self, enclosure: Any) -> str:
        which = enclosure.name.removeprefix(self.case.file_name("-"))
        if isinstance(enclosure, StoredFile):
            return enclosure.get_absolute_url()
        return reverse("request-enclosure", args=[self.case.pk, which])

    def button(self) -> Any:
        return _("Send the request") if outbox.can_send() else _("Approve and make the message")

    def has_mail_server(self) -> bool:
        return outbox.can_send()


class Send(Check):
    role = Role.APPROVER
    http_method_names = ["get", "head", "post"]
    done = _("The request is approved.")


class Enclosure(OnCase[Request]):
    model = Request

    def get(self, request: HttpRequest, pk: int, which: str) -> HttpResponseBase:
        if which not in sending.ENCLOSURES:
            raise Http404
        try:
            sending.check_unsent(self.case)
            if which.endswith(".pdf"):
                return slow_download(request, downloads.request_evidence, pk, back_to=self.case)
            return download(*sending.enclosure(self.case, which))
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(self.case)


class UnderWayForm(forms.Form):
    file = UploadField(
        label=_("The request's cells"),
        help_text=_("A cell list or T12 file. Home cells make an outgoing request."),
    )
    received_on = DayField(label=_("Day on which the asked office received it"))
    reference = forms.CharField(
        label=_("Reference"),
        required=False,
        max_length=opening.LONGEST_REFERENCE,
        help_text=_("The one that both offices already use. Left empty, a new one is given."),
    )
    reminded_on = DayField(label=_("Day of the reminder, if one was given"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        countries = Contact.objects.filter(is_addressee=True).values_list("country", flat=True)
        if len(countries) > 1:
            choices = [(each, each) for each in countries]
            self.fields["neighbour"] = forms.ChoiceField(label=_("Neighbour"), choices=choices)


class OpenUnderWay(RecordsRequest):
    form_class = UnderWayForm
    template_name = "repeated_act.html"
    title = _("Record a request that is under way")
    intro = _(
        "For a request that was sent or received outside Borderdesk. Its clock runs from the day "
        "you give. If its reminder or its final day is already past, you are shown what follows "
        "before anything is sent."
    )
    button = _("Record the request")
    back_url = reverse_lazy("request-list")

    def perform(self, data: dict[str, Any]) -> Any:
        last_before = Request.objects.values_list("pk", flat=True).order_by("pk").last() or 0
        request, warnings = opening.open_from_file(
            *data.pop("file"), by=self.user, was_answered=self.was_answered, **data
        )
        if request and request.pk > last_before:
            done = _("%(reference)s is recorded, with day 0 on %(date)s.")
            names = {"reference": request, "date": request.received_on}
            messages.success(self.request, done % names)
        else:
            messages.success(self.request, _("The notices are acted on."))
        if warnings:
            messages.warning(self.request, "\n".join(map(str, warnings[:10])))
        if "another" in self.request.POST and not self.was_answered:
            return self.request.path
        return self.page_of(request) if request else self.back_url

"""From a message's files to a request, or to the data that a request lacked."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.formats.reading import Question
from coordination.models.base import digest_of
from coordination.models.office import Contact
from coordination.models.requests import Request
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services.cell_lists import columns
from coordination.services.inbox import intake
from coordination.services.inbox.recognition import their_reference
from coordination.services.incoming import completion, letters, notices, opening
from coordination.services.requests.aiming import Notice, candidate_name
from coordination.services.requests.history import OnFile
from coordination.services.requests.opening import LONGEST_REFERENCE
from coordination.web.assessments.columns import AnswersForm
from coordination.web.forms import DayField, UploadField
from coordination.web.inbox.message import OnMessage
from coordination.web.pages import Act, CaseAct
from coordination.web.requests.old_requests import RecordsRequest

_WHICH, _KEY = re.compile(r"which_([0-9]{1,6})"), re.compile(r"[0-9]{1,18}")


class UploadForm(forms.Form):
    file = UploadField(label=_("File"), help_text=_("A cell list or T12 file, or a zip of them."))
    arrived_on = DayField(label=_("Day on which it reached the office"))


class Upload(Act):
    form_class = UploadForm
    title = _("Upload the neighbour's request")
    intro = _("You see what it holds before anything is recorded. Until then it is in the tray.")
    button = _("Read the file")
    back_url = reverse_lazy("message-list")

    def get_initial(self) -> dict[str, Any]:
        return {"arrived_on": self.request.GET.get("arrived_on")}

    def perform(self, data: dict[str, Any]) -> str:
        name, content = data["file"]
        message = intake.upload_file(name, content, data["arrived_on"])
        return reverse("incoming-open", args=[message.pk])


class UploadData(CaseAct[Request]):
    model = Request
    form_class = UploadForm
    title = _("Upload completed data")
    button = _("Read the file")

    def check_possible(self) -> None:
        letters.check_answerable(self.case)

    def perform(self, data: dict[str, Any]) -> str:
        name, content = data["file"]
        message = intake.upload_file(name, content, data["arrived_on"])
        return reverse("incoming-complete", args=[message.pk, self.case.pk])


class FromFiles(OnMessage, Act):
    """Shows what the chosen files hold, asks about unknown columns, and acts on what was shown."""

    template_name = "incoming/import.html"

    @property
    def back_url(self) -> str:
        return self.message.get_absolute_url()

    @cached_property
    def neighbour(self) -> str:
        raise NotImplementedError

    @cached_property
    def day(self) -> date:
        """The day as of which the notices are aimed."""
        try:
            return DayField().clean(self.request.POST.get("received_on"))
        except forms.ValidationError:
            return self.message.arrived_on

    def own_fields(self) -> dict[str, forms.Field]:
        return {}

    def act(self, contents: notices.Contents, data: dict[str, Any]) -> Any:
        raise NotImplementedError

    @cached_property
    def offered(self) -> dict[str, str]:
        listed = enumerate(self.enclosures)
        return {str(at): each.name for at, each in listed if each.may_hold_cells}

    @cached_property
    def files(self) -> notices.Files:
        ticked = self.request.POST.getlist("files") if self.request.POST else self.offered
        chosen = [self.enclosures[int(at)] for at in self.offered if at in ticked]
        return [(each.name, each.read()) for each in chosen]

    @cached_property
    def columns_form(self) -> AnswersForm:
        questions: list[Question] = []
        recalled: dict[str, str] = {}
        with suppress(BadInput):  # The preview says why.
            questions, recalled = notices.questions_of(self.files)
        posted = self.request.POST if "preview" not in self.request.POST else None
        form = AnswersForm(questions, data=posted or None)
        known = {name: recalled.get(header) for name, header in form.headers.items()}
        form.initial = known | self.request.POST.dict()
        return form

    @cached_property
    def preview(self) -> tuple[notices.Contents | None, Sequence[Fault]]:
        try:
            mapping = self.columns_form.answers()
            choices = {
                int(asked[1]): int(str(chosen))
                for name, chosen in self.request.POST.items()
                if (asked := _WHICH.fullmatch(name)) and _KEY.fullmatch(str(chosen))
            }
            return notices.read(self.files, self.day, self.neighbour, mapping, choices), ()
        except BadInput as bad:
            return None, bad.faults

    @property
    def seen(self) -> str:
        """Stands for the notices on show, so that nobody confirms what they were not shown."""
        contents = self.preview[0]
        changes = contents.changes if contents else []
        # Whoever answers a question sees the candidates, and chooses the target.
        shown = [[n.row.action, [each.pk for each in n.candidates or n.targets]] for n in changes]
        return digest_of(shown)

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = self.columns_form
        form.fields["files"] = forms.MultipleChoiceField(
            label=_("Files to read"),
            choices=list(self.offered.items()),
            initial=list(self.offered),
            widget=forms.CheckboxSelectMultiple,
            help_text=_("A cell that stands in two of them is counted once."),
        )
        if self.request.POST:
            form.initial["files"] = self.request.POST.getlist("files")
        form.fields.update(self.own_fields())
        form.order_fields(["files"])
        return form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "preview" in request.POST:
            return self.get(request, *args, **kwargs)
        return super().post(request, *args, **kwargs)

    def perform(self, data: dict[str, Any]) -> Any:
        contents = self.preview[0]
        if contents is None:
            raise Refusal(gettext("The files have faults, which are listed below."))
        if contents.changes and self.request.POST.get("seen") != self.seen:
            raise Refusal(gettext("Check what the notices below will do, then confirm again."))
        destination = self.act(contents, data)
        columns.remember(self.columns_form.answers(), [r.cell.operator for r in contents.asked])
        return destination


class Open(FromFiles, RecordsRequest):
    title = _("Record the neighbour's request")
    button = _("Confirm and record")

    @cached_property
    def neighbours(self) -> list[str]:
        return list(Contact.objects.filter(is_addressee=True).values_list("country", flat=True))

    @cached_property
    def neighbour(self) -> str:
        hints = (self.request.POST.get("neighbour"), self.sender and self.sender.country)
        return next((each for each in (*hints, *self.neighbours) if each in self.neighbours), "")

    def own_fields(self) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {
            "received_on": DayField(
                label=_("Day 0"),
                initial=self.message.arrived_on,
                help_text=_("The day on which it arrived, not the day on which it was noticed."),
            ),
            "reference": forms.CharField(
                label=_("The neighbour's reference"),
                required=False,
                max_length=LONGEST_REFERENCE,
                initial=their_reference(self.message.subject, self.body["text"]),
                help_text=_("Our letters will bear it. Left empty, a new one is given."),
            ),
        }
        if len(self.neighbours) > 1:
            choices = [(each, each) for each in self.neighbours]
            fields["neighbour"] = forms.ChoiceField(
                label=_("Neighbour"), choices=choices, initial=self.neighbour
            )
        contents = self.preview[0]
        for at, notice in enumerate(contents.notices if contents else ()):
            if notice.candidates:
                fields[f"which_{at}"] = _which_cell(notice)
        return fields

    @cached_property
    def recorded_as(self) -> Request | None:
        contents = self.preview[0]
        return opening.recorded_as(self.message, contents) if contents else None

    def refused(self, form: forms.BaseForm, refusal: Refusal) -> HttpResponse:
        if isinstance(refusal, OnFile):
            self.recorded_as = refusal.request
        return super().refused(form, refusal)

    def act(self, contents: notices.Contents, data: dict[str, Any]) -> str | None:
        request = opening.act_on(
            self.message,
            contents,
            data["received_on"],
            data["reference"],
            by=self.user,
            was_answered=self.was_answered,
        )
        done = _("The request is recorded.") if request else _("The notices are acted on.")
        messages.success(self.request, done)
        return self.page_of(request) if request else None


def _which_cell(notice: Notice) -> forms.Field:
    row = notice.row
    label = gettext("Which cell does the %(action)s of %(cell)s mean?")
    return forms.ChoiceField(
        label=label % {"action": row.action, "cell": row.cell.cell_id},
        choices=[
            *((cell.pk, candidate_name(cell)) for cell in notice.candidates),
            (0, gettext("None of these")),
        ],
        widget=forms.RadioSelect,
        help_text=gettext("The answer is remembered."),
    )


class Complete(FromFiles, CaseAct[Request]):
    model = Request
    title = _("Take in the completed data")
    intro = _("Missing items are filled in and the cells assessed again. The clock runs on.")
    button = _("Take in the data")
    done = _("The data is taken in.")

    @cached_property
    def neighbour(self) -> str:
        return self.case.neighbour

    def check_possible(self) -> None:
        letters.check_answerable(self.case)

    def act(self, contents: notices.Contents, data: dict[str, Any]) -> Request:
        completion.complete(self.case, self.message, contents, by=self.user)
        return self.case

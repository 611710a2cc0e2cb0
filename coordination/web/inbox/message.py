"""One message: what it says, and where it belongs."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.mail.parsing import parse
from coordination.mail.safe_html import safe_html
from coordination.models.cases import Case
from coordination.models.inbox import IncomingMessage, Nature
from coordination.models.requests import Request
from coordination.rules.faults import Refusal
from coordination.services.files import plain_name
from coordination.services.inbox import filing
from coordination.services.inbox.attachments import Enclosure, enclosures_of
from coordination.services.inbox.deadlines import presumed_clocks
from coordination.services.inbox.recognition import Sender, known_senders
from coordination.services.requests import holds
from coordination.web.assessments.upload import UploadForm, UploadList
from coordination.web.downloads import download
from coordination.web.forms import ParagraphField
from coordination.web.pages import Act, Page, Route


class OnMessage(Route):
    """Its template can include inbox/letter.html."""

    @cached_property
    def message(self) -> IncomingMessage:
        return get_object_or_404(IncomingMessage, pk=self.kwargs["message"])

    @cached_property
    def enclosures(self) -> list[Enclosure]:
        return enclosures_of(self.message)

    @cached_property
    def sender(self) -> Sender | None:
        return known_senders().get(self.message.sender)

    @cached_property
    def held_elsewhere(self) -> list[Request]:
        """The requests that it holds without being filed on them."""
        filed_on = set(self.message.filings.values_list("case", flat=True))
        return [each for each in holds.held_by(self.message) if each.pk not in filed_on]

    @cached_property
    def body(self) -> dict[str, str]:
        if self.message.nature == Nature.FILE:
            return {"text": ""}
        parsed = parse(self.message.file.read())
        text = f"{parsed.plain or parsed.text}\n\n{parsed.report}".strip()
        return {"html": safe_html(parsed.html), "text": text}


class MessageDetail(OnMessage, Page):
    template_name = "inbox/detail.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            letter=self.message,
            today=timezone.localdate(),
            clock=presumed_clocks([self.message]).get(self.message.pk),
            filings=self.message.filings.select_related("case__request", "read_event"),
            cell_lists=self._cell_lists(),
            **kwargs,
        )

    def _cell_lists(self) -> list[tuple[int, str]]:
        """Each with its place. Those in a bounce are only our own coming back."""
        if self.message.nature not in (Nature.LETTER, Nature.FILE):
            return []
        return [(at, each.name) for at, each in enumerate(self.enclosures) if each.may_hold_cells]


class OnEnclosure(OnMessage):
    @cached_property
    def enclosure(self) -> Enclosure:
        if self.kwargs["place"] >= len(self.enclosures):
            raise Http404
        return self.enclosures[self.kwargs["place"]]


class Attachment(OnEnclosure):
    def get(self, request: HttpRequest, message: int, place: int) -> HttpResponseBase:
        try:
            return download(plain_name(self.enclosure.name), self.enclosure.read())
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(self.message)


class MessageAct(OnMessage, Act):
    template_name = "inbox/act.html"

    @property
    def back_url(self) -> str:
        return self.message.get_absolute_url()


class AssessForm(UploadForm):
    file = None  # type: ignore[assignment]


class Assess(OnEnclosure, MessageAct, UploadList):  # type: ignore[misc]
    """For an operator's list that came by mail."""

    form_class = AssessForm
    intro = _("This is for an operator's list. It records no request, and starts no clock.")
    button = _("Assess the list")

    @property
    def title(self) -> str:  # type: ignore[override]
        return _("Assess %(file)s") % {"file": self.enclosure.name}

    def perform(self, data: dict[str, Any]) -> Any:
        return super().perform(data | {"file": (self.enclosure.name, self.enclosure.read())})


class CaseField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        sites = obj.request.sites if obj.kind == Case.Kind.REQUEST else obj.get_kind_display()
        return f"{obj} · {sites}"


class FileForm(forms.Form):
    case = CaseField(Case.objects.select_related("request").order_by("-pk"), label=_("Case"))


class File(MessageAct):
    form_class = FileForm
    title = _("File the message on a case")
    intro = _("It joins the case's timeline. You then say what it means for that case.")
    button = _("File the message")
    done = _("The message is filed.")

    def perform(self, data: dict[str, Any]) -> None:
        filing.file(self.message, data["case"], by=self.user)


class DismissForm(forms.Form):
    reason = ParagraphField(label=_("Why is it neither a request nor a reply?"))


class Dismiss(MessageAct):
    form_class = DismissForm
    title = _("Dismiss the message")
    intro = _("It is kept, and can still be filed. It no longer holds up any tacit coordination.")
    button = _("Dismiss")
    done = _("The message is dismissed.")

    def perform(self, data: dict[str, Any]) -> str:
        filing.dismiss([self.message], data["reason"], by=self.user)
        return reverse("message-list")

"""The tray, and all other incoming mail."""

from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.models.inbox import IncomingMessage, Nature
from coordination.services.inbox import filing, intake
from coordination.services.inbox.deadlines import presumed_clocks
from coordination.services.inbox.recognition import known_senders
from coordination.services.requests import holds
from coordination.web.forms import DayField, ParagraphField, UploadField
from coordination.web.lists import Link, ListPage, SearchFilter
from coordination.web.pages import Act
from coordination.web.tables import BadgeColumn, PartColumn, Table

State = IncomingMessage.State


class MessageTable(Table):
    subject = PartColumn("inbox/columns/subject.html", _("Subject"), "subject")
    sender = PartColumn("inbox/columns/sender.html", _("From"), "sender")
    arrived_on = tables.Column(_("Arrived"), attrs={"td": {"class": "nowrap"}})
    cases = tables.ManyToManyColumn(
        verbose_name=_("Case"),
        accessor="filings",
        transform=lambda each: each.case.reference,
        linkify_item=lambda record: record.case.get_absolute_url(),
    )
    state = BadgeColumn(State, verbose_name=_("State"))

    def before_render(self, request: Any) -> None:
        shown = [row.record for row in self.paginated_rows]
        clocks, senders = presumed_clocks(shown), known_senders()
        for each in shown:
            each.clock, each.is_from_contact = clocks.get(each.pk), each.sender in senders

    def value_subject(self, record: IncomingMessage) -> str:
        return record.subject

    def value_sender(self, record: IncomingMessage) -> str:
        return record.sender

    def value_cases(self, record: IncomingMessage) -> str:
        return ", ".join(each.case.reference for each in record.filings.all())


class MessageFilter(django_filters.FilterSet):
    q = SearchFilter()
    state = django_filters.ChoiceFilter(choices=State.choices, label=_("State"))
    nature = django_filters.ChoiceFilter(choices=Nature.choices, label=_("Kind"))


class MessageList(ListPage):
    title = _("Incoming mail")
    intro = _("What needs a person stands first. Mail that matches no case waits in the tray.")
    when_empty = _("No mail has come in yet.")
    links = (
        Link(_("Upload a message"), "message-upload"),
        Link(_("Upload the neighbour's request"), "incoming-upload"),
        Link(_("Clear the tray"), "message-clear"),
    )
    table_class = MessageTable
    filterset_class = MessageFilter

    def get_queryset(self) -> QuerySet[IncomingMessage]:
        mail = IncomingMessage.objects.defer("search_text").prefetch_related("filings__case")
        is_done = Q(state__in=[State.READ, State.DISMISSED])
        return mail.alias(is_done=is_done).order_by("is_done", "-arrived_at", "-pk")


class UploadForm(forms.Form):
    file = UploadField(label=_("The message (.eml or .msg)"), largest_mb=intake.LARGEST_MESSAGE_MB)
    arrived_on = DayField(
        label=_("Day on which it arrived"),
        required=False,
        help_text=_("Left empty, it is taken from the message's own headers."),
    )


class Upload(Act):
    form_class = UploadForm
    title = _("Upload a message")
    intro = _(
        "It is treated like one from the mailbox. The same message is never stored twice: "
        "upload it again with another day to correct that."
    )
    button = _("Upload")
    back_url = reverse_lazy("message-list")

    def perform(self, data: dict[str, Any]) -> IncomingMessage:
        name, content = data["file"]
        newest = IncomingMessage.objects.values_list("pk", flat=True).last() or 0
        message = intake.upload(name, content, data["arrived_on"], by=self.user)
        if message.pk <= newest:
            said = _("This message was on file already. Its day of arrival is %(date)s.")
            messages.info(self.request, said % {"date": message.arrived_on})
            if data["arrived_on"] and message.filings.exists():
                said = _("Days recorded on its cases are unchanged. Correct a wrong one there.")
                messages.warning(self.request, said)
        return message


class MessagesField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.arrived_on} · {obj.sender} · {obj}"


class ClearForm(forms.Form):
    messages = MessagesField(None, label=_("Messages to dismiss"))
    reason = ParagraphField(label=_("Reason"), initial=_("It does not concern coordination."))


class Clear(Act):
    form_class = ClearForm
    title = _("Clear the tray")
    intro = _(
        "Dismissed messages are kept, and can still be filed. Those that look like a request, "
        "may answer one of ours, come from a known contact or could not be read whole are not "
        "offered here."
    )
    button = _("Dismiss the ticked messages")
    done = _("The messages are dismissed.")
    back_url = reverse_lazy("message-list")

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        plain = IncomingMessage.objects.filter(
            state=State.TRAY, looks_like_request=False, problem=""
        )
        strangers = plain.exclude(sender__in=list(known_senders()), nature=Nature.LETTER)
        holding = {x.pk for each in holds.awaiting_reply() for x in holds.possible_replies(each)}
        form.fields["messages"].queryset = strangers.exclude(pk__in=holding).defer("search_text")
        return form

    def perform(self, data: dict[str, Any]) -> None:
        filing.dismiss(data["messages"], data["reason"], by=self.user)

"""Outgoing mail: what went, what waits, and sending by hand."""

import re
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.mail.compose import as_draft
from coordination.models.accounts import Role
from coordination.models.outbox import OutgoingMail
from coordination.services import delivery, letters, outbox
from coordination.services.sweep import follow_up_soon
from coordination.web.downloads import download
from coordination.web.forms import DayField, ParagraphField
from coordination.web.lists import ListPage
from coordination.web.pages import Act, Page, Route
from coordination.web.tables import BadgeColumn, MomentColumn, Table


class MailTable(Table):
    subject = tables.Column(linkify=True)
    to = tables.Column()
    our_ref = tables.Column()
    queued_at = MomentColumn()
    state = BadgeColumn(OutgoingMail.State, verbose_name=_("State"))


class MailFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label=_("Subject or reference"))
    state = django_filters.ChoiceFilter(choices=OutgoingMail.State.choices, label=_("State"))

    def search(self, mail: QuerySet[OutgoingMail], name: str, text: str) -> QuerySet[OutgoingMail]:
        words = re.escape(text)  # SQLite's `icontains` knows the case of ASCII letters only.
        return mail.filter(
            Q(subject__iregex=words) | Q(our_ref__icontains=text) | Q(your_ref__icontains=text)
        )


class MailList(ListPage):
    title = _("Outgoing mail")
    when_empty = _("Nothing has been sent yet.")
    queryset = OutgoingMail.objects.defer("body", "particulars").order_by("-queued_at", "-pk")
    table_class = MailTable
    filterset_class = MailFilter


class OnMail(Route):
    @cached_property
    def mail(self) -> OutgoingMail:
        return get_object_or_404(OutgoingMail, pk=self.kwargs["pk"])

    @property
    def back_url(self) -> str:
        return (self.mail.case or self.mail).get_absolute_url()


class MailDetail(OnMail, Page):
    template_name = "outbox/detail.html"

    def has_mail_server(self) -> bool:
        return outbox.can_send()


class MailDraft(OnMail):
    def get(self, request: HttpRequest, pk: int) -> FileResponse:
        content = self.mail.eml.read()
        return download(self.mail.eml.name, as_draft(content) if self.mail.is_unsent else content)


class SentByHandForm(forms.Form):
    sent_on = DayField(
        label=_("Day on which it reached the addressee"),
        initial=timezone.localdate,
        help_text=_("For a request, this is day 0 of the clock."),
    )


class MailAct(OnMail, Act):
    template_name = "outbox/act.html"


class SentByHand(MailAct):
    form_class = SentByHandForm
    title = _("Record that you sent the message yourself")
    button = _("Record as sent")
    done = _("Recorded as sent.")

    def perform(self, data: dict[str, Any]) -> None:
        delivery.record_sent_by_hand(self.mail, data["sent_on"], by=self.user)
        if self.mail.case:
            follow_up_soon(self.mail.case)


class Retry(MailAct):
    title = _("Try the message again")
    intro = _("The same message goes again. If its address was wrong, correct that first.")
    button = _("Try again")

    def perform(self, data: dict[str, Any]) -> OutgoingMail:
        delivery.retry(self.mail, by=self.user)
        delivery.deliver(self.mail)
        return self.mail


class Release(MailAct):
    role = Role.APPROVER
    title = _("Approve the letter")
    button = _("Approve and send")
    done = _("The letter is approved.")

    def perform(self, data: dict[str, Any]) -> None:
        letters.release(self.mail, by=self.user)
        delivery.deliver(self.mail)


class GiveUpForm(forms.Form):
    reason = ParagraphField(label=_("Reason"))


class GiveUp(MailAct):
    role = Role.APPROVER
    form_class = GiveUpForm
    title = _("Do not send this message")
    button = _("Cancel the message")
    done = _("The message will not be sent.")

    def perform(self, data: dict[str, Any]) -> None:
        delivery.give_up(self.mail, data["reason"], by=self.user)


urlpatterns = [
    path("outbox/", MailList.as_view(), name="outbox-list"),
    path("outbox/<int:pk>/", MailDetail.as_view(), name="outbox-detail"),
    path("outbox/<int:pk>/draft/", MailDraft.as_view(), name="outbox-draft"),
    path("outbox/<int:pk>/sent-by-hand/", SentByHand.as_view(), name="outbox-sent-by-hand"),
    path("outbox/<int:pk>/approve/", Release.as_view(), name="outbox-approve"),
    path("outbox/<int:pk>/retry/", Retry.as_view(), name="outbox-retry"),
    path("outbox/<int:pk>/cancel/", GiveUp.as_view(), name="outbox-cancel"),
]

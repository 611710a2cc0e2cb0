"""Downloading a letter to sign it, and uploading it signed."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from coordination.formats.signatures import asic
from coordination.models.accounts import Role
from coordination.rules.faults import Refusal
from coordination.services import delivery
from coordination.services.letters import signing
from coordination.web.forms import ParagraphField, UploadField
from coordination.web.outbox import MailAct, OnMail
from coordination.web.paperwork import slow_download


class OnUnsigned(OnMail):
    role = Role.OFFICER

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            signing.check_unsigned(self.mail)
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(self.mail)
        return super().dispatch(request, *args, **kwargs)


class ToSign(OnUnsigned):
    def get(self, request: HttpRequest, pk: int, form: str) -> HttpResponseBase:
        tasks = {"container": signing.container_to_sign, "pdf": signing.letter_to_sign}
        if form not in tasks:
            raise Http404
        return slow_download(request, tasks[form], pk, back_to=self.mail.case)


class SignedForm(forms.Form):
    file = UploadField(
        label=_("Signed container or PDF"),
        largest_mb=signing.LARGEST_SIGNED_MB,
        widget=forms.FileInput(attrs={"accept": ",".join([*asic.ENDINGS, ".pdf"])}),
    )


class Sign(OnUnsigned, MailAct):
    template_name = "outbox/sign.html"
    form_class = SignedForm
    title = _("Sign the letter")
    button = _("Check and send")

    def goes_unsigned_at(self) -> datetime | None:
        return signing.goes_unsigned_at(self.mail)

    def perform(self, data: dict[str, Any]) -> None:
        signatures = signing.accept_signed(self.mail, *data["file"], by=self.user)
        names = ", ".join(each.signer for each in signatures)
        done = _("Signed by %(names)s. The signature is intact.") % {"names": names}
        messages.success(self.request, done)
        delivery.deliver(self.mail)


class WaiveForm(forms.Form):
    reason = ParagraphField(label=_("Reason"), help_text=_("For the office's own file; not sent."))


class Waive(OnUnsigned, MailAct):
    role = Role.APPROVER
    form_class = WaiveForm
    title = button = _("Send without a signature")
    done = _("The letter is in the outbox.")

    def perform(self, data: dict[str, Any]) -> None:
        signing.waive(self.mail, data["reason"], by=self.user)
        delivery.deliver(self.mail)

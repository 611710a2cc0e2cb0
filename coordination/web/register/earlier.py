"""Loading the coordinations that were settled before Borderdesk."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.services.register import earlier
from coordination.web.downloads import download
from coordination.web.forms import UploadField
from coordination.web.pages import Act, Route

WARNINGS_SHOWN = 5


class EarlierForm(forms.Form):
    file = UploadField(label=_("List of coordinations"), help_text=_("CSV, xlsx, xls or ods."))


class LoadEarlier(Act):
    title = _("Load earlier coordinations")
    intro = _("For cases settled before Borderdesk. No clock starts and no mail is sent.")
    template_name = "register/earlier.html"
    form_class = EarlierForm
    button = _("Load the list")
    back_url = reverse_lazy("register-list")

    def perform(self, data: dict[str, Any]) -> None:
        loaded = earlier.load_earlier(*data["file"], by=self.user)
        summary = _("Added: %(added)d. Corrected: %(corrected)d. Already on file: %(known)d.")
        messages.success(self.request, summary % loaded._asdict())
        for warning in loaded.warnings[:WARNINGS_SHOWN]:
            messages.warning(self.request, str(warning))
        if more := len(loaded.warnings[WARNINGS_SHOWN:]):
            messages.warning(self.request, _("Further warnings: %(count)d.") % {"count": more})


class Template(Route):
    def get(self, request: HttpRequest) -> FileResponse:
        return download("earlier-coordinations.xlsx", earlier.template())

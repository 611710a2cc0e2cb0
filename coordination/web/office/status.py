"""Knowing that it runs: for a monitor, on the status page, and on every other page."""

from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.generic import View

from coordination import __version__
from coordination.models.accounts import Role
from coordination.rules.faults import Refusal
from coordination.services import background, credentials, direct_mail, health
from coordination.services.requests.annulling import misdated
from coordination.services.timekeeping import doubts
from coordination.web.forms import DayField
from coordination.web.pages import Act, Page, Route


@method_decorator([login_not_required, never_cache], name="dispatch")
class Health(View):
    def get(self, request: HttpRequest) -> JsonResponse:
        checks = health.checks()
        is_well = all(checks.values())
        return JsonResponse({"ok": is_well, "checks": checks}, status=200 if is_well else 503)


class Status(Page):
    template_name = "office/status.html"
    title = _("Status")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        warnings = [health.disk_problem(), credentials.key_problem(), *health.unsafe_settings()]
        return super().get_context_data(
            warnings=filter(None, warnings),
            clock_problems=health.clock_problems(),
            doubt=doubts.standing(),
            misdated=misdated().order_by("pk"),
            sweep=health.sweep(),
            mailbox=health.mailbox(),
            backlog=health.backlog(),
            attempt=health.last_delivery_attempt(),
            has_mail_server=direct_mail.is_possible(),
            pdf_problem=health.pdf_problem(),
            version=__version__,
            **context,
        )


class DateForm(forms.Form):
    today = DayField(
        label=_("Today's date"), help_text=_("From your own calendar, not from this server.")
    )


class ConfirmDate(Act):
    role = Role.ADMINISTRATOR
    form_class = DateForm
    title = _("Confirm the date")
    intro = _("All that is due by this date is then done, tacit decisions included.")
    button = _("Confirm")
    done = _("The date is confirmed, and the work goes on.")
    back_url = reverse_lazy("status")

    def perform(self, data: dict[str, Any]) -> None:
        doubts.confirm(data["today"], by=self.user)
        background.sweep_soon()


class SendTestMail(Route):
    role = Role.OFFICER

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            answer = health.send_test_mail(self.user)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            message = gettext("The mail server accepted a message to %(email)s: %(answer)s")
            messages.success(request, message % {"email": self.user.email, "answer": answer})
        return redirect("status")


def banner(request: HttpRequest) -> dict[str, Any]:
    """Left uncalled, so that only a page that shows the banner pays for the query."""
    return {"alarms": health.alarms}

"""Each user's API tokens and calendar addresses, and the administrator's view of them all."""

from functools import cached_property
from typing import Any

from allauth.account.decorators import reauthentication_required
from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse, reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from coordination.models.accounts import Role
from coordination.models.tokens import Purpose, Token, TokenQuerySet
from coordination.rules.faults import Refusal
from coordination.services import tokens
from coordination.web.calendar import feed
from coordination.web.pages import Act, Page


class OwnTokens(Page):
    template_name = "tokens/list.html"
    title = _("API and calendar")
    intro = _(
        "An API token lets a program do all that you may do, in your name. "
        "A calendar address shows the office's deadlines in your own calendar."
    )
    shows_all = False

    def tokens(self) -> TokenQuerySet:
        revocable = tokens.revocable_by(self.user)
        return revocable if self.shows_all else revocable.filter(user=self.user)


class AllTokens(OwnTokens):
    role = Role.ADMINISTRATOR
    title = _("Everyone's tokens")
    intro = _("The record says who issued and who revoked each one.")
    shows_all = True


class TokenForm(forms.Form):
    purpose = forms.TypedChoiceField(
        label=_("Kind"), choices=Purpose.choices, coerce=Purpose, widget=forms.RadioSelect
    )
    name = forms.CharField(
        label=_("Name"),
        max_length=tokens.LONGEST_NAME,
        help_text=_("Say where it will be used, so that you know which one to revoke."),
    )


# A token outlives the session, so an unattended browser must not be enough to make one.
# Someone who uses single sign-on alone has no password to be asked for.
_ask_again = reauthentication_required(enabled=lambda request: request.user.has_usable_password())


@method_decorator([never_cache, _ask_again], name="dispatch")
class Issue(Act):
    role = Role.VIEWER
    form_class = TokenForm
    title = _("New token or calendar address")
    button = _("Create it")
    back_url = reverse_lazy("token-list")

    def form_valid(self, form: forms.BaseForm) -> HttpResponse:
        """The secret is the answer itself: a redirect would have to store it."""
        try:
            secret = tokens.issue(self.user, **form.cleaned_data)
        except Refusal as refusal:
            return self.refused(form, refusal)
        is_calendar = form.cleaned_data["purpose"] is Purpose.CALENDAR
        if is_calendar:
            secret = settings.BASE_URL + reverse("calendar-feed", args=[secret])
        context = {"name": form.cleaned_data["name"], "secret": secret, "is_calendar": is_calendar}
        return render(self.request, "tokens/issued.html", context)


class Revoke(Act):
    role = Role.VIEWER
    intro = _("Whatever uses it stops working at once. This cannot be undone.")
    button = _("Revoke")
    done = _("The token is revoked.")

    @cached_property
    def token(self) -> Token:
        return get_object_or_404(tokens.revocable_by(self.user), pk=self.kwargs["pk"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        names = {"name": self.token, "user": self.token.user}
        self.title = _("Revoke “%(name)s” of %(user)s") % names
        return super().get_context_data(**kwargs)

    @property
    def back_url(self) -> str:
        return reverse("token-list" if self.token.user == self.user else "token-list-all")

    def perform(self, data: dict[str, Any]) -> None:
        tokens.revoke(self.token, by=self.user)


urlpatterns = [
    path("account/tokens/", OwnTokens.as_view(), name="token-list"),
    path("account/tokens/new/", Issue.as_view(), name="token-issue"),
    path("account/tokens/<int:pk>/revoke/", Revoke.as_view(), name="token-revoke"),
    path("users/tokens/", AllTokens.as_view(), name="token-list-all"),
    path("calendar/<slug:secret>.ics", feed, name="calendar-feed"),
]

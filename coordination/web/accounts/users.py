"""The administrator's pages for other people's accounts."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import messages
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db.models import Exists, OuterRef
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse, reverse_lazy
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role, User
from coordination.services import accounts, credentials
from coordination.web.lists import Link, ListPage
from coordination.web.pages import Act
from coordination.web.tables import MomentColumn, Table

USERS = User.objects.annotate(
    has_second_factor=Exists(Authenticator.objects.filter(user=OuterRef("pk")))
)
ROLE_CHOICES = [
    (Role.VIEWER, _("Viewer: reads everything")),
    (Role.OFFICER, _("Officer: also assesses cells and prepares cases")),
    (Role.APPROVER, _("Approver: also sends and decides")),
    (Role.ADMINISTRATOR, _("Administrator: also manages users and settings")),
]


class PersonForm(forms.Form):
    first_name = forms.CharField(label=_("First name"), max_length=150)
    last_name = forms.CharField(label=_("Surname"), max_length=150, required=False)
    # No longer than a user name, since it may serve as one.
    email = forms.EmailField(label=_("E-mail address"), max_length=150)
    username = forms.CharField(
        label=_("User name"),
        max_length=150,
        required=False,
        validators=[UnicodeUsernameValidator()],
        help_text=_("A shorter name to sign in with."),
    )


class UserForm(PersonForm):
    role = forms.TypedChoiceField(
        label=_("Role"), choices=ROLE_CHOICES, coerce=Role, widget=forms.RadioSelect
    )


def person_from(data: dict[str, Any]) -> accounts.Person:
    return accounts.Person(**{name: data[name] for name in PersonForm.base_fields})


class UserTable(Table):
    name = tables.Column(
        _("Name"),
        empty_values=(),
        order_by=("first_name", "last_name"),
        linkify=("user-change", [tables.A("pk")]),
    )
    email = tables.Column(_("E-mail address"))
    role = tables.Column()
    is_active = tables.Column(_("State"))
    has_second_factor = tables.Column(_("Two-step sign-in"))
    last_login = MomentColumn(_("Last signed in"))

    def render_name(self, record: User) -> str:
        return str(record)

    def render_is_active(self, record: User) -> str:
        if not record.is_active:
            return gettext("Deactivated")
        if record.password and record.has_usable_password():
            return gettext("Active")
        return gettext("No password") if record.last_login else gettext("Invited")

    def render_has_second_factor(self, value: bool) -> str:
        return gettext("On") if value else gettext("Off")


class UserFilter(django_filters.FilterSet):
    role = django_filters.ChoiceFilter(choices=Role.choices, label=_("Role"))


class UserList(ListPage):
    role = Role.ADMINISTRATOR
    title = _("Users")
    links = [Link(_("Invite a user"), "user-invite", Role.ADMINISTRATOR)]
    queryset = USERS.order_by("-is_active", "first_name", "last_name", "pk")
    table_class = UserTable
    filterset_class = UserFilter


class UserAct(Act):
    role = Role.ADMINISTRATOR
    back_url = reverse_lazy("user-list")

    @cached_property
    def account(self) -> User:
        return get_object_or_404(USERS, pk=self.kwargs["pk"])


class IssuesLink(UserAct):
    """A link that could not be mailed is shown in the answer itself, and kept nowhere."""

    handover: credentials.Handover | None = None

    def issue_link(self) -> None:
        self.handover = credentials.issue_password_link(self.account, by=self.user)
        if self.handover is None:
            message = gettext("A link for choosing a password has gone to %(email)s.")
            messages.success(self.request, message % {"email": self.account.email})

    def form_valid(self, form: BaseForm) -> HttpResponse:
        response = super().form_valid(form)
        if self.handover:
            context = {"view": self, "days": credentials.LINK_DAYS}
            response = render(self.request, "accounts/handover.html", context)
            add_never_cache_headers(response)
        return response


class Invite(IssuesLink):
    form_class = UserForm
    initial = {"role": Role.OFFICER}
    title = _("Invite a user")
    intro = _("They choose their own password, through a link that works once.")
    button = _("Invite")

    def perform(self, data: dict[str, Any]) -> None:
        self.account = accounts.create_user(person_from(data), data["role"], by=self.user)
        self.issue_link()


class ChangeUser(UserAct):
    template_name = "accounts/user.html"
    form_class = UserForm
    done = _("The user is saved.")

    @property
    def title(self) -> str:
        return str(self.account)

    def get_initial(self) -> dict[str, Any]:
        initial = {name: getattr(self.account, name) for name in UserForm.base_fields}
        # Left empty, it follows a change of address.
        return initial | ({"username": ""} if self.account.username == self.account.email else {})

    def perform(self, data: dict[str, Any]) -> str | None:
        accounts.change_user(self.account, person_from(data), data["role"], by=self.user)
        stepped_down = self.account == self.user and data["role"] != Role.ADMINISTRATOR
        return reverse("home") if stepped_down else None


class NewPasswordLink(IssuesLink):
    template_name = "accounts/user_act.html"
    title = _("Issue a password link")
    intro = _("The present password, if there is one, works until the link is used.")
    button = _("Issue the link")

    def perform(self, data: dict[str, Any]) -> None:
        self.issue_link()


class Deactivate(UserAct):
    template_name = "accounts/user_act.html"
    title = _("Deactivate this user")
    intro = _("They are signed out at once and lose their password. Their acts stay on the record.")
    button = _("Deactivate")
    done = _("The user is deactivated.")

    def perform(self, data: dict[str, Any]) -> None:
        accounts.deactivate(self.account, by=self.user)


class Reactivate(IssuesLink):
    template_name = "accounts/user_act.html"
    title = _("Reactivate this user")
    intro = _("They choose a new password, through a link that works once.")
    button = _("Reactivate")

    def perform(self, data: dict[str, Any]) -> None:
        accounts.reactivate(self.account, by=self.user)
        self.issue_link()


class RemoveSecondFactor(UserAct):
    template_name = "accounts/user_act.html"
    title = _("Turn off two-step sign-in")
    intro = _("For someone who has lost both phone and recovery codes. Make sure who is asking.")
    button = _("Turn off")
    done = _("Two-step sign-in is off for this user.")

    def perform(self, data: dict[str, Any]) -> None:
        credentials.remove_second_factor(self.account, by=self.user)

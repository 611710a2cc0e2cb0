from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone, translation
from django.utils.deprecation import MiddlewareMixin

from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.rules.faults import Refusal

# Their pages lead to the second step, or out. Those of API tokens are not among them.
_SIGNING_IN = ("coordination.web.accounts.own_account", "coordination.web.accounts.sign_in")


class RoleMiddleware(MiddlewareMixin):
    """Turns away anyone below the `role` that a view declares."""

    def process_view(self, request: HttpRequest, view: Callable, *_arguments: Any) -> None:
        role = getattr(getattr(view, "view_class", None), "role", None)
        if role and not (isinstance(request.user, User) and request.user.has_role(role)):
            raise PermissionDenied


class TwoStepMiddleware(MiddlewareMixin):
    """Where the office requires two-step sign-in, a user without it can only turn it on."""

    def process_view(
        self, request: HttpRequest, view: Callable, *_arguments: Any
    ) -> HttpResponse | None:
        is_public = not getattr(view, "login_required", True)
        if is_public or view.__module__ in _SIGNING_IN or not _lacks_required_step(request):
            return None
        return redirect("mfa_index")


def _lacks_required_step(request: HttpRequest) -> bool:
    try:
        is_required = Office.current().requires_two_step
    except Refusal:  # No office is set up yet.
        return False
    return is_required and not is_mfa_enabled(request.user, [Authenticator.Type.TOTP])


def office_time(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable:
    """Pages show times as the office's own clocks do."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            office = Office.objects.first()
        except DatabaseError:
            office = None  # The health route must still be able to say so.
        if office is None:
            return get_response(request)
        # An act must see the office as it stands once its turn to write has come.
        keeping = office.kept() if request.method == "GET" else nullcontext()
        with timezone.override(office.zone), keeping:
            return get_response(request)

    return middleware


def own_language(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable:
    """A user's choice follows them to any browser, and wins over that browser's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        return get_response(request)

    return middleware

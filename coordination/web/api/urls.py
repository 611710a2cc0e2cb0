"""The API put together, and its reference for staff who are signed in."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.urls import URLPattern, include, path, re_path
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from ninja.responses import Response

from coordination import __version__
from coordination.web.api import (
    assessing,
    cases,
    cell_lists,
    dry_run,
    errors,
    files,
    interference,
    operator_arrangements,
    register,
    request_actions,
    requests,
)
from coordination.web.api.inputs import LARGEST_PAGE
from coordination.web.pages import Page, Route, holds_impossible_id

PREFIX = "api/v1/"
INTRODUCTION = f"""
Send a personal token as `Authorization: Bearer <token>`. It has its owner's present role.
To try a call here, paste one under **Authorize**: the call is real.

A list gives `items` and their total `count`, oldest first, and at most {LARGEST_PAGE} at a time.
Every error has a `code`, a `message` and `faults`.
Give an action the `edition` that you last read, and it fails with 409 if the case has changed.
Add `?dry_run=true` to an action to learn what it would cause. Nothing is then saved or sent.
"""

api = dry_run.Api(
    title="Borderdesk", version=__version__, description=INTRODUCTION, openapi_url=None
)
errors.handle_errors(api)
for subject in (assessing, cell_lists, register, requests, request_actions, cases, files):
    api.add_router("", subject.router)
api.add_router("/operator-arrangements", operator_arrangements.router)
api.add_router("/interference-cases", interference.router)


class Reference(Page):
    template_name = "api/reference.html"
    title = _("API reference")


class Description(Route):
    def get(self, request: HttpRequest) -> JsonResponse:
        return Response(api.get_openapi_schema(path_prefix=f"/{PREFIX}"))


def _for_programs(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Each operation asks for its own token, so none is sent to the sign-in page."""

    @login_not_required
    @csrf_exempt
    @never_cache
    def in_english(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if holds_impossible_id(arguments):
            return errors.not_found(request)
        with translation.override("en"):
            response = dry_run.answer(request, partial(view, request, **arguments))
        if response.status_code == 405:
            allowed = response["Allow"]
            response = errors.error(405, f"This address takes only {allowed}.")
            response["Allow"] = allowed
        response["Content-Language"] = "en"
        return response

    return in_english


_operations = [
    URLPattern(each.pattern, _for_programs(each.callback), name=each.name)
    for each in api.urls[0]
    if isinstance(each, URLPattern) and each.name != "api-root"
]
_unknown = re_path("", _for_programs(errors.not_found), name="unknown")

urlpatterns = [
    path(f"{PREFIX}docs", Reference.as_view(), name="api-reference"),
    path(f"{PREFIX}openapi.json", Description.as_view(), name="api-description"),
    path(PREFIX, include(([*_operations, _unknown], "api"))),
]

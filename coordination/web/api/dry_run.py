"""`?dry_run=true` on any action, and the separate approver's say over side effects."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from ninja import NinjaAPI
from ninja.responses import Response

from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Fault
from coordination.services import consequences
from coordination.web.api import errors

_MEANINGS = {"true": True, "1": True, "false": False, "0": False}
_PARAMETER = {
    "in": "query",
    "name": "dry_run",
    "schema": {"type": "boolean", "default": False},
    "description": "Save and send nothing. Answer with `outcomes`, `letters` and `cancelled`.",
}


class Api(NinjaAPI):
    def get_openapi_schema(self, **options: Any) -> Any:
        schema = super().get_openapi_schema(**options)
        for methods in schema["paths"].values():
            if action := methods.get("post"):
                action["parameters"] = [*action["parameters"], _PARAMETER]
        return schema

    def on_exception(self, request: HttpRequest, exc: Any) -> Any:
        if isinstance(exc, consequences.Halted):
            raise exc
        return super().on_exception(request, exc)


def answer(request: HttpRequest, call: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """The operation's own response, or in a dry run what the operation would cause."""
    if request.method != "POST":
        return call()
    is_dry = _MEANINGS.get(request.GET.get("dry_run", "false").lower())
    if is_dry is None:
        fault = Fault("Give true or false.", "dry_run")
        return errors.error(422, str(fault), [fault])

    def check(found: consequences.Consequences) -> None:
        found.check_may_cause(request.auth)  # type: ignore[attr-defined]

    if not is_dry:
        with consequences.judged_by(check):
            return call()
    with consequences.dry_run(check) as found:
        if (response := call()).status_code >= 400:
            return response
    changes = [
        {
            "reference": each.cell.request.reference,
            "cell_id": str(each.cell),
            "before": each.before.outcome,
            "after": each.after.outcome,
            "outcome_on": each.after.dated,
        }
        for each in found.changes
    ]
    mail = {"letters": _described(found.letters), "cancelled": _described(found.cancelled)}
    return Response({"dry_run": True, "outcomes": changes} | mail)


def _described(mail: list[OutgoingMail]) -> list[dict[str, str]]:
    return [{"to": each.to, "subject": each.subject} for each in mail]

"""One shape for every way of saying no."""

import errno
import logging
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import Error as DatabaseFault
from django.http import Http404, HttpRequest, JsonResponse
from django.http.multipartparser import MultiPartParserError
from ninja import Field, NinjaAPI, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError

from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services.cases import Outdated

logger = logging.getLogger(__name__)

CODES = {
    400: "unreadable",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "wrong_method",
    409: "outdated",
    413: "too_large",
    422: "refused",
    500: "server_error",
    507: "disk_full",
}


class FaultOut(Schema):
    file: str
    row: int | None = Field(description="In the file, or in a JSON list, counted from 1.")
    field: str
    cause: str


class Error(Schema):
    code: str = Field(description=f"One of: {', '.join(CODES.values())}.")
    message: str
    faults: list[FaultOut]


def error(status: int, message: str, faults: Iterable[Fault] = ()) -> JsonResponse:
    body = {"code": CODES[status], "message": message, "faults": list(map(asdict, faults))}
    return JsonResponse(body, status=status)


def not_found(request: HttpRequest, *_details: object) -> JsonResponse:
    return error(404, "There is nothing at this address.")


def server_error() -> JsonResponse:
    return error(500, "Something went wrong on our side. The server's log has the details.")


def handle_errors(api: NinjaAPI) -> None:
    handlers: dict[type[Exception], Any] = {
        Refusal: _refused,
        BadInput: lambda _request, bad: _faulty(bad.faults),
        ValidationError: lambda _request, bad: _faulty(list(map(_fault, bad.errors))),
        Outdated: lambda _request, refusal: error(409, str(refusal)),
        AuthenticationError: _unauthenticated,
        HttpError: lambda _request, refusal: error(refusal.status_code, str(refusal)),
        Http404: not_found,
        RequestDataTooBig: _too_large,
        OSError: _not_stored,
        DatabaseFault: _not_stored,
    }
    for kind in (MultiPartParserError, TooManyFieldsSent, TooManyFilesSent):
        handlers[kind] = lambda _request, problem: error(400, str(problem))
    for kind_of_error, handler in handlers.items():
        api.add_exception_handler(kind_of_error, handler)


def _refused(request: HttpRequest, refusal: Refusal) -> JsonResponse:
    return error(422, str(refusal), [Fault(str(refusal), refusal.field)] if refusal.field else [])


def _faulty(faults: Sequence[Fault]) -> JsonResponse:
    more = f" (The first of {len(faults)} faults.)" if len(faults) > 1 else ""
    return error(422, f"{faults[0]}{more}", faults)


def _fault(problem: dict[str, Any]) -> Fault:
    """From one of pydantic's, whose place reads like ("body", "data", "cells", 0, "pci")."""
    place = problem["loc"]
    row = next((part + 1 for part in place if isinstance(part, int)), None)
    field = next(part for part in reversed(place) if isinstance(part, str))
    is_whole_body = place[0] == "body" and len(place) <= 2
    cause = problem["msg"].removeprefix("Value error, ")
    return Fault(cause, "body" if is_whole_body else field, row)


def _unauthenticated(request: HttpRequest, _error: Exception) -> JsonResponse:
    response = error(401, "Send a valid API token, in the header Authorization: Bearer <token>.")
    response["WWW-Authenticate"] = "Bearer"
    return response


def _too_large(request: HttpRequest, _error: Exception) -> JsonResponse:
    most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 1024**2
    return error(413, f"A body may hold {most:g} MB, besides files sent as multipart/form-data.")


def _not_stored(request: HttpRequest, fault: Exception) -> JsonResponse:
    logger.error("%s %s failed", request.method, request.path, exc_info=fault)
    cause = fault.__cause__
    is_full = (
        getattr(fault, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL"
        or getattr(cause, "sqlstate", "") == "53100"  # PostgreSQL's disk_full.
    )
    return error(507, "The server's disk is full.") if is_full else server_error()

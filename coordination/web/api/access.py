"""Who is calling, and whether their role is enough."""

from collections.abc import Callable
from inspect import getdoc
from typing import Any

import ninja
from django.http import HttpRequest
from ninja.errors import AuthorizationError
from ninja.security import HttpBearer

from coordination.models.accounts import Role, User
from coordination.models.tokens import Purpose
from coordination.services import tokens
from coordination.web.api.errors import Error


class Call(HttpRequest):
    """A request whose token has been accepted."""

    auth: User


class PersonalToken(HttpBearer):
    """An operation's `auth`. A browser's session opens nothing here, so CSRF cannot arise."""

    def __init__(self, role: Role) -> None:
        super().__init__()
        self.role = role

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        user = tokens.holder_of(token, Purpose.API)
        if user:
            check_role(user, self.role)
        return user


VIEWER = PersonalToken(Role.VIEWER)
OFFICER = PersonalToken(Role.OFFICER)
APPROVER = PersonalToken(Role.APPROVER)


def check_role(user: User, least: Role) -> None:
    if not user.has_role(least):
        raise AuthorizationError(message=f"This needs the role {least}, and yours is {user.role}.")


class Router(ninja.Router):
    """Takes no operation without a role, and puts role and error shape in the reference."""

    def add_api_operation(
        self, path: str, methods: list[str], view_func: Callable[..., Any], **options: Any
    ) -> None:
        auth, response = options["auth"], options["response"]
        if not isinstance(auth, PersonalToken):
            raise TypeError(f"The operation {view_func.__name__} declares no role.")
        successes = response if isinstance(response, dict) else {200: response}
        options |= {
            "operation_id": view_func.__name__,
            "summary": view_func.__name__.replace("_", " ").capitalize(),
            "description": f"{getdoc(view_func) or ''}\n\nLeast role: **{auth.role}**.".strip(),
            "response": successes | {422: Error},
        }
        super().add_api_operation(path, methods, view_func, **options)

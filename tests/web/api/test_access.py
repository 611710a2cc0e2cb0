"""Who can call what. A new operation is walked without being listed."""

import re
from typing import NamedTuple

import pytest
from django.test import Client

from coordination.models.accounts import Role
from coordination.web.api.urls import api
from tests.web.api.support import Program
from tests.web.routes import all_routes

# Stated here and not read from the API, so that lowering an operation's role fails a test.
SENDING_AND_DECIDING = {
    "ask_for_consent",
    "end_operator_arrangement",
    "record_consent",
    "send_answer",
    "send_report",
    "send_request",
    "withdraw_proposal",
}


class Operation(NamedTuple):
    name: str
    method: str
    address: str
    role: Role

    def status_for(self, client):
        return client.generic(self.method, self.address, "{}", "application/json").status_code


@pytest.fixture(scope="module")
def operations():
    return [
        Operation(
            described["operationId"],
            method.upper(),
            re.sub(r"\{\w+\}", "999999", path),
            Role(re.search(r"Least role: \*\*(\w+)", described["description"])[1]),
        )
        for path, methods in api.get_openapi_schema(path_prefix="/api/v1/")["paths"].items()
        for method, described in methods.items()
    ]


def test_the_walk_reaches_every_route_of_the_api(operations):
    served = {route.name for route in all_routes() if route.is_in_api}

    assert served == {f"api:{each.name}" for each in operations} | {"api:unknown"}


def test_neither_a_stranger_nor_a_browsers_session_gets_in(operations, administrator, client_of):
    wrong_token = Client(headers={"Authorization": "Bearer bdk_invented"})

    for client in (Client(), wrong_token, client_of(administrator)):
        assert {each.status_for(client) for each in operations} == {401}


@pytest.mark.parametrize("role", list(Role))
def test_a_token_reaches_just_what_its_role_allows(role, operations, request):
    user = request.getfixturevalue(role.value)
    client = Program(user).client

    refused = {each.name for each in operations if each.status_for(client) == 403}

    assert refused == {each.name for each in operations if not user.has_role(each.role)}


def test_a_viewer_can_only_read(operations):
    assert {each.method for each in operations if each.role is Role.VIEWER} == {"GET"}


def test_sending_and_deciding_need_an_approver(operations):
    assert {each.name for each in operations if each.role is Role.APPROVER} == SENDING_AND_DECIDING

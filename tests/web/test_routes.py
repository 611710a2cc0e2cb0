"""Who can reach what. A new route is walked without being listed; an exception must be listed.

The API's routes are walked in `api/test_access.py`.
"""

import pytest
from django.test import Client
from django.urls import reverse

from coordination.models.accounts import Role
from tests.web.routes import all_routes

METHODS = ("get", "post")

PUBLIC = {
    "account_login",
    "account_logout",
    "account_reset_password",
    "account_reset_password_from_key",
    "calendar-feed",  # Its address is the secret.
    "first-run",
    "health",
    "language",
    "mfa_authenticate",
    "openid_connect_callback",
    "openid_connect_login",
}
OWN_ACCOUNT = {
    "account_change_password",
    "account_reauthenticate",
    "account_set_password",
    "mfa_activate_totp",
    "mfa_deactivate_totp",
    "mfa_generate_recovery_codes",
    "mfa_reauthenticate",
    "token-issue",
    "token-revoke",
}
# Stated here and not read from the views, so that lowering a view's role fails a test.
SENDING_AND_DECIDING = {
    "request-annul",
    "amendment-answer",
    "amendment-issue",
    "amendment-withdraw",
    "arrangement-their-notice",
    "complaint-refer",
    "complaint-send",
    "incoming-send",
    "operator-arrangement-answer",
    "operator-arrangement-ask",
    "operator-arrangement-end",
    "operator-arrangement-withdraw",
    "outbox-cancel",
    "outbox-waive",
    "request-send",
}
ADMINISTRATION = ("/users/", "/settings/")


@pytest.fixture(scope="module")
def routes():
    return [route for route in all_routes() if not route.is_in_api]


@pytest.fixture(scope="module")
def private(routes):
    return [route for route in routes if route.name not in PUBLIC]


def test_every_name_listed_here_is_a_route(routes):
    assert {route.name for route in routes} >= PUBLIC | OWN_ACCOUNT | SENDING_AND_DECIDING


def test_every_route_declares_a_role(private):
    assert [route.name for route in private if not route.role] == []


def test_a_stranger_is_sent_to_sign_in_from_every_route(office, private):
    stranger, sign_in = Client(), f"{reverse('account_login')}?next="

    reached = [
        (route.name, method)
        for route in private
        for method in METHODS
        if not getattr(stranger, method)(route.address).get("Location", "").startswith(sign_in)
    ]

    assert reached == []


@pytest.mark.parametrize("role", [Role.VIEWER, Role.OFFICER, Role.APPROVER])
def test_too_low_a_role_is_refused_by_every_route(role, private, client_of, request):
    user = request.getfixturevalue(role.value)
    client = client_of(user)
    above = [route for route in private if route.role and not user.has_role(route.role)]

    reached = [
        (route.name, method)
        for route in above
        for method in METHODS
        if getattr(client, method)(route.address).status_code != 403
    ]

    assert above
    assert reached == []


def test_a_viewer_can_change_nothing_but_their_own_account(private):
    open_to_viewers = {r.name for r in private if r.changes_state and r.role is Role.VIEWER}

    assert open_to_viewers == OWN_ACCOUNT


def test_sending_and_deciding_need_an_approver(private, officer, client_of):
    client = client_of(officer)
    pinned = [route for route in private if route.name in SENDING_AND_DECIDING]

    assert [r.name for r in pinned if client.post(r.address).status_code != 403] == []


def test_users_and_settings_need_an_administrator(private, approver, client_of):
    client = client_of(approver)
    pinned = [route for route in private if route.address.startswith(ADMINISTRATION)]

    assert pinned
    assert [r.name for r in pinned if client.post(r.address).status_code != 403] == []


@pytest.mark.parametrize("absent", ["999999", "9" * 20])
def test_no_route_breaks_over_an_object_that_does_not_exist(
    absent, routes, administrator, client_of
):
    client = client_of(administrator)
    client.raise_request_exception = False
    with_object = [route for route in routes if "999999" in route.address]

    broken = [
        (route.name, method)
        for route in with_object
        for method in METHODS
        if getattr(client, method)(route.address.replace("999999", absent)).status_code == 500
    ]

    assert with_object
    assert broken == []

import re

import pytest
from django.core.serializers import serialize
from django.test import Client
from django.urls import reverse

from coordination.models.accounts import Role
from coordination.models.events import Event
from coordination.models.tokens import Purpose, Token
from coordination.services import accounts, tokens


def status(secret, method="get", path="/api/v1/requests"):
    return getattr(Client(), method)(
        path, headers={"Authorization": f"Bearer {secret}"}
    ).status_code


@pytest.fixture
def secret(officer):
    return tokens.issue(officer, Purpose.API, "Planning tool")


def test_a_token_is_shown_once_kept_hashed_and_put_on_the_record(viewer, client_of):
    client, form = client_of(viewer), {"purpose": "api", "name": "<b>Report</b>"}

    shown = client.post(reverse("token-issue"), form)

    [secret] = re.findall(r"bdk_[\w-]+", shown.text)
    listed = client.get(reverse("token-list")).text
    assert status(secret) == 200
    assert "no-store" in shown["Cache-Control"]
    assert "&lt;b&gt;Report" in listed
    assert secret not in listed + serialize("json", [*Token.objects.all(), *Event.objects.all()])
    assert Event.objects.last().kind == "user.token_issued"
    assert "already have one" in client.post(reverse("token-issue"), form).text


def test_making_a_token_asks_for_the_password_again(viewer, client_of):
    viewer.set_password("a long enough phrase")
    viewer.save()

    response = client_of(viewer).post(reverse("token-issue"), {"purpose": "api", "name": "x"})

    assert response.url.startswith(reverse("account_reauthenticate"))
    assert not Token.objects.exists()


@pytest.mark.parametrize(
    ("who", "after"), [("officer", 401), ("administrator", 401), ("approver", 200)]
)
def test_only_its_owner_or_an_administrator_revokes_a_token(secret, who, after, client_of, request):
    client = client_of(request.getfixturevalue(who))

    client.post(reverse("token-revoke", args=[Token.objects.get().pk]))

    assert status(secret) == after
    assert Event.objects.filter(kind="user.token_revoked", author_name=who).exists() == (
        after == 401
    )


def test_others_tokens_are_listed_only_on_the_administrators_page(secret, administrator, client_of):
    client = client_of(administrator)

    assert "Planning tool" not in client.get(reverse("token-list")).text
    assert "Planning tool" in client.get(reverse("token-list-all")).text


def test_a_token_has_its_owners_present_role(secret, officer):
    assert status(secret, "post", "/api/v1/assess/file") == 422

    accounts.change_user(officer, accounts.Person(officer.email), Role.VIEWER, by=None)

    assert status(secret, "post", "/api/v1/assess/file") == 403


def test_a_token_dies_with_the_account_and_does_not_revive(secret, officer):
    accounts.deactivate(officer, by=None)
    assert status(secret) == 401

    accounts.reactivate(officer, by=None)
    assert status(secret) == 401


def test_neither_kind_of_secret_opens_the_other(secret, officer, client):
    assert status(tokens.issue(officer, Purpose.CALENDAR, "Phone")) == 401
    assert client.get(reverse("calendar-feed", args=[secret])).status_code == 404

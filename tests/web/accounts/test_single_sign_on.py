import pytest
import requests
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import reverse

from coordination.models.accounts import User
from coordination.services import accounts
from coordination.site.web_settings import single_sign_on
from tests.servers.oidc import CLIENT_ID, CLIENT_SECRET, OidcProvider
from tests.web.accounts.support import (
    app_code,
    is_signed_in,
    sign_in,
    turn_on_two_step,
    with_password,
)

START = "/account/sso/office/"


@pytest.fixture
def configure(settings, monkeypatch):
    def from_environment(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": single_sign_on()}}

    return from_environment


@pytest.fixture
def provider(configure, officer):
    with OidcProvider() as provider:
        provider.claims = {"email": "Officer@lv.example", "email_verified": True}
        configure(
            OIDC_URL=provider.url,
            OIDC_CLIENT_ID=CLIENT_ID,
            OIDC_CLIENT_SECRET=CLIENT_SECRET,
            OIDC_NAME="Office account",
        )
        yield provider


def through_the_provider():
    client = Client()
    back = requests.get(client.post(START).url, allow_redirects=False, timeout=10)
    return client.get(back.headers["Location"], follow=True)


def test_an_existing_user_comes_in_by_the_button(provider, page, live_server):
    page.goto(reverse("outbox-list"))

    page.get_by_role("button", name="Sign in with Office account").click()

    page.wait_for_url(f"{live_server.url}{reverse('outbox-list')}")
    assert page.get_by_role("button", name="officer").is_visible()


def test_the_users_password_goes_on_working(provider, officer):
    with_password(officer)

    assert is_signed_in(through_the_provider())
    assert is_signed_in(sign_in("officer"))


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "stranger@lv.example", "email_verified": True},
        {"email": "officer@lv.example", "email_verified": False},
        {"email": "officer@lv.example"},
        {"preferred_username": "officer"},
    ],
)
def test_nobody_else_comes_in_or_gets_an_account(provider, claims):
    provider.claims = claims

    response = through_the_provider()

    assert "No active account here" in response.text
    assert not is_signed_in(response)
    assert User.objects.count() == 1


def test_an_office_may_trust_a_provider_that_marks_no_address_as_verified(provider, configure):
    provider.claims = {"email": "officer@lv.example"}
    configure(OIDC_TRUST_EMAIL="1")

    assert is_signed_in(through_the_provider())


def test_a_deactivated_user_stays_out(provider, officer):
    accounts.deactivate(officer, by=None)

    assert not is_signed_in(through_the_provider())


def test_a_token_meant_for_another_service_is_refused(provider):
    provider.audience = "another service"

    response = through_the_provider()

    assert "Single sign-on did not succeed" in response.text
    assert not is_signed_in(response)


def test_the_second_step_still_applies(provider, officer):
    key, _codes = turn_on_two_step(officer)

    first = through_the_provider()

    assert not is_signed_in(first)
    assert is_signed_in(first.client.post(reverse("mfa_authenticate"), {"code": app_code(key)}))


def test_a_provider_that_is_down_is_explained(provider, client):
    provider.server_close()

    assert "Single sign-on did not succeed" in client.post(START, follow=True).text


def test_without_the_settings_there_is_no_such_page(office, client):
    assert client.post(START).status_code == 404
    assert client.get(f"{START}callback/").status_code == 404


def test_a_provider_without_tls_is_refused_at_start(configure):
    with pytest.raises(ImproperlyConfigured, match="https"):
        configure(OIDC_URL="http://sso.example", OIDC_CLIENT_ID=CLIENT_ID)


@pytest.mark.parametrize(
    ("in_token", "gets_in"),
    [
        ({"xms_edov": True}, True),
        ({"xms_edov": "1"}, True),
        ({"xms_edov": False}, False),
        ({"xms_edov": "0"}, False),
        ({"xms_edov": True, "email": "another@lv.example"}, False),
    ],
)
def test_entra_id_vouches_for_an_address_in_its_own_way(provider, in_token, gets_in):
    provider.claims, provider.token_claims = {"email": "Officer@lv.example"}, in_token

    assert is_signed_in(through_the_provider()) == gets_in

from io import BytesIO

from allauth.mfa.models import Authenticator
from django.db import connection
from django.urls import reverse

from coordination.models.events import Event
from coordination.models.office import Office
from coordination.services.backups import tables
from coordination.services.credentials import hand_out_password_link
from tests.web.accounts.support import (
    NEW_PASSWORD,
    PASSWORD,
    app_code,
    choose_password,
    is_signed_in,
    second_step,
    sign_in,
    turn_on_two_step,
    with_password,
)


def test_the_password_alone_no_longer_signs_in(officer):
    key, _codes = turn_on_two_step(officer)

    assert not is_signed_in(sign_in("officer"))
    assert not is_signed_in(second_step("officer", "12345"))
    assert is_signed_in(second_step("officer", app_code(key)))


def test_an_office_that_requires_it_shows_nothing_until_it_is_on(officer):
    Office.objects.update(requires_two_step=True)
    client = sign_in(with_password(officer).username).client
    for route in ("home", "message-list", "token-issue"):
        assert client.get(reverse(route)).url == reverse("mfa_index")
        assert client.post(reverse(route)).url == reverse("mfa_index")
    assert "This office requires" in client.get(reverse("mfa_index")).text
    assert not is_signed_in(client.post(reverse("account_logout")))

    key, _codes = turn_on_two_step(officer)

    assert second_step("officer", app_code(key)).client.get(reverse("home")).status_code == 200


def test_a_recovery_code_works_once(officer):
    _key, codes = turn_on_two_step(officer)

    assert is_signed_in(second_step("officer", codes[0]))
    assert not is_signed_in(second_step("officer", codes[0]))


def test_the_app_and_the_codes_work_from_a_backup_under_a_new_secret_key(officer, settings):
    """With the earlier key kept as BORDERDESK_TWO_STEP_KEY."""
    key, codes = turn_on_two_step(officer)
    kept = BytesIO()
    tables.dump(Authenticator, connection, kept)
    Authenticator.objects.all().delete()

    settings.SECRET_KEY = "the key of another machine"
    tables.load(Authenticator, kept.getvalue().splitlines())

    assert not is_signed_in(sign_in("officer"))
    assert is_signed_in(second_step("officer", app_code(key)))
    assert is_signed_in(second_step("officer", codes[0]))


def test_guessing_codes_is_cut_off(officer):
    key, _codes = turn_on_two_step(officer)
    for guess in range(5):
        second_step("officer", guess)

    assert not is_signed_in(second_step("officer", app_code(key)))


def test_a_password_link_does_not_get_round_it(officer):
    turn_on_two_step(officer)
    officer.refresh_from_db()

    assert choose_password(hand_out_password_link(officer, by=None))
    assert sign_in("officer", NEW_PASSWORD).url == reverse("mfa_authenticate")


def test_turning_it_off_asks_for_the_password_again_and_is_recorded(officer):
    key, _codes = turn_on_two_step(officer)
    client = second_step("officer", app_code(key)).client

    asked = client.post(reverse("mfa_deactivate_totp"))
    assert asked.url.startswith(reverse("account_reauthenticate"))
    client.post(asked.url, {"password": PASSWORD}, follow=True)
    client.post(reverse("mfa_deactivate_totp"))

    assert is_signed_in(sign_in("officer"))
    kinds = Event.objects.filter(kind__contains="second_factor").values_list("kind", flat=True)
    assert list(kinds) == ["user.second_factor_on", "user.second_factor_off"]


def test_a_user_without_a_password_is_led_to_choose_one_first(officer, client_of):
    client = client_of(officer)
    assert reverse("account_set_password") in client.get(reverse("mfa_index")).text

    client.post(reverse("account_set_password"), {"password1": PASSWORD, "password2": PASSWORD})

    assert reverse("mfa_activate_totp") in client.get(reverse("mfa_index")).text


def test_the_qr_code_shows_under_the_content_policy(officer, page, live_server):
    with_password(officer)
    page.goto(reverse("mfa_activate_totp"))
    page.get_by_label("E-mail address or user name").fill("officer")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Confirm that it is you").wait_for()
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url(f"{live_server.url}{reverse('mfa_activate_totp')}")

    assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 0

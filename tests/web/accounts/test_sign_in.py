import pytest
from django.test import Client
from django.urls import reverse

from tests.web.accounts.support import PASSWORD, is_signed_in, sign_in, with_password


@pytest.mark.parametrize("name", ["officer", "OFFICER", "Officer@LV.example "])
def test_either_name_signs_in_whatever_its_case(officer, name):
    with_password(officer)

    assert is_signed_in(sign_in(name))


def test_an_unknown_name_gets_the_same_answer_as_a_wrong_password(officer):
    with_password(officer)

    for response in (sign_in("officer", "wrong"), sign_in("nobody@lv.example")):
        assert "The name or the password is wrong." in response.text
        assert not is_signed_in(response)


@pytest.mark.parametrize(("wanted", "reached"), [("/outbox/", "/outbox/"), ("//else.example", "/")])
def test_signing_in_leads_to_the_page_asked_for_if_it_is_ours(officer, wanted, reached):
    with_password(officer)

    assert sign_in("officer", query_params={"next": wanted}).url == reached


def test_five_wrong_passwords_lock_a_name_for_five_minutes(officer, travel):
    with_password(officer)
    travel("2027-02-01", "12:00")
    for number in range(5):
        sign_in(
            "officer", "wrong", REMOTE_ADDR=f"192.0.2.{number}", HTTP_HOST=f"localhost:{number}"
        )

    assert "Too many tries" in sign_in("officer").text
    travel("2027-02-01", "12:06")
    assert is_signed_in(sign_in("officer"))


def test_ten_failures_lock_out_one_computer_and_no_other(officer):
    with_password(officer)
    for number in range(10):
        sign_in(f"guess{number}", REMOTE_ADDR="192.0.2.1")

    assert not is_signed_in(sign_in("officer", REMOTE_ADDR="192.0.2.1"))
    assert is_signed_in(sign_in("officer", REMOTE_ADDR="192.0.2.2"))


def test_signing_out_takes_a_post(officer, client_of):
    client = client_of(officer)

    assert is_signed_in(client.get(reverse("account_logout")))
    assert not is_signed_in(client.post(reverse("account_logout")))


def test_a_users_language_follows_them_to_another_browser(officer, client_of):
    client_of(officer).post(reverse("language"), {"language": "lv"})

    page = client_of(officer).get(reverse("outbox-list"), headers={"accept-language": "et"})
    assert '<html lang="lv">' in page.text


def test_the_language_can_be_chosen_before_signing_in(office, client):
    client.post(reverse("language"), {"language": "et"})

    assert '<html lang="et">' in client.get(reverse("account_login")).text


def test_a_language_that_we_lack_is_not_kept(officer, client_of):
    client_of(officer).post(reverse("language"), {"language": "de"})

    officer.refresh_from_db()
    assert officer.language == ""


def test_a_form_without_its_token_gets_our_own_page(office):
    client = Client(enforce_csrf_checks=True)

    response = client.post(reverse("account_login"), {"login": "officer", "password": PASSWORD})

    assert response.status_code == 403
    assert "This form has expired" in response.text


def test_pages_may_load_nothing_from_elsewhere_and_nothing_inline(office, client):
    policy = client.get(reverse("account_login"))["Content-Security-Policy"]

    assert {"default-src 'self'", "form-action 'self'"} <= set(policy.split("; "))
    assert not any(loose in policy for loose in ("unsafe", "http", "*"))

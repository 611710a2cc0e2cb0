import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from coordination.models.events import Event
from coordination.models.files import StoredFile
from coordination.models.outbox import OutgoingMail
from coordination.services.credentials import hand_out_password_link
from tests.web.accounts.support import (
    NEW_PASSWORD,
    PASSWORD,
    choose_password,
    is_signed_in,
    link_in,
    sign_in,
    turn_on_two_step,
    with_password,
)


def forget(client, email, **request):
    return client.post(reverse("account_reset_password"), {"email": email}, follow=True, **request)


def test_changing_the_password_signs_out_other_browsers_and_is_recorded(officer):
    with_password(officer)
    here, elsewhere = sign_in("officer"), sign_in("officer")

    here.client.post(
        reverse("account_change_password"),
        {"oldpassword": PASSWORD, "password1": NEW_PASSWORD, "password2": NEW_PASSWORD},
    )

    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    assert is_signed_in(sign_in("officer", NEW_PASSWORD))
    assert Event.objects.last().kind == "user.password_set"


def test_a_forgotten_password_is_replaced_through_a_mailed_link_once(officer, client, smtp_server):
    forget(client, "Officer@lv.example")

    link = link_in(*smtp_server.messages_to(officer.email))
    assert choose_password(link)
    assert is_signed_in(sign_in("officer", NEW_PASSWORD))
    assert not choose_password(link)


def test_the_link_is_kept_nowhere(officer, client, smtp_server, caplog):
    caplog.set_level("DEBUG", "coordination")
    response = forget(client, officer.email)

    token = link_in(*smtp_server.messages).rstrip("/").rpartition("-")[2]
    assert not OutgoingMail.objects.exists()
    assert not StoredFile.objects.exists()
    assert token not in f"{list(Event.objects.values())}{response.text}{caplog.text}"


def test_the_link_names_our_address_and_not_the_requests(officer, client, smtp_server, settings):
    settings.BASE_URL = "https://desk.example"

    forget(client, officer.email, HTTP_HOST="localhost:9")

    assert link_in(*smtp_server.messages).startswith("https://desk.example/")


def test_the_page_does_not_say_whether_an_address_is_known(officer, client, smtp_server):
    smtp_server.refuse(officer.email, "550 No such mailbox")

    for email in (officer.email, "stranger@lv.example"):
        assert "If an account has that address" in forget(client, email).text
    assert not smtp_server.messages


def test_one_address_gets_five_links_an_hour(officer, client, smtp_server):
    answers = [forget(client, officer.email) for _ in range(6)]

    assert len(smtp_server.messages) == 5
    assert answers[-1].status_code == 429
    assert "Too many tries" in answers[-1].text


def test_without_a_mail_server_the_page_says_whom_to_ask(office, client):
    page = client.get(reverse("account_reset_password")).text

    assert "Ask an administrator" in page
    assert not re.search(r'<input[^>]*name="email"', page)


def test_a_link_expires_after_three_days(officer, travel):
    travel("2027-02-01", "12:00")
    link = hand_out_password_link(officer, by=None)
    travel("2027-02-04", "12:01")

    assert not choose_password(link)


def test_the_command_lets_a_locked_out_administrator_back_in(administrator):
    turn_on_two_step(administrator)
    printed = StringIO()

    call_command("password_link", administrator.email, "--two-step-off", stdout=printed)

    assert choose_password(printed.getvalue().strip())
    assert is_signed_in(sign_in("administrator", NEW_PASSWORD))
    assert Event.objects.filter(kind="user.link_shown").exists()


def test_the_command_names_an_unknown_user(office):
    with pytest.raises(CommandError, match="No user signs in as nobody"):
        call_command("password_link", "nobody")

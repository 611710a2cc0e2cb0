import pytest
from django.urls import reverse

from coordination.formats.sheets.tables import read_tables
from coordination.models.accounts import Role, User
from coordination.models.events import Event
from coordination.services import accounts
from coordination.services.credentials import hand_out_password_link
from tests.web.accounts.support import (
    NEW_PASSWORD,
    choose_password,
    is_signed_in,
    link_in,
    sign_in,
    turn_on_two_step,
    with_password,
)

ENGINEER = {"first_name": "Engineer", "email": "engineer@lv.example", "role": "officer"}


@pytest.fixture
def post(administrator, client_of):
    client = client_of(administrator)
    return lambda name, user=None, **data: client.post(
        reverse(name, args=[user.pk] if user else []), data, follow=True
    )


def test_an_invitation_goes_by_mail_and_the_administrator_never_sees_it(post, smtp_server):
    response = post("user-invite", **ENGINEER)

    assert "/password/link/" not in response.text
    assert "Invited" in response.text
    assert choose_password(link_in(*smtp_server.messages_to("engineer@lv.example")))
    assert is_signed_in(sign_in("engineer@lv.example", NEW_PASSWORD))


def test_without_a_mail_server_the_administrator_gets_the_link_on_the_record(post):
    response = post("user-invite", **ENGINEER)

    link = response.context["view"].handover.link
    assert link in response.text
    assert "no-store" in response["Cache-Control"]
    assert [(each.kind, each.author_name) for each in Event.objects.filter(kind__gt="user")] == [
        ("user.created", "administrator"),
        ("user.link_shown", "administrator"),
    ]
    assert choose_password(link)


def test_a_refused_invitation_falls_back_to_the_link_and_says_why(post, smtp_server):
    smtp_server.refuse(None, "550 No such mailbox")

    page = post("user-invite", **ENGINEER).text

    assert "550 No such mailbox" in page
    assert "/password/link/" in page


@pytest.mark.parametrize(
    "taken",
    [{"email": "OFFICER@lv.example"}, {"username": "Officer"}, {"username": "officer@lv.example"}],
)
def test_no_two_users_sign_in_by_one_name(post, officer, taken):
    response = post("user-invite", **ENGINEER | taken)

    assert list(response.context["form"].errors) == list(taken)
    assert User.objects.count() == 2


def test_a_change_of_role_applies_at_once_and_is_recorded(post, viewer, client_of):
    theirs = client_of(viewer)

    post("user-change", viewer, **ENGINEER | {"role": "administrator"})

    assert theirs.get(reverse("user-list")).status_code == 200
    assert "role: “viewer” → “administrator”" in Event.objects.last().text


def test_a_former_address_opens_nothing(post, officer):
    link = hand_out_password_link(with_password(officer), by=None)

    post("user-change", officer, **ENGINEER)

    assert not is_signed_in(sign_in("officer@lv.example"))
    assert not choose_password(link)
    assert is_signed_in(sign_in("engineer@lv.example"))


def test_deactivating_ends_sessions_and_links_for_good(post, officer, client_of):
    theirs = client_of(with_password(officer))
    officer.refresh_from_db()
    link = hand_out_password_link(officer, by=None)

    post("user-deactivate", officer)
    assert not is_signed_in(sign_in("officer"))
    fresh_link = post("user-reactivate", officer).context["view"].handover.link

    assert not is_signed_in(theirs.get("/"))
    assert not choose_password(link)
    assert choose_password(fresh_link)


def test_the_last_administrator_cannot_be_removed(post, administrator):
    former = accounts.create_user(accounts.Person("former@lv.example"), Role.ADMINISTRATOR, by=None)
    post("user-deactivate", former)

    assert "only administrator" in post("user-deactivate", administrator).text
    assert "only administrator" in post("user-change", administrator, **ENGINEER).text
    assert User.objects.get(is_active=True).role == Role.ADMINISTRATOR


def test_an_administrator_can_step_down_for_another(post, administrator):
    accounts.create_user(accounts.Person("next@lv.example"), Role.ADMINISTRATOR, by=None)

    response = post("user-change", administrator, **ENGINEER)

    assert response.redirect_chain == [(reverse("home"), 302)]


def test_an_administrator_can_turn_off_a_lost_second_factor(post, officer):
    turn_on_two_step(officer)

    post("user-two-step-off", officer)

    assert is_signed_in(sign_in("officer"))
    assert Event.objects.last().author_name == "administrator"


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_list_exports_without_password_hashes(administrator, officer, client_of, kind):
    with_password(officer)
    download = client_of(administrator).get(reverse("user-list"), {"export": kind})

    [table] = read_tables(download.getvalue(), f"users.{kind}")

    assert officer.email in str(table.rows)
    assert officer.password not in str(table.rows)


def test_the_list_takes_the_same_queries_for_any_number_of_users(
    administrator, client_of, django_assert_max_num_queries
):
    User.objects.bulk_create(User(username=f"user{number}") for number in range(30))
    client = client_of(administrator)

    with django_assert_max_num_queries(9):
        assert "user29" in client.get(reverse("user-list")).text


def test_a_user_who_has_lost_their_password_is_not_shown_as_active(post, officer, administrator):
    sign_in(with_password(officer).username), post("user-deactivate", officer)
    accounts.reactivate(officer, by=administrator)

    row = post("user-change", administrator, **ENGINEER | {"role": "administrator"}).text
    assert "No password" in row.partition(officer.email)[2].partition("</tr>")[0]

import threading

import pytest
from django.db import connection
from django_q.models import OrmQ

from coordination.models.accounts import Role, User
from coordination.models.office import Contact, Office
from coordination.rules.faults import Refusal
from coordination.services import background
from coordination.services.accounts import Person, complete_first_run, first_run_link
from tests.conftest import HOME_EMAIL, NEIGHBOUR_EMAIL
from tests.web.accounts.support import PASSWORD, is_signed_in, sign_in

OFFICE = {
    "country": "EST",
    "office_name": "Võrguamet",
    "office_email": "desk@ee.example",
    "partner_email": "desk@lv.example",
}
ANSWERS = OFFICE | {
    "first_name": "Administrator",
    "email": "Administrator@ee.example",
    "password": PASSWORD,
    "password_again": PASSWORD,
}


def test_the_first_user_becomes_the_administrator_of_the_office_they_name(db, client):
    response = client.post(first_run_link(), ANSWERS)

    assert is_signed_in(response)
    assert User.objects.get().role == Role.ADMINISTRATOR
    assert (Office.current().name, Office.current().country) == ("Võrguamet", "EST")
    assert Contact.addressee_in("LVA").email == "desk@lv.example"
    assert is_signed_in(sign_in("administrator@EE.example"))


def test_a_new_office_is_swept_without_waiting_for_the_minute_to_turn(transactional_db):
    complete_first_run(Person("administrator@ee.example", "Administrator"), PASSWORD, **OFFICE)

    assert [each.func() for each in OrmQ.objects.all()] == [background.SWEEP]


def test_the_link_works_once(db, client):
    link = first_run_link()
    client.post(link, ANSWERS)

    assert client.post(link, ANSWERS | {"email": "second@ee.example"}).status_code == 404
    assert User.objects.count() == 1
    assert first_run_link() is None


def test_another_installations_link_does_not_work(db, client, settings):
    link = first_run_link()
    settings.SECRET_KEY = "another installation's key"

    assert client.post(link, ANSWERS).status_code == 404
    assert not User.objects.exists()


def test_the_form_is_filled_in_from_an_earlier_setup(office, client):
    page = client.get(first_run_link()).text

    assert all(f'value="{each}"' in page for each in (HOME_EMAIL, NEIGHBOUR_EMAIL, office.name))


@pytest.mark.parametrize(
    ("mistake", "field"),
    [
        ({"password": "password", "password_again": "password"}, "password"),
        ({"password_again": "something else"}, "password_again"),
        ({"partner_email": "the neighbour"}, "partner_email"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_saved(db, client, mistake, field):
    response = client.post(first_run_link(), ANSWERS | mistake)

    assert list(response.context["form"].errors) == [field]
    assert not User.objects.exists()
    assert not Office.objects.exists()


def test_of_several_who_use_the_link_at_once_one_wins(transactional_db):
    together, refused = threading.Barrier(4), []

    def attempt(number):
        together.wait()
        try:
            complete_first_run(Person(f"user{number}@ee.example"), PASSWORD, **OFFICE)
        except Refusal:
            refused.append(number)
        finally:
            connection.close()

    threads = [threading.Thread(target=attempt, args=[number]) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()

    assert (User.objects.count(), len(refused)) == (1, 3)

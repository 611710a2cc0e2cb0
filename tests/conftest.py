"""The office, its staff and the calendar. Servers are in `tests/servers/fixtures.py`."""

from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pytest
from django.conf import settings as django_settings
from django.test import Client

from coordination.models.accounts import Role, User
from coordination.services.office import set_up

HOME_EMAIL = "coordination@lv.example"
NEIGHBOUR_EMAIL = "coordination@ee.example"


@pytest.fixture
def office(db):
    return set_up("LVA", HOME_EMAIL, NEIGHBOUR_EMAIL)


def _staff(role):
    @pytest.fixture(name=role.value)
    def account(office):
        return User.objects.create_user(role.value, f"{role.value}@lv.example", role=role)

    return account


viewer, officer, approver, administrator = map(_staff, Role)


@pytest.fixture
def travel(time_machine):
    """`travel("2027-02-20")` moves to that day in Riga: to noon, unless a time is given."""

    def to(day, at="12:00"):
        day = date.fromisoformat(day) if isinstance(day, str) else day
        moment = datetime.combine(day, time.fromisoformat(at), ZoneInfo("Europe/Riga"))
        time_machine.move_to(moment.timestamp())

    return to


@pytest.fixture
def client_of():
    """`client_of(officer)` is a test client signed in as that user."""

    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def page_of(page, live_server, client_of):
    """`page_of(officer)` is the browser's page, signed in as that user."""

    def signed_in(user):
        name = django_settings.SESSION_COOKIE_NAME
        session = client_of(user).cookies[name].value
        page.context.add_cookies([{"name": name, "value": session, "url": live_server.url}])
        return page

    return signed_in

import re
from datetime import date, timedelta

import pytest
from django.test import Client
from django.urls import reverse
from icalendar import Calendar

from coordination.models.tokens import Token
from coordination.services import tokens
from coordination.services.requests import answers, timing
from tests.cells import sample
from tests.queries import queries_of
from tests.requests import draft, under_way
from tests.services.operators.support import consented, right_of


@pytest.fixture
def address(travel, viewer, client_of):
    travel("2027-03-01")
    form = {"purpose": "calendar", "name": "Phone"}
    return re.search(
        r"/calendar/\S+\.ics", client_of(viewer).post(reverse("token-issue"), form).text
    )[0]


def events(address):
    return Calendar.from_ical(Client().get(address).content).events


def days(address):
    return {str(each["summary"]): str(each.start) for each in events(address)}


def test_open_requests_of_both_directions_have_their_two_days(address, approver):
    under_way("L001-1"), under_way("E001-1", received="2027-02-25"), draft("L001-2")
    closed = under_way("L001-3")
    answers.withdraw(closed, closed.cells_with_evidence(), "Not built.", by=approver)

    assert days(address) == {
        "LVA-EST-2027-0001: the neighbour's reply is due": "2027-04-06",
        "LVA-EST-2027-0001: final day for the neighbour's reply": "2027-04-26",
        "EST-LVA-2027-IN0001: our answer is due": "2027-04-11",
        "EST-LVA-2027-IN0001: final day for our answer": "2027-05-01",
    }
    assert {each.end - each.start for each in events(address)} == {timedelta(days=1)}


def test_a_day_that_moves_keeps_its_uid(address, officer):
    request = under_way()
    due, final = (each["uid"] for each in events(address))

    timing.extend(request, date(2027, 6, 1), "By letter.", by=officer)

    moved = {each["uid"]: each.start for each in events(address)}
    assert moved == {due: date(2027, 4, 6), final: date(2027, 6, 1)}


def test_a_lapse_shows_until_the_right_is_renewed(address, approver):
    right_of(last_day=date(2028, 6, 30)), right_of("Delta Mobiil", "EST")
    arrangement = consented(approver)
    assert days(address) == {
        f"{arrangement}: last valid day": "2028-06-30",
        "Alfa Mobilais: last day of a right of use": "2028-06-30",
    }

    right_of(first_day=date(2028, 7, 1))

    assert days(address) == {}


def test_users_text_stays_text(address, approver):
    title = "Ķekava; a, b\\c\r\nEND:VEVENT\rBEGIN:VEVENT\nSUMMARY:another"
    right_of(), right_of("Delta Mobiil", "EST")
    consented(approver, title=title, last_day=date(2028, 1, 1))

    [event] = events(address)

    assert event["description"].splitlines()[:4] == title.splitlines()


def test_the_number_of_queries_is_fixed(address, approver):
    right_of(), right_of("Delta Mobiil", "EST")
    costs = set()
    for number in (1, 2):
        under_way(sample(cell_id=f"V{number}"))
        consented(approver, last_day=date(2028, 1, number))
        assert len(events(address)) == 3 * number
        costs.add(queries_of(events, address))
    assert len(costs) == 1


def test_a_revoked_address_gives_nothing(address, viewer, client):
    tokens.revoke(Token.objects.get(), by=viewer)

    assert client.get(address).status_code == 404


def test_a_feed_with_no_deadline_still_has_the_component_that_the_format_demands(address):
    [zone] = Calendar.from_ical(Client().get(address).content).subcomponents

    assert (zone.name, zone.standard[0].TZOFFSETTO) == ("VTIMEZONE", timedelta())

"""A page takes the same number of queries, however much the office has on file."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.rules.outcomes import Outcome
from coordination.services import cases
from coordination.services.sweep import sweep
from tests import letters
from tests.cells import sample
from tests.requests import draft, fresh, reply, under_way

PAGES = (
    "home",
    "request-list",
    "register-list",
    "message-list",
    "outbox-list",
    "event-list",
    "report",
    "search",
)


@pytest.fixture
def grow(officer, travel, smtp_server):
    """Adds cases and mail, and returns a request of ours and one of theirs with `size` cells."""
    travel("2027-04-10")

    def cells(of, name, size):
        return [sample(of, cell_id=f"{name}{size}-{number}") for number in range(size)]

    def add(size):
        draft(*cells("L001-1", "D", size))
        ours, theirs = (
            under_way(*cells("L001-1", "L", size)),
            under_way(*cells("E001-1", "E", size)),
        )
        reply(ours, "2027-03-01", *[Outcome.AGREED] * (size - 1), None, by=officer)
        for number in range(size):
            cases.comment(fresh(ours), "A note.", [("note.txt", b"Invented.")], by=officer)
            letters.arrive(letters.letter(f"{ours.reference}, part {number}"))
            letters.arrive(letters.letter(f"Workshop {size}-{number}"))
        sweep()
        return ours, theirs

    return add


def count(work):
    with CaptureQueriesContext(connection) as made:
        work()
    return len(made)


def test_no_page_takes_more_queries_as_the_office_grows(grow, officer, client_of):
    client = client_of(officer)

    def visit(address):
        assert client.get(address, {"q": "valka"} if "search" in address else {}).status_code == 200

    def counts_at(size):
        ours, theirs = grow(size)
        addresses = {name: reverse(name) for name in PAGES}
        addresses |= {
            "our request": ours.get_absolute_url(),
            "their request": theirs.get_absolute_url(),
        }
        counts = {name: count(lambda at=at: visit(at)) for name, at in addresses.items()}
        return counts | {"an idle sweep": count(sweep)}

    assert counts_at(2) == counts_at(5)

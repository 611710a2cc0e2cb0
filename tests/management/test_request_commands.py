import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from coordination.formats.spreadsheets import write_cells
from coordination.models.events import Event
from coordination.models.requests import Request
from tests.cells import sample
from tests.conftest import HOME_EMAIL, NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.shared import EXAMPLES

ONE_CELL = EXAMPLES / "request.t12.txt"
pytestmark = pytest.mark.django_db


def run(*arguments):
    output = StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue().strip()


def set_up(home="LVA"):
    return run("setup", "--home", home, "--email", HOME_EMAIL, "--partner-email", NEIGHBOUR_EMAIL)


def test_a_case_moved_in_runs_to_its_decision(office, travel, tmp_path):
    travel("2027-04-27")
    reference = run("open_request", ONE_CELL, "--received=2027-02-20", "--reminded=2027-04-06")
    with pytest.raises(CommandError, match="has no decision"):
        run("decision", reference, "-o", tmp_path / "decision.pdf")

    run("sweep")
    run("decision", reference, "-o", tmp_path / "decision.pdf")

    [listed] = json.loads(run("list_requests", "--format", "json"))
    expected = {
        "reference": "LVA-EST-2027-0001",
        "direction": "outgoing",
        "status": "tacit",
        "received_on": "2027-02-20",
        "reply_due_on": "2027-04-06",
        "final_day": "2027-04-26",
        "reminder_sent_on": "2027-04-06",
    }
    assert {key: listed[key] for key in expected} == expected
    cells = [(each["cell_id"], each["outcome"], each["outcome_on"]) for each in listed["cells"]]
    assert cells == [("L001-2", "tacit", "2027-04-27")]
    assert reference in text_of((tmp_path / "decision.pdf").read_bytes())
    assert run("list_requests").endswith("2027-04-26  2027-04-06        1 tacit")
    assert run("list_requests", "--format", "csv").endswith("2027-04-06,1 tacit")


def test_an_unclear_column_is_explained_on_the_command_line(office, travel, tmp_path):
    travel("2027-02-21")
    cells = tmp_path / "cells.csv"
    cells.write_bytes(write_cells([sample(erp_dbw=30)], "csv").replace(b"erp_dbw", b"Power"))
    with pytest.raises(CommandError, match="Power"):
        run("open_request", cells, "--received=2027-02-20")

    run("open_request", cells, "--received=2027-02-20", "--column=Power=erp_dbm")

    assert Request.objects.get().cells.get().evidence.cell.erp_dbw == 0


@pytest.mark.django_db(transaction=True)
def test_either_country_can_be_the_home_office_and_setup_can_be_repeated():
    set_up("EST")
    events = Event.objects.count()
    set_up("EST")
    assert Event.objects.count() == events

    assert run("open_request", ONE_CELL, "--received=2026-01-05") == "LVA-EST-2026-IN0001"
    assert Request.objects.get().direction == "incoming"
    with pytest.raises(CommandError, match="has cases"):
        set_up("LVA")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([ONE_CELL, "--received=2999-01-01"], "in the future"),
        ([ONE_CELL, "--received=2019-04-23"], "was in force on 2019-04-23"),
        ([ONE_CELL, "--received=01.02.2026"], "YYYY-MM-DD"),
        ([ONE_CELL, "--received=2026-02-01", "--reminded=2026-01-31"], "reminder cannot come"),
        (["absent.csv", "--received=2026-02-01"], "absent.csv: No such file"),
    ],
)
def test_bad_input_gets_a_message_and_stores_nothing(office, arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        run("open_request", *arguments)
    assert not Request.objects.exists()


def test_a_command_before_setup_says_what_to_do():
    with pytest.raises(CommandError, match="setup command"):
        run("list_requests")

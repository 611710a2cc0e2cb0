from datetime import date

import pytest

from coordination.models.requests import Answer
from coordination.services.requests import settling, timing
from tests import requests
from tests.letters import arrive, letter
from tests.services.verification.support import findings, sql, verify


@pytest.mark.parametrize("field", ["received_on", "reminder_sent_on", "extended_to"])
def test_a_date_of_the_clock_that_no_event_states_is_named(officer, travel, field):
    travel("2027-04-10")
    request = requests.under_way(reminded_on=date(2027, 4, 6))
    timing.extend(request, date(2027, 5, 1), "Holidays.", by=officer)
    assert "verifies" in verify()

    sql(f"UPDATE coordination_request SET {field} = '2027-03-03'")

    assert findings() == [f"Request {request}: no event states its {field}, 2027-03-03."]


@pytest.mark.parametrize("outcome", ["agreed", "tacit"])
def test_an_outcome_that_no_event_states_is_named(officer, travel, outcome):
    travel("2027-04-27")
    request = requests.under_way("L001-1", "L001-2")
    refusal = requests.Ruling(requests.Outcome.REFUSED, text="Too strong.")
    requests.reply(request, "2027-03-01", refusal, None, by=officer)
    settling.advance(request.pk)
    assert [each for each, _day in requests.outcomes(request)] == ["refused", "tacit"]
    assert "verifies" in verify()

    sql("UPDATE coordination_requestedcell SET outcome = %s WHERE outcome = 'refused'", outcome)

    assert findings() == [f"Request {request}: no event states the outcome of L001-1, {outcome}."]


@pytest.fixture
def mixed(officer, travel):
    """One cell agreed at a lower e.r.p. and one pending, on day 10."""
    travel("2027-03-02")
    request = requests.under_way("L001-1", "L001-2")
    capped = requests.Ruling(requests.Outcome.AGREED_WITH_CONDITIONS, None, "Tilt it.", 20.0)
    requests.reply(request, "2027-03-01", capped, None, by=officer)
    assert "verifies" in verify()
    return requests.fresh(request)


@pytest.mark.parametrize(
    ("statements", "finding"),
    [
        (["requestedcell SET max_erp_dbw = 30 WHERE outcome <> 'pending'"], "at most 30 dBW"),
        (
            [
                "requestedcell SET max_erp_dbw = 30 WHERE outcome <> 'pending'",
                "answer SET max_erp_dbw = 30",
            ],
            "its answers are not those of event",
        ),
        (["answer SET dated = '2027-02-28'"], "its answers are not those of event"),
        (["request SET direction = 'incoming'"], "no event states its direction, incoming"),
        (["case SET neighbour = 'LTU'"], "no event states its neighbour, LTU"),
        (["request SET delivery_delayed = TRUE"], "no event states its delivery_delayed"),
        (["request SET hold = 'unentered_reply', status = 'held'"], "no event states its hold"),
        (["request SET status = 'tacit'"], "no event states its status, tacit"),
        (["request SET final_day = '2027-12-01'"], "no event states its final_day, 2027-12-01"),
        (["request SET next_due_on = NULL"], "the sweep would not look at it in time"),
        (["request SET next_due_on = '2027-04-27'"], "the sweep would not look at it in time"),
    ],
)
def test_a_changed_row_is_named(mixed, statements, finding):
    for each in statements:
        sql(f"UPDATE coordination_{each}")

    assert finding in "\n".join(findings())


def test_a_cell_pointed_at_other_evidence_is_named(mixed):
    other = requests.draft("L002-1").cells.get().evidence
    pending = mixed.cells.last()

    sql(
        "UPDATE coordination_requestedcell SET evidence_id = %s WHERE id = %s", other.pk, pending.pk
    )

    assert f"Request {mixed}: no event states the evidence of L002-1." in findings()


def test_a_decided_cell_that_was_deleted_is_missed(mixed):
    cell = Answer.objects.get().cell
    sql("DELETE FROM coordination_answer")
    sql("UPDATE coordination_registeredcell SET basis_id = NULL")
    sql("DELETE FROM coordination_coordination WHERE requested_id = %s", cell.pk)
    sql("DELETE FROM coordination_requestedcell WHERE id = %s", cell.pk)

    assert f"evidence {cell.evidence.digest[:12]} is no longer on it" in "\n".join(findings())


@pytest.mark.parametrize(
    "change",
    [
        "final_day = '2027-12-01', next_due_on = NULL",
        "status = 'tacit', next_due_on = NULL",
        "extended_to = '2027-12-01', final_day = '2027-12-01', next_due_on = '2027-12-02'",
    ],
)
def test_the_sweep_mends_a_silenced_clock_and_says_so(
    mixed, travel, change, administrator, client_of
):
    sql(f"UPDATE coordination_request SET {change}")

    travel("2027-04-27")
    request = requests.swept(mixed)

    assert requests.outcomes(request)[1] == ("tacit", "2027-04-27")
    assert "Stored dates disagreed" in client_of(administrator).get("/").text
    assert "verifies" in verify()


def test_a_day_of_receipt_moved_back_brings_no_early_silence(mixed, travel):
    early = "received_on = '2026-11-01', final_day = '2027-01-05', next_due_on = '2027-01-06'"
    sql(f"UPDATE coordination_request SET {early}")

    request = requests.swept(mixed)

    assert (request.status, request.final_day) == ("open", date(2027, 4, 26))


def test_a_wait_for_the_reply_that_was_lifted_is_named(office, travel):
    travel("2027-03-02")
    request = requests.under_way(was_answered=True)
    assert "verifies" in verify()

    sql("UPDATE coordination_request SET hold = '', status = 'open'")

    assert findings() == [f"Request {request}: no event states its hold, empty."]


@pytest.mark.parametrize("is_answered", [False, True])
def test_a_decision_that_is_no_longer_owed_is_missed(mixed, officer, travel, is_answered):
    if is_answered:
        requests.reply(mixed, "2027-03-02", None, requests.Outcome.AGREED, by=officer)
    travel("2027-04-27")
    settling.advance(mixed.pk)
    assert "verifies" in verify()

    sql("UPDATE coordination_request SET decision_owed_for_id = NULL")

    assert "a decision is owed" in findings()[0]


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ("DELETE FROM coordination_filing", "is no longer filed on it"),
        ("UPDATE coordination_filing SET read_event_id = 1", "was dealt with"),
        ("UPDATE coordination_incomingmessage SET nature = 'auto_reply'", "is harmless"),
        ("UPDATE coordination_incomingmessage SET state = 'dismissed'", "left the tray"),
    ],
)
def test_a_message_that_was_made_away_with_is_named(mixed, statement, finding):
    for subject in (mixed.reference, "For the tray", f"Out of office: {mixed.reference}"):
        arrive(letter(subject))
    assert "verifies" in verify()

    sql(statement)

    assert finding in "\n".join(findings())

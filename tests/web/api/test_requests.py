import json
from base64 import b64encode
from io import StringIO

import pytest
from django.core.management import call_command

from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.queries import queries_of
from tests.requests import under_way
from tests.web.api.support import Program, example, places, valka


@pytest.fixture
def api(officer):
    return Program(officer)


def opened(api, *cells):
    """Its path, and the ID of each of its cells."""
    path = f"/requests/{under_way(*cells).pk}"
    return path, *(cell["id"] for cell in api.get(path)["cells"])


def test_a_request_goes_from_a_cell_list_to_its_decision(api, approver, smtp_server):
    loaded = api.upload("/cell-lists", 201, file=valka())
    needy = api.items(f"/cell-lists/{loaded['id']}/results", needs_request=True)[0]
    [draft] = api.post("/requests", 201, evidence=[needy["evidence_id"]])
    path = f"/requests/{draft['id']}"
    assert api.get(f"{path}/preview")["to"] == NEIGHBOUR_EMAIL

    sent = Program(approver).post(f"{path}/send", edition=draft["edition"])
    assert (sent["status"], sent["reply_due_on"]) == ("open", "2027-04-15")
    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 1

    replied = api.post(
        f"{path}/reply",
        edition=sent["edition"],
        dated="2027-03-01",
        cells=[{"id": sent["cells"][0]["id"], "outcome": "agreed"}],
        files=[{"name": "reply.txt", "content": b64encode(b"We agree.").decode()}],
    )
    [decision] = api.items("/decisions", request_id=draft["id"], q="valka")
    events = {each["kind"]: each for each in api.items(f"/cases/{draft['id']}/timeline")}
    assert replied["status"] == "coordinated"
    assert draft["reference"] in text_of(api.download(f"/api/v1/decisions/{decision['id']}/pdf"))
    assert [each["operator"] for each in decision["letters"]] == ["Alfa Mobilais"]
    assert api.download(events["request.replied"]["files"][0]["url"]) == b"We agree."
    assert events["request.replied"]["author_name"] == "officer"


def test_a_request_under_way_reads_as_in_the_command(api):
    made = api.upload(
        "/requests/under-way",
        201,
        file=example("request.t12.txt"),
        received_on="2027-02-20",
        reference="EE/17",
    )
    call_command("list_requests", "--format", "json", stdout=(printed := StringIO()))

    assert made["request"]["final_day"] == "2027-04-26"
    assert [made["request"]] == api.items("/requests") == json.loads(printed.getvalue())


def test_an_officer_prepares_our_answer_and_an_approver_sends_it(api, approver, smtp_server):
    path, cell = opened(api, "E001-1")
    refusal = {"id": cell, "outcome": "refused", "text": "It would harm Valka."}

    assert api.post(f"{path}/answer", cells=[refusal])["status"] == "open"
    assert api.get(f"{path}/answer")["cells"][0]["outcome_text"] == "It would harm Valka."
    assert (
        "approver" in api.post(f"{path}/reply", 422, dated="2027-03-01", cells=[refusal])["message"]
    )
    assert Program(approver).post(f"{path}/answer/send")["status"] == "refused"
    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 1


def test_the_clock_is_corrected_reminded_and_extended(api):
    path, _cell = opened(api)

    moved = api.post(f"{path}/receipt", received_on="2027-02-22", reason="Their letter says so.")
    reminded = api.post(f"{path}/reminder", reminded_on="2027-03-01")
    extended = api.post(f"{path}/extend", until="2027-06-01", reason="By letter.")

    assert moved["reply_due_on"] == "2027-04-08"
    assert reminded["reminder_sent_on"] == "2027-03-01"
    assert extended["final_day"] == "2027-06-01"


def test_a_reply_is_corrected_and_a_cell_withdrawn(api, approver):
    path, first, second = opened(api, "L001-1", "L001-2")
    api.post(f"{path}/reply", dated="2027-03-01", cells=[{"id": first, "outcome": "agreed"}])

    api.post(
        f"{path}/correct",
        dated="2027-03-01",
        cells=[{"id": first, "outcome": "pending"}],
        correction="It was another request's.",
    )
    api.post(f"{path}/withdraw", 422, cells=[second], reason="Not built.")
    cells = Program(approver).post(f"{path}/withdraw", cells=[second], reason="Not built.")["cells"]

    assert [each["outcome"] for each in cells] == ["pending", "withdrawn"]


def test_of_two_clients_that_read_one_edition_the_second_changes_nothing(api):
    path, _cell = opened(api)
    seen = api.get(path)["edition"]
    api.post(f"{path}/extend", edition=seen, until="2027-06-01", reason="By letter.")

    error = api.post(f"{path}/extend", 409, edition=seen, until="2027-07-01", reason="By phone.")

    assert error["code"] == "outdated"
    assert api.get(path)["final_day"] == "2027-06-01"


def test_a_bad_reply_is_named_by_row_and_field_and_nothing_of_it_is_kept(api):
    path, first, second = opened(api, "L001-1", "L001-2")
    _path, stranger = opened(api, "L001-3")
    before, agreed = api.get(path), {"id": first, "outcome": "agreed"}

    def faults(second_cell, **changes):
        body = {"dated": "2027-03-01", "cells": [agreed, second_cell]} | changes
        return places(api.post(f"{path}/reply", 422, **body))

    fine = agreed | {"id": second}
    assert faults({"id": second, "outcome": "refused"}) == [("", 2, "text")]
    assert faults(agreed | {"id": stranger}) == faults(agreed) == [("", 2, "id")]
    assert faults(fine, dated="2027-03-02") == faults(fine, dated="soon") == [("", None, "dated")]
    assert faults(fine, files=[{"name": "a", "content": "not Base64"}]) == [("", 1, "content")]
    assert api.get(path) == before


def test_a_comment_with_a_file_joins_the_timeline(api):
    case = under_way().pk

    event = api.upload(f"/cases/{case}/comments", 201, text="Rang them.", files=[valka()])

    assert api.items(f"/cases/{case}/timeline")[-1] == event
    assert (event["text"], event["files"][0]["name"]) == ("Rang them.", "valka.csv")


def test_requests_are_filtered_in_fixed_queries(api):
    ours, theirs = under_way("L001-1", "L001-2"), under_way("E001-1", received="2027-02-25")

    def ids(**query):
        return [each["id"] for each in api.items("/requests", **query)]

    assert ids(direction="incoming") == ids(received_from="2027-02-21") == [theirs.pk]
    assert ids(reference=ours.reference) == ids(q="valka", final_day_by="2027-04-26") == [ours.pk]
    assert ids(status="open") == [ours.pk, theirs.pk]
    assert queries_of(ids) == queries_of(ids, limit=1)

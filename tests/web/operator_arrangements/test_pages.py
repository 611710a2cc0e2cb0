import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from coordination.models.arrangements import ArrangementVersion
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator
from coordination.models.requests import Request
from coordination.services.operators import rights
from tests.browsing import Visit
from tests.cells import sample
from tests.services.operators.support import (
    TODAY,
    catch_up,
    consented,
    register,
    right_of,
    signed,
    span_of,
)
from tests.web.operators.support import post


def proposal_form(**changes):
    return {
        "title": "Valka and Valga",
        "version": ArrangementVersion.objects.get().pk,
        "band": "2110-2130",
        "first_day": "2027-01-01",
        "border_dbuv_m": "78",
        "inner_dbuv_m": "45",
        "operator_1": Operator.named("LVA", "Alfa Mobilais").pk,
        "band_1": "2110-2120",
        "operator_2": Operator.named("EST", "Delta Mobiil").pk,
        "corners": "57.70, 25.90\r\n57.85, 25.90\r\n\r\n57°51'N 26°12'E\r\n57,7; 26,2",
    } | changes


@pytest.mark.usefixtures("alfa_right")
def test_an_arrangement_goes_from_proposal_to_its_end(client_of, officer, approver):
    preparing, approving = client_of(officer), client_of(approver)
    assert "Awaiting consent" in post(preparing, "operator-arrangement-propose", **proposal_form())
    case = OperatorArrangement.objects.get()
    assert case.corners == [(57.7, 25.9), (57.85, 25.9), (57.85, 26.2), (57.7, 26.2)]
    assert (
        "57.85, 26.2" in preparing.get(reverse("operator-arrangement-change", args=[case.pk])).text
    )
    changed = proposal_form(border_dbuv_m="80")
    assert "80 dB(µV/m) per 5" in post(preparing, "operator-arrangement-change", case.pk, **changed)
    assert [each.band for each in case.participants.order_by("pk")] == [(2110, 2120), (2110, 2130)]
    post(preparing, "operator-arrangement-text", case.pk, file=SimpleUploadedFile("a.pdf", b"%PDF"))
    for act in ("ask", "answer", "withdraw", "end"):
        address = reverse(f"operator-arrangement-{act}", args=[case.pk])
        assert preparing.post(address).status_code == 403
    assert "has not gone to" in post(approving, "operator-arrangement-ask", case.pk)
    for country in ("EST", "LVA"):
        answer = {"country": country, "given": "yes", "decided_on": "2027-02-01"}
        page = post(approving, "operator-arrangement-answer", case.pk, **answer)
    assert "It is valid from 2027-02-01, with no end in sight." in page
    assert "Record of consent (PDF)" in page
    ending = Visit(approving, reverse("operator-arrangement-end", args=[case.pk]))
    assert "Request for consent" in ending.submit(last_day="2027-02-28", reason="No").text
    assert "lapsed on 2027-03-01" in ending.press("Confirm").text


@pytest.mark.usefixtures("alfa_right")
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"corners": "57.7, 25.9\nValka"}, "Line 2"),
        ({"corners": "57.7, 25.9\n57.8, 25.9"}, "three corners"),
        ({"corners": "57.7, 25.9\n57.8, 26.2\n57.8, 25.9\n57.7, 26.2"}, "crosses itself"),
        ({"band_3": "2120-2130"}, "Choose the operator"),
        ({"band_1": "2120-2140"}, "does not lie within"),
        ({"band": "wide"}, "two edges"),
        ({"border_dbuv_m": "nan"}, "Enter a number"),
    ],
)
def test_a_faulty_proposal_comes_back_with_its_cause(client_of, officer, changes, message):
    form = proposal_form(**changes)
    assert message in post(client_of(officer), "operator-arrangement-propose", **form)
    assert not OperatorArrangement.objects.exists()


@pytest.mark.usefixtures("alfa_right")
def test_the_list_filters_and_exports_by_derived_status(client_of, approver):
    valid, proposed = consented(approver), signed(approver)
    query = {"status": "valid", "q": "delta", "sort": "valid_until", "export": "csv"}
    response = client_of(approver).get(reverse("operator-arrangement-list"), query)
    export = response.getvalue().decode()
    assert valid.reference in export
    assert proposed.reference not in export
    page = client_of(approver).get(reverse("operator-arrangement-list"), {"sort": "valid_from"})
    assert proposed.reference in page.text


@pytest.mark.usefixtures("alfa_right")
@pytest.mark.parametrize("route", ["operator-list", "operator-arrangement-list"])
def test_lists_take_a_fixed_number_of_queries(client_of, approver, route):
    client, counts = client_of(approver), []
    for number in range(3):
        consented(approver)
        right_of(f"Operator {number}", exclusive=False)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(route)).status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_one_step_leads_from_a_lapse_to_a_draft_request_for_our_cells(
    alfa_right, client_of, approver
):
    client, case = client_of(approver), consented(approver)
    register(sample(), sample("L001-3"), sample("E001-2"))
    assert "Draft a request" not in client.get(case.get_absolute_url()).text
    rights.revoke(alfa_right, TODAY, "Fees unpaid", by=approver)
    catch_up()
    page = client.get(case.get_absolute_url()).text
    post(client, "request-prepare", evidence=re.findall(r'name="evidence" value="(\d+)"', page))
    assert [each.evidence.cell_id for each in Request.objects.get().cells.all()] == ["L001-1"]
    assert "Draft a request" not in client.get(case.get_absolute_url()).text
    features = client.get(reverse("operator-arrangement-map", args=[case.pk])).json()["features"]
    assert {each["properties"]["label"] for each in features} == {"Valka L001-1", "Valga E001-2"}


def test_a_revocation_first_shows_who_is_told_of_the_lapse(alfa_right, approver, client_of):
    arrangement = consented(approver)
    register(sample())
    catch_up()

    page = Visit(
        client_of(approver), reverse("right-revoke", args=[alfa_right.operator_id, alfa_right.pk])
    )
    page.submit(lost_on="2027-03-01", reason="Fees unpaid.")

    assert f"{arrangement.reference}: An operator arrangement is no longer valid" in page.text
    assert span_of(arrangement).last_day is None

"""A new user's first hour, in Chromium, with a real Borderdesk and a real mail server."""

import re

import pytest
from playwright.sync_api import expect

from tests.desks import open_desk, see
from tests.pdfs import text_of
from tests.shared import EXAMPLES, SHARED

NEIGHBOUR = "coordination@ee.example"
NETWORK = SHARED / "samples" / "network.xlsx"


@pytest.fixture
def page(page, make_borderdesk, smtp_server):
    """At a desk that was just opened from its first-run link."""
    borderdesk = make_borderdesk(EMAIL_URL=smtp_server.url)
    open_desk(page, borderdesk, "Latvia", "coordination@lv.example", NEIGHBOUR)
    return page


def test_from_the_first_run_link_to_the_decision(page, smtp_server):
    page.get_by_role("link", name="Assess a cell list").click()
    page.locator("[name=file]").set_input_files(EXAMPLES / "cells-lva.csv")
    page.get_by_role("button", name="Assess the list").click()
    page.get_by_role("button", name="Request all 9 that need coordination").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Check before sending")
    page.get_by_role("button", name="Send the request").click()

    see(page, "Today is day 0")
    [request] = smtp_server.messages_to(NEIGHBOUR)
    assert len(list(request.iter_attachments())) == 4

    page.get_by_role("link", name="Record a reply").first.click()
    page.locator("#bulk-outcome").select_option("agreed")
    page.get_by_role("button", name="Fill in").click()
    page.get_by_label("Outcome for L003-1").select_option("refused")
    page.get_by_label("Conditions or reason for L003-1").fill("Too strong at Häädemeeste.")
    page.get_by_label("Date of the reply").fill(str(request["Date"].datetime.date()))
    page.get_by_role("button", name="Record the reply").click()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download the decision").click()
    decision = text_of(download.value.path().read_bytes())
    assert "Agreed: 8 cells. Refused: 1 cell." in decision
    assert "Too strong at Häädemeeste." in decision
    assert "Ainaži" in decision


@pytest.mark.postgresql  # It takes a minute, and once is enough.
@pytest.mark.skipif(not NETWORK.exists(), reason="../shared/samples/network.xlsx is absent")
def test_from_an_operators_whole_export_to_the_decision(page, smtp_server):
    page.get_by_role("link", name="Assess a cell list").click()
    page.locator("[name=file]").set_input_files(NETWORK)
    page.get_by_role("button", name="Assess the list").click()
    page.get_by_role("link", name="26 Not covered, over the levels").click()
    page.get_by_role("link", name="26 Not covered, over the levels").click()
    page.get_by_role("link", name="Sites", exact=True).click()
    expect(page.locator(".pager")).to_contain_text("of 210")
    page.get_by_role("link", name="Map", exact=True).last.click()
    page.locator(".map[data-markers='210']").wait_for()

    page.get_by_role("link", name="Fill them in").click()
    page.get_by_label("Each cell's own effective height").select_option("antenna")
    page.get_by_label("Polarisation").select_option("D")
    page.get_by_label("Coverage radius").fill("8")
    page.get_by_role("button", name="Fill in and assess again").click()
    request_all = page.get_by_role("button", name="Request all")
    count = int(re.search(r"\d+", request_all.inner_text())[0])
    request_all.click()
    page.get_by_role("button", name="Send the request").click()

    see(page, "Today is day 0")
    [request] = smtp_server.messages_to(NEIGHBOUR)
    notices = next(request.iter_attachments()).get_payload(decode=True)
    assert notices.count(b"polarisation: D") == count > 0

    page.get_by_role("link", name="Record a reply").first.click()
    page.locator("#bulk-outcome").select_option("agreed")
    page.get_by_role("button", name="Fill in").click()
    page.get_by_label("Date of the reply").fill(str(request["Date"].datetime.date()))
    page.get_by_role("button", name="Record the reply").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the decision").click()
    assert f"Agreed: {count} cells." in text_of(download.value.path().read_bytes())

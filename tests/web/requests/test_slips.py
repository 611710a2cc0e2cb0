"""An officer's slips on a request, and putting them right."""

import re
import subprocess
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.models.requests import Letter
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.requests import timing
from tests import requests
from tests.browsing import Visit
from tests.pdfs import text_of
from tests.services.verification.support import verify


def visit(client, name, request):
    return Visit(client, reverse(f"request-{name}", args=[request.pk]))


def test_a_wrong_extension_is_struck_out_and_the_one_before_stands(officer, client_of, travel):
    travel("2027-03-01")
    request = requests.under_way()
    for until in (date(2027, 5, 10), date(2028, 5, 10)):
        timing.extend(request, until, "Agreed by telephone.", by=officer)

    page = visit(client_of(officer), "strike-out", request)
    page.submit(number=request.events.last().number, reason="The wrong year.")

    assert requests.fresh(request).final_day == date(2027, 5, 10)
    assert "verifies" in verify()


def test_a_wrong_reminder_is_struck_out_and_ours_then_goes(officer, client_of, travel):
    travel("2027-04-07")
    request = requests.swept(requests.under_way())
    timing.record_reminder(request, date(2027, 4, 6), by=officer)
    entry = timing.strikable(request)[0]
    waiting = request.outgoing_mail.filter(purpose=Letter.REMINDER, state="waiting")
    assert not waiting.exists()

    page = visit(client_of(officer), "strike-out", request)
    page.submit(number=entry.number, reason="Another case's.").press("Confirm")

    assert (requests.fresh(request).reminder_sent_on, waiting.count()) == (None, 1)
    assert timing.strikable(request) == []


def test_a_reminder_recorded_after_the_tacit_decision_revises_it(officer, client_of, travel):
    travel("2027-04-27")
    request = requests.swept(requests.under_way())

    visit(client_of(officer), "reminder", request).submit(reminded_on="2027-04-06")

    first, second = (text_of(each.file.read()) for each in request.decisions.all())
    assert "never sent" in first
    assert "given on 2027-04-06" in second


def test_the_sweep_alone_does_not_outdate_a_form(officer, client_of, travel):
    travel("2027-04-05", "23:50")
    request = requests.under_way()
    page = visit(client_of(officer), "reply", request)
    travel("2027-04-06", "00:10")
    assert requests.swept(request).edition > int(page.values["edition"])

    page.submit(dated="2027-04-05", **{f"outcome-{request.cells.get().pk}": "agreed"})

    assert "The reply is recorded." in page.text


def test_a_reply_that_changes_nothing_says_so(officer, client_of, travel):
    travel("2027-03-10")
    request = requests.under_way("L001-1", "L001-2")
    requests.reply(request, "2027-03-09", Outcome.AGREED, None, by=officer)
    cell = request.cells.first().pk

    page = visit(client_of(officer), "reply", request)
    page.submit(dated="2027-03-01", **{f"outcome-{cell}": "refused", f"text-{cell}": "No."})

    assert "changes no outcome" in page.text
    assert "The reply is recorded." not in page.text


def test_a_lower_erp_needs_no_text_and_a_long_link_leaves_it_on_the_page(officer, travel):
    travel("2027-03-10")
    request = requests.under_way("L001-1", "L001-2")
    link = "https://registry.ee.example/" + "x" * 95
    conditions = [Ruling(Outcome.AGREED_WITH_CONDITIONS, None, text, 15.5) for text in ("", link)]
    requests.reply(request, "2027-03-09", *conditions, by=officer)

    printed = requests.swept(request).decisions.get().file.read()

    assert right_edge_pt(printed) < 595 - 45
    assert "".join(text_of(printed).split()).count("e.r.p.atmost15.5dBW") == 2


def right_edge_pt(pdf):
    boxes = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True).stdout
    return max(map(float, re.findall(rb'xMax="([\d.]+)"', boxes)))


def test_send_again_is_not_offered_before_anything_was_sent(approver, client_of):
    request = requests.sent(by=approver)

    assert "Send again" not in visit(client_of(approver), "detail", request).text


def test_a_withdrawal_asks_before_it_cancels_a_request_that_may_have_gone(approver, client_of):
    request = requests.sent("L001-1", "L001-2", by=approver)

    page = visit(client_of(approver), "withdraw", request)
    page.submit(cells=[request.cells.first().pk], reason="Not built.")

    assert "sent it by hand, open it and record that first" in page.text
    assert requests.fresh(request).status == "undelivered"


def test_a_reply_sheet_need_not_be_chosen_again_after_a_wrong_date(officer, client_of, travel):
    travel("2027-03-01")
    request = requests.under_way()
    sheet = SimpleUploadedFile("reply.csv", b"Cell ID;Answer\nL001-1;agreed\n")
    page = visit(client_of(officer), "reply", request).submit(sheet=sheet, read_sheet="yes")

    page.submit(dated="2027-02-01")
    assert "cannot come before" in page.text
    assert "Choose reply.csv again" not in page.text

    page.submit(dated="2027-03-01")
    assert request.events.filter(files__name="reply.csv").exists()

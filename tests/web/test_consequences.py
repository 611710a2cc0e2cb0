"""An act that changes an outcome or sends a letter as a side effect says so first, and asks."""

from io import StringIO

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from coordination.models.events import ChainHead
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.models.register import RegisteredCell
from coordination.models.requests import Request
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.interference.report import send_report
from tests import requests
from tests.browsing import Visit
from tests.conftest import NEIGHBOUR_EMAIL
from tests.services.interference.support import complaint
from tests.shared import EXAMPLES
from tests.web.api.support import Program

REFUSAL = Ruling(Outcome.REFUSED, text="Too strong.")
EARLIER = {"received_on": "2026-10-01", "reason": "Their letter says so."}


@pytest.fixture
def refused(officer, travel):
    """Three cells received on 1 November, and refused on day 44."""
    travel("2026-12-20")
    request = requests.under_way("L001-1", "L001-2", "L001-3", received="2026-11-01")
    requests.reply(request, "2026-12-15", REFUSAL, REFUSAL, REFUSAL, by=officer)
    return requests.swept(request)


def state():
    folders = default_storage.listdir("")[0]
    stored = sum(len(default_storage.listdir(each)[1]) for each in folders)
    return ChainHead.current().number, OutgoingMail.objects.count(), stored


def separate_the_approver():
    Office.objects.update(separate_approver=True)


def test_a_corrected_receipt_shows_the_outcomes_that_it_overturns(refused, officer, client_of):
    before = state()
    visit = Visit(client_of(officer), reverse("request-receipt", args=[refused.pk]))

    visit.submit(**EARLIER)

    assert "L001-1, L001-2, L001-3" in visit.text
    assert "Refused 2026-12-15 Too strong. Coordinated tacitly 2026-12-06" in visit.text
    assert f"Who will be mailed {NEIGHBOUR_EMAIL}" in visit.text
    assert state() == before

    foretold = visit.text
    visit.press("Confirm")

    assert requests.fresh(refused).status == "tacit"
    mailed = OutgoingMail.objects.order_by("pk")[before[1] :]
    assert mailed
    assert all(f"{each.to} : {each.subject}" in foretold for each in mailed)


def test_the_form_comes_back_as_it_was_typed(refused, officer, client_of):
    visit = Visit(client_of(officer), reverse("request-receipt", args=[refused.pk]))

    visit.submit(**EARLIER).press("Change what I entered")

    assert visit.values.items() >= EARLIER.items()
    assert requests.fresh(refused).status == "refused"


def test_a_confirmation_of_something_else_is_asked_again(refused, officer, client_of):
    address = reverse("request-receipt", args=[refused.pk])

    page = client_of(officer).post(address, EARLIER | {"confirmed": "0" * 64}).text

    assert "has changed since you looked" in page
    assert requests.fresh(refused).status == "refused"


def test_a_correction_starts_from_the_recorded_date(refused, officer, client_of, travel):
    travel("2027-02-01")
    cell = refused.cells.first()
    visit = Visit(client_of(officer), reverse("request-correct", args=[refused.pk]))
    assert visit.values["dated"] == "2026-12-15"
    typed = {f"outcome-{cell.pk}": "refused", f"text-{cell.pk}": "Far too strong."}

    visit.submit(**typed, correction="Mistyped.").press("Confirm")

    assert requests.outcomes(refused)[0] == ("refused", "2026-12-15")


def test_a_routine_reply_takes_no_further_click(officer, client_of, travel):
    travel("2027-04-10")
    request = requests.swept(requests.under_way())
    visit = Visit(client_of(officer), reverse("request-reply", args=[request.pk]))

    visit.submit(dated="2027-04-09", **{f"outcome-{request.cells.get().pk}": "agreed"})

    assert requests.fresh(request).status == "coordinated"


@pytest.fixture
def old_request(approver, client_of, travel):
    """The page that asks, once the neighbour's request of 89 days ago is entered."""
    travel("2027-03-31")
    rows = (EXAMPLES / "cells-est.csv").read_bytes().splitlines(keepends=True)
    file = SimpleUploadedFile("theirs.csv", rows[0] + rows[1])
    visit = Visit(client_of(approver), reverse("request-open"))
    return visit.submit(file=file, received_on="2027-01-01")


def test_an_old_request_is_not_conceded_unasked(old_request):
    assert "Pending Coordinated tacitly 2027-03-08" in old_request.text
    assert not Request.objects.exists()

    old_request.press("Confirm")

    request = requests.swept(Request.objects.get())
    assert request.status == "tacit"
    assert request.events.first().files.get().name == "theirs.csv"


def test_the_reply_to_an_old_request_can_be_entered_first(old_request, travel):
    old_request.press("It was answered: enter the reply first")

    request = requests.swept(Request.objects.get())
    assert (request.status, OutgoingMail.objects.exclude(case=None).count()) == ("held", 0)

    cell = request.cells.get().pk
    old_request.submit(dated="2027-02-01", **{f"outcome-{cell}": "refused", f"text-{cell}": "No."})

    assert requests.outcomes(requests.swept(request)) == [("refused", "2027-02-01")]


def test_silence_counts_once_staff_say_that_there_was_no_reply(old_request, approver, client_of):
    old_request.press("It was answered: enter the reply first")
    request = Request.objects.get()
    visit = Visit(client_of(approver), reverse("request-receipt", args=[request.pk]))

    visit.submit(received_on="2027-01-01", reason="We never answered.").press("Confirm")

    assert requests.fresh(request).status == "tacit"


def test_the_commands_have_a_dry_run(officer, travel, tmp_path):
    def printed(*args):
        call_command(*args, "--dry-run", stdout=(out := StringIO()), stderr=StringIO())
        return out.getvalue()

    travel("2027-01-10")
    waiting = requests.under_way(received="2027-01-01")
    travel("2027-03-31")
    rows = (EXAMPLES / "cells-est.csv").read_bytes().splitlines(keepends=True)
    (file := tmp_path / "theirs.csv").write_bytes(rows[0] + rows[1])
    before = state()

    opened, swept = printed("open_request", file, "--received=2027-01-01"), printed("sweep")

    assert "Pending → Coordinated tacitly" in opened
    assert f"Mail to {NEIGHBOUR_EMAIL}" in opened
    assert f"{waiting.reference}, L001-1: Pending → Coordinated tacitly" in swept
    assert state() == before


def test_closing_a_complaint_names_the_report_that_it_cancels(approver, client_of):
    case = complaint(by=approver)
    send_report(case, by=approver)
    visit = Visit(client_of(approver), reverse("complaint-close", args=[case.pk]))

    visit.submit(text="It stopped.", on=str(Office.current().today()))

    assert "will be cancelled" in visit.text
    assert OutgoingMail.objects.get().state == "waiting"
    visit.press("Confirm")
    assert OutgoingMail.objects.get().state == "cancelled"


def test_a_separate_approver_alone_may_overturn_an_outcome(refused, officer, approver, client_of):
    separate_the_approver()
    address = reverse("request-receipt", args=[refused.pk])
    allowed = Visit(client_of(approver), address).submit(**EARLIER)

    assert "only an approver" in Visit(client_of(officer), address).submit(**EARLIER).text
    forced = client_of(officer).post(address, EARLIER | allowed.button("Confirm"))
    assert "only an approver" in forced.text
    assert requests.fresh(refused).status == "refused"

    allowed.press("Confirm")
    assert requests.fresh(refused).status == "tacit"


@pytest.fixture
def call(refused, officer):
    program = Program(officer)
    return lambda query="", expect=200: program.post(
        f"/requests/{refused.pk}/receipt{query}", expect, **EARLIER
    )


def test_the_api_acts_at_once_unless_it_is_asked_for_a_dry_run(refused, call):
    before = state()

    dry = call("?dry_run=true")

    assert [(each["before"], each["after"]) for each in dry["outcomes"]] == [
        ("refused", "tacit")
    ] * 3
    assert NEIGHBOUR_EMAIL in [each["to"] for each in dry["letters"]]
    call("?dry_run=perhaps", expect=422)
    assert state() == before
    assert call()["status"] == "tacit"


def test_the_api_is_no_way_round_the_separate_approver(refused, call):
    separate_the_approver()

    call("?dry_run=true", expect=422)
    assert "only an approver" in call(expect=422)["message"]
    assert requests.fresh(refused).status == "refused"


def test_a_wrong_year_is_asked_about_though_the_mailbox_is_not_read_that_far_back(
    officer, client_of, imap_server, travel
):
    travel("2027-03-01")
    request = requests.swept(requests.under_way(received="2027-02-01"))
    page = Visit(client_of(officer), reverse("request-receipt", args=[request.pk]))

    page.submit(received_on="2026-02-01", reason="A slip.")

    assert "Coordinated tacitly" in page.text
    assert str(requests.fresh(request).received_on) == "2027-02-01"


def test_suppressing_a_pending_cell_shows_the_letter_that_withdraws_it(approver, client_of, travel):
    travel("2027-03-01")
    request = requests.under_way()
    page = Visit(client_of(approver), RegisteredCell.objects.get().get_absolute_url())

    page.follow("Suppress").submit(reason="Dismantled.")

    assert NEIGHBOUR_EMAIL in page.text
    assert requests.fresh(request).status == "open"
    page.press("Confirm")
    assert requests.fresh(request).status == "withdrawn"

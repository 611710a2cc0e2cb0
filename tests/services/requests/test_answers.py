from datetime import date

import pytest

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling, Status
from coordination.services import delivery
from coordination.services.cases import Outdated
from coordination.services.requests import answers, due, timing
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import draft, fresh, outcomes, reply, sent, swept, under_way


def test_a_partial_reply_leaves_the_other_cells_on_the_clock(officer, travel):
    request = under_way("L001-1", "L001-2")
    reply(request, "2027-02-20", Ruling(Outcome.REFUSED, text="Too strong."), None, by=officer)
    assert request.status == Status.OPEN

    travel("2027-04-27")
    due.apply_deadlines()
    assert outcomes(request) == [("refused", "2027-02-20"), ("tacit", "2027-04-27")]
    assert fresh(request).status == Status.PARTLY_REFUSED


@pytest.mark.parametrize(
    ("dated", "expected", "kind"),
    [
        ("2027-04-26", ("agreed", "2027-04-26"), "request.replied"),
        ("2027-04-27", ("tacit", "2027-04-27"), "request.replied_late"),
    ],
)
def test_a_reply_counts_by_its_date_whenever_it_is_recorded(dated, expected, kind, officer, travel):
    request = under_way()
    travel("2027-05-10")
    due.apply_deadlines()
    assert reply(request, dated, Outcome.AGREED, by=officer).kind == kind
    assert outcomes(request) == [expected]


def test_a_correction_takes_back_what_was_wrongly_recorded(officer):
    request = under_way()
    reply(request, "2027-02-20", Outcome.AGREED, by=officer)
    reply(request, "2027-02-20", Outcome.PENDING, by=officer, correction="Wrong request.")

    assert outcomes(request) == [("pending", None)]
    assert request.cells.get().answers.count() == 2


@pytest.mark.parametrize(
    ("dated", "ruling", "complaint"),
    [
        ("2027-02-21", Ruling(Outcome.AGREED), "in the future"),
        ("2027-02-19", Ruling(Outcome.AGREED), "before the request was received"),
        ("2027-02-20", Ruling(Outcome.REFUSED), "reason for refusing"),
        ("2027-02-20", Ruling(Outcome.AGREED_WITH_CONDITIONS), "Give the conditions"),
        ("2027-02-20", Ruling(Outcome.AGREED, max_erp_dbw=10), "is a condition"),
        ("2027-02-20", Ruling(Outcome.AGREED_WITH_CONDITIONS, None, "Less.", 22), "only 21 dBW"),
        ("2027-02-20", Ruling(Outcome.TACIT), "cannot be given that outcome"),
    ],
)
def test_a_reply_that_makes_no_sense_is_refused(dated, ruling, complaint, officer):
    request = under_way()
    with pytest.raises(Refusal, match=complaint):
        reply(request, dated, ruling, by=officer)
    assert outcomes(request) == [("pending", None)]


def test_two_officers_cannot_overwrite_each_other(officer):
    request = under_way()
    seen_by_the_other = fresh(request)
    timing.extend(request, date(2027, 6, 1), "Agreed.", by=officer)
    with pytest.raises(Outdated):
        timing.extend(seen_by_the_other, date(2027, 7, 1), "Agreed.", by=officer)
    assert fresh(request).final_day == date(2027, 6, 1)


def test_a_withdrawal_is_sent_to_the_neighbour_as_a_notice(officer, approver, smtp_server):
    request = under_way("L001-1", "L001-2")
    dropped = request.cells_with_evidence()[1:]
    with pytest.raises(Refusal, match="only an approver"):
        answers.withdraw(request, dropped, "Not built.", by=officer)
    answers.withdraw(request, dropped, "Not built.", by=approver)
    delivery.deliver_due()

    [notices] = smtp_server.messages_to(NEIGHBOUR_EMAIL)[0].iter_attachments()
    [row] = read_cells(notices.get_payload(decode=True), "t12.txt").rows
    assert (row.action, row.target.cell_id) == (Action.WITHDRAW, "L001-2")
    assert outcomes(request) == [("pending", None), ("withdrawn", "2027-02-20")]


def test_an_officer_can_withdraw_from_a_draft(officer):
    request = draft()
    answers.withdraw(request, request.cells_with_evidence(), "Not built.", by=officer)
    assert request.status == Status.WITHDRAWN


def test_no_correction_puts_a_cell_that_we_withdrew_back_on_the_clock(approver):
    request = under_way()
    answers.withdraw(request, request.cells_with_evidence(), "Not built.", by=approver)
    with pytest.raises(Refusal, match="new request"):
        reply(request, "2027-02-20", Outcome.PENDING, by=approver, correction="Built after all.")


def test_the_day_of_receipt_cannot_be_put_after_a_reply(officer, travel):
    request = under_way()
    travel("2027-03-10")
    reply(request, "2027-03-01", Outcome.AGREED, by=officer)
    with pytest.raises(Refusal, match="reply dated 2027-03-01"):
        timing.set_receipt(request, date(2027, 3, 2), "They say so.", by=officer)


def test_withdrawing_before_delivery_stops_the_letter(approver):
    request = sent(by=approver)
    answers.withdraw(request, request.cells_with_evidence(), "Not built.", by=approver)

    assert swept(request).status == Status.WITHDRAWN
    assert [mail.state for mail in request.outgoing_mail.all()] == ["cancelled"]
    assert not request.decisions.exists()


def test_only_an_approver_answers_the_neighbour_and_only_in_time(officer, approver, travel):
    request = under_way("E001-2")
    agreed = {request.cells.get(): Ruling(Outcome.AGREED)}
    with pytest.raises(Refusal, match="Only an approver"):
        reply(request, "2027-02-20", Outcome.AGREED, by=officer)
    travel("2027-04-27", "00:00")
    with pytest.raises(Refusal, match="final day was 2027-04-26"):
        answers.answer(request, agreed, by=approver)

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action
from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling, Status
from coordination.services import delivery
from coordination.services.requests import sending, timing
from coordination.services.requests.history import AlreadyRequested
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.requests import draft, fresh, reply, sent, swept, under_way


def test_the_mail_carries_the_notices_the_spreadsheet_and_the_evidence(approver, smtp_server):
    request = sent("L003-1", "L001-2", by=approver)

    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert message["Subject"].startswith("LVA-EST-2027-0001: Coordination request, 2 cells")
    assert "Ainaži" in message.get_body().get_content()
    notices, spreadsheet, evidence, _reply_sheet = (
        part.get_payload(decode=True) for part in message.iter_attachments()
    )
    asked = [sample("L003-1"), sample("L001-2")]
    assert list(read_cells(notices, "t12.txt").cells) == asked
    assert list(read_cells(spreadsheet, "cells.xlsx").cells) == asked
    assert "77.9" in text_of(evidence)
    assert (request.status, request.received_on) == (Status.OPEN, date(2027, 2, 20))


def test_day_0_is_the_day_the_server_accepts_the_mail(approver, smtp_server, travel):
    smtp_server.refuse(None, "451 Try later")
    request = sent(by=approver)
    assert (request.status, request.clock) == (Status.UNDELIVERED, None)

    smtp_server.behave()
    travel("2027-02-22")
    assert swept(request).received_on == date(2027, 2, 22)


def test_without_a_mail_server_the_clock_waits_for_staff(approver, travel):
    request = sent(by=approver)
    travel("2027-06-01")
    assert swept(request).status == Status.UNDELIVERED

    delivery.record_sent_by_hand(request.outgoing_mail.get(), date(2027, 5, 31), by=approver)
    assert fresh(request).received_on == date(2027, 5, 31)


def test_a_second_click_sends_nothing_more(approver):
    request = draft()
    same_page = fresh(request)
    sending.send(request, by=approver)

    with pytest.raises(Refusal, match="changed while you were working"):
        sending.send(same_page, by=approver)
    assert request.outgoing_mail.count() == 1


def test_a_cell_that_lacks_an_annex_6_item_is_not_sent(approver):
    with pytest.raises(Refusal, match="L001-1 lacks: Polarisation"):
        sending.send(draft(sample(polarisation="")), by=approver)


def test_the_review_warns_of_a_code_that_coordination_cannot_allow():
    [warning] = sending.review(draft("L003-1", "L001-1")).warnings
    assert warning.endswith("(§2.2): L003-1.")


def test_an_office_can_keep_the_preparer_from_approving(approver):
    Office.objects.update(separate_approver=True)
    with pytest.raises(Refusal, match="another approver"):
        sending.send(draft(by=approver), by=approver)


def test_a_pending_cell_is_not_requested_twice():
    draft()
    with pytest.raises(AlreadyRequested, match="LVA-EST-2027-0001"):
        draft()


def test_a_changed_cell_modifies_the_one_that_was_agreed(officer):
    first = under_way()
    reply(first, "2027-02-20", Outcome.AGREED, by=officer)

    second = draft(sample(erp_dbw=24))

    assert list(second.follows.all()) == [first]
    name, notices = sending.enclosure(second, "t12.txt")
    assert [row.action for row in read_cells(notices, name).rows] == [Action.MODIFY]


def test_an_agreed_cell_is_still_modified_after_one_change_was_refused(officer):
    reply(under_way(), "2027-02-20", Outcome.AGREED, by=officer)
    refusal = Ruling(Outcome.REFUSED, text="Too strong.")
    reply(under_way(sample(erp_dbw=30)), "2027-02-20", refusal, by=officer)

    name, notices = sending.enclosure(draft(sample(erp_dbw=24)), "t12.txt")

    assert [row.action for row in read_cells(notices, name).rows] == [Action.MODIFY]


def test_no_clock_starts_once_the_arrangement_has_ended(approver, smtp_server, travel):
    request = draft()
    ArrangementVersion.objects.update(last_day=date(2027, 2, 20))
    sending.send(fresh(request), by=approver)
    travel("2027-02-21")

    assert swept(request).status == Status.UNDELIVERED
    assert smtp_server.messages_to(NEIGHBOUR_EMAIL) == []
    with pytest.raises(Refusal, match="No arrangement"):
        timing.set_receipt(fresh(request), date(2027, 2, 21), "By courier.", by=approver)


@pytest.mark.django_db(transaction=True)
def test_references_are_unique_under_concurrent_use():
    def prepare(number):
        try:
            return draft(sample(cell_id=f"cell-{number}")).reference
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as threads:
        references = sorted(threads.map(prepare, range(12)))
    assert references == [f"LVA-EST-2027-{number:04d}" for number in range(1, 13)]

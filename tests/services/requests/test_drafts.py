"""A draft beside what its operator declares since, and beside an earlier form of its cells."""

import pytest
from django.urls import reverse

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services import verification
from coordination.services.register import doubles, merging
from coordination.services.requests import drafts, sending, timing
from tests.browsing import Visit
from tests.cells import sample
from tests.requests import draft, fresh, outcomes, reply, under_way
from tests.services.arrangements.support import consent, proposed
from tests.services.register.support import on_file, upload
from tests.web.api.support import Program


def notices(request):
    name, content = sending.enclosure(fresh(request), "t12.txt")
    return read_cells(content, name).rows


def test_the_check_page_offers_a_corrected_lists_data(client_of, approver):
    upload(sample(), sample("L001-2"))
    request = draft("L001-1", "L001-2")
    upload(sample(erp_dbw=23), sample("L001-2"))
    with pytest.raises(Refusal, match="Newer data is on file for L001-1\\."):
        sending.send(request, by=approver)

    page = Visit(client_of(approver), reverse("request-check", args=[request.pk]))
    assert "21 → 23" in page.text
    page = Visit(page.client, reverse("request-newer-data", args=[request.pk])).submit()
    assert "Approve and make the message" in page.text

    assert [row.cell for row in notices(request)] == [sample(erp_dbw=23), sample("L001-2")]
    assert sending.review(fresh(request)).obstacles == []
    assert (on_file().standing, on_file().flags) == ("pending", [])
    assert list(verification.findings()) == []


def test_a_blocked_draft_goes_once_its_list_is_completed(officer):
    upload(sample(polarisation=""))
    request = draft(sample(polarisation=""))
    upload(sample())

    Program(officer).post(f"/requests/{request.pk}/newer-data")

    assert sending.review(fresh(request)).obstacles == []


def test_a_draft_that_was_judged_under_a_former_text_is_assessed_again(
    administrator, travel, run_jobs
):
    request = draft()
    consent(
        proposed("2027-04-01", by=administrator, levels={"border_dbuv_m": 60}), by=administrator
    )
    travel("2027-04-01")
    assert "Assess again" in sending.review(fresh(request)).obstacles[0]

    drafts.take_newer_data(fresh(request), by=administrator)

    assert sending.review(fresh(request)).obstacles == []
    assert fresh(request).version == request.cells.get().evidence.version != request.version


def test_a_draft_can_keep_its_data_and_the_same_list_does_not_ask_again(officer):
    request = draft()
    upload(sample(erp_dbw=19))

    drafts.keep_drafted_data(request, by=officer)
    upload(sample(erp_dbw=19))

    assert sending.review(fresh(request)).obstacles == []
    assert [row.cell for row in notices(request)] == [sample()]
    with pytest.raises(Refusal, match="already has the newest data"):
        drafts.take_newer_data(fresh(request), by=officer)


def test_a_list_that_goes_back_to_the_agreed_data_is_offered_too(officer):
    reply(under_way(), "2027-02-20", Outcome.AGREED, by=officer)
    upload(sample(erp_dbw=25))
    request = draft(sample(erp_dbw=25))

    upload(sample())

    assert [each.changes for each in drafts.newer_data(request)] == [[("erp_dbw", 25, 21)]]


def test_a_newer_draft_of_a_cell_takes_it_out_of_the_older():
    older = draft("L001-1", "L001-2")

    newer = draft(sample(erp_dbw=23))

    assert [outcome for outcome, _day in outcomes(older)] == ["withdrawn", "pending"]
    assert [row.action for row in notices(newer)] == [Action.ADD]


def test_our_changed_cell_goes_as_a_modify_and_its_old_form_leaves_the_clock(approver, travel):
    first = under_way("L001-1", "L001-2")
    travel("2027-03-10")
    change = draft(sample(erp_dbw=23))
    assert [row.action for row in notices(change)] == [Action.MODIFY]
    sending.send(change, by=approver)
    assert outcomes(first) == [("pending", None)] * 2

    timing.set_receipt(fresh(change), fresh(change).created_at.date(), "By hand.", by=approver)

    assert outcomes(first) == [("withdrawn", "2027-03-10"), ("pending", None)]
    assert list(verification.findings()) == []


def test_a_renamed_cell_names_its_target_as_the_neighbour_knows_it(officer):
    reply(under_way(), "2027-02-20", Outcome.AGREED, by=officer)
    renamed = sample(cell_id="VLK-A", erp_dbw=23)
    upload(renamed)
    merging.merge_pairs(doubles.open_cell_pairs(), by=officer)

    [row] = notices(draft(renamed))

    assert (row.action, row.cell.cell_id, row.target.cell_id) == (Action.MODIFY, "VLK-A", "L001-1")

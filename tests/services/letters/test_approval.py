"""Separate approver, and what waits for one."""

from datetime import date

import pytest
from django.template import Engine

from coordination.models.accounts import Role, User
from coordination.models.office import Office
from coordination.rules.amendments import Measure, Progress
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import delivery, letters
from coordination.services.amendments import letters as amendment_letters
from coordination.services.amendments.proposals import withdraw
from coordination.services.incoming import answering
from coordination.services.interference import steps
from coordination.services.interference.measuring import add_measurement
from coordination.services.interference.report import send_report
from coordination.services.letters.kinds import all_kinds
from coordination.services.operator_arrangements import acts, proposals
from coordination.services.requests import drafts
from coordination.services.sweep import follow_up
from tests.browsing import Visit
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.queries import queries_of
from tests.requests import draft, under_way
from tests.services.arrangements.support import proposed
from tests.services.interference.support import INLAND, complaint, reading
from tests.services.operators.support import proposal, right_of, signed
from tests.services.register.support import upload

TODAY = date(2027, 3, 10)


@pytest.fixture(autouse=True)
def _four_eyes(office, travel):
    travel(TODAY)
    Office.objects.update(separate_approver=True)


@pytest.fixture
def colleague():
    return User.objects.create_user("colleague", role=Role.APPROVER)


def barred():
    return pytest.raises(Refusal, match="another approver")


def agree(request, by):
    answering.prepare(request, dict.fromkeys(request.cells.all(), Ruling(Outcome.AGREED)), by=by)


def findings(by):
    case = complaint(by=by, received="2027-03-08")
    steps.record_progress(case, remedied=False, on=TODAY, text="It is L001-2.", tell=True, by=by)
    return case


def test_every_kind_has_its_template():
    for purpose in all_kinds():
        assert Engine.get_default().get_template(f"mail/{purpose}.txt")


def test_an_unchanged_save_of_an_answer_frees_nobody(approver, officer):
    request = under_way("E001-2")
    agree(request, approver)
    agree(request, officer)
    with barred():
        answering.send(request, by=approver)


def test_an_unchanged_save_of_an_operator_arrangement_frees_nobody(approver, officer):
    right_of(), right_of("Delta Mobiil", "EST")
    arrangement = signed(approver)
    proposals.change(arrangement, proposal(), by=officer)
    with barred():
        acts.ask_for_consent(arrangement, by=approver)

    proposals.change(arrangement, proposal(border_dbuv_m=70), by=officer)
    acts.ask_for_consent(arrangement, by=approver)
    assert arrangement.outgoing_mail.count() == 1


def test_whoever_measured_may_not_send_the_report(officer, approver, colleague):
    case = complaint(by=officer)
    add_measurement(case, reading(INLAND), by=approver)
    with barred():
        send_report(case, by=approver)


def test_two_approvers_who_both_worked_on_a_report_can_still_send_it(approver, colleague):
    case = complaint(by=approver)
    add_measurement(case, reading(INLAND), by=colleague)
    with barred():
        send_report(case, by=colleague)
    send_report(case, by=approver)
    assert case.outgoing_mail.count() == 1


def test_findings_wait_for_a_second_approver(approver, colleague, smtp_server, client_of):
    case = findings(approver)
    follow_up(case)
    mail = case.outgoing_mail.get()
    assert smtp_server.messages_to(NEIGHBOUR_EMAIL) == []
    with barred():
        letters.release(mail, by=approver)
    with pytest.raises(Refusal, match="waits for an approver"):
        delivery.record_sent_by_hand(mail, TODAY, by=approver)

    Visit(client_of(colleague), mail.get_absolute_url()).submit()

    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 1
    with pytest.raises(Refusal, match="no longer waits"):
        letters.release(mail, by=colleague)


def test_findings_go_at_once_in_an_office_of_one(approver, smtp_server):
    Office.objects.update(separate_approver=False)
    follow_up(findings(approver))
    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 1


def test_the_drafter_of_a_notice_may_not_withdraw_it_once_given(approver, colleague, smtp_server):
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=approver)
    amendment_letters.issue(notice, by=colleague)
    follow_up(notice)
    notice.refresh_from_db()
    with barred():
        withdraw(notice, "Agreed after all.", by=approver)
    withdraw(notice, "Agreed after all.", by=colleague)
    assert notice.progress == Progress.WITHDRAWN


def test_all_that_waits_for_an_approver_is_listed_at_the_cost_of_nothing(approver):
    for_none = queries_of(letters.awaiting)
    ours, theirs, held = draft(), under_way("E001-1", "E001-2"), findings(approver)
    agree(theirs, approver)
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=approver)

    waiting = letters.awaiting()

    assert queries_of(letters.awaiting) == for_none
    assert sorted(waiting) == [
        (ours.pk, "requests/request", None),
        (theirs.pk, "requests/decision", None),
        (held.pk, "interference/progress", held.outgoing_mail.get().pk),
        (notice.pk, "amendment/notice", None),
    ]


def test_a_colleagues_newer_data_do_not_free_the_drafter(officer, approver, administrator):
    upload(sample())
    request = draft(by=approver)
    upload(sample(erp_dbw=33))

    drafts.take_newer_data(request, by=officer)

    with pytest.raises(Refusal, match="another approver"):
        letters.check_may_send("requests/request", request, approver)

from datetime import date, timedelta

import pytest

from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.services.assessments import assess
from coordination.services.attention.operators import items
from coordination.services.delivery import deliver_due
from coordination.services.operator_arrangements import acts, proposals, turns
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.operator_arrangements.warnings import warn_of_lapses
from coordination.services.operators import rights
from coordination.services.register.entries import enter
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import draft
from tests.services.operators.support import (
    TODAY,
    answer,
    catch_up,
    consented,
    proposal,
    register,
    right_of,
    signed,
    verdicts,
)

LAST_DAY = date(2027, 9, 30)


def days_of(arrangement, kind):
    return [each.effective_on for each in arrangement.events.filter(kind=kind)]


def letters(purpose):
    return OutgoingMail.objects.filter(purpose__endswith=purpose)


def test_registered_cells_follow_it_into_validity_and_out_again(
    alfa_right, approver, smtp_server, run_jobs
):
    register(sample(), sample("L001-3"), sample("L007-3"), sample("E001-2"))
    before = verdicts()
    arrangement = consented(approver)
    assert sweep() == []
    assert verdicts() == before  # The sweep itself does no radio work.
    run_jobs()
    assert verdicts() == before | dict.fromkeys(["L001-1", "E001-2"], "operator_arrangement")

    rights.revoke(alfa_right, date(2027, 2, 15), "Fees unpaid", by=approver)
    sweep()
    run_jobs()
    assert sweep() == sweep() == []
    assert verdicts() == before
    assert days_of(arrangement, ArrangementEvent.LAPSED) == [date(2027, 2, 15)]
    to_staff = smtp_server.messages_to(approver.email)
    (letter,) = (each for each in to_staff if arrangement.reference in each["Subject"])
    listed = [line for line in letter.get_content().splitlines() if line.startswith("- ")]
    assert listed == ["- L001-1, Valka (Alfa Mobilais)"]
    assert [each.detail for each in items(TODAY)] == [
        "1 cell that relied on it now needs coordination."
    ]


def in_use(by, *cells):
    Operator.objects.update(email="spectrum@operator.example")
    arrangement = consented(by)
    register(*cells)
    catch_up()
    return arrangement


def test_staff_are_told_that_a_cell_waits_in_an_unsent_draft(alfa_right, approver, smtp_server):
    request = draft()
    in_use(approver)
    rights.revoke(alfa_right, TODAY, "Fees unpaid", by=approver)
    catch_up()
    body = letters("lapsed").get().body
    assert f"L001-1, Valka (Alfa Mobilais): in {request.reference}, which has NOT BEEN SENT" in body


def test_neighbour_and_operator_hear_of_a_lapse_once_and_of_its_undoing(
    alfa_right, approver, smtp_server
):
    in_use(approver, sample(), sample("E001-2"))
    rights.revoke(alfa_right, TODAY, "Fees unpaid", by=approver)
    catch_up()
    deliver_due()
    [theirs] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert "lapsed on 2027-03-01. Alfa Mobilais holds no exclusive" in theirs.get_content()
    [ours] = (each.get_content() for each in smtp_server.messages_to("spectrum@operator.example"))
    assert ("2027-02-28" in ours, "L001-1" in ours, "E001-2" in ours) == (True, True, False)

    rights.reinstate(alfa_right, "Entered by mistake", by=approver)
    catch_up()
    assert "Please disregard" in letters("/lapse").last().body
    assert "Tā ir spēkā, un tās beigas nav paredzētas." in letters("/operator").last().body


def test_the_notice_of_a_mistaken_lapse_is_cancelled_if_it_has_not_gone(alfa_right, approver):
    in_use(approver)
    rights.revoke(alfa_right, TODAY, "Wrong operator", by=approver)
    catch_up()
    rights.reinstate(alfa_right, "Entered by mistake", by=approver)
    catch_up()
    assert letters("/lapse").get().state == letters("/operator").get().state == "cancelled"


def test_an_operator_hears_of_an_end_once_with_its_cells_and_without_the_reason(
    alfa_right, approver, travel
):
    acts.end(in_use(approver, sample()), LAST_DAY, "For the neighbour.", by=approver)
    travel("2027-10-01")
    catch_up()
    body = letters("/operator").get().body
    assert "kad tā ir spēkā, ir 2027-09-30" in body
    assert "For the neighbour" not in body
    assert "- L001-1, Valka" in body
    assert OutgoingMail.objects.get(to=NEIGHBOUR_EMAIL).purpose == acts.ENDED


def test_nobody_outside_hears_of_one_that_is_entered_long_lapsed(alfa_right, approver):
    consented(approver, last_day=date(2027, 2, 10))
    catch_up()
    assert not letters("/lapse").exists()


def test_a_cell_with_a_wrong_code_is_listed_under_it_until_it_lapses(alfa_right, approver):
    arrangement = in_use(approver, sample(pci=200))
    assert turns.relying_on(arrangement).get().verdict == "coordinate"
    rights.revoke(alfa_right, TODAY, "Fees unpaid", by=approver)
    catch_up()
    assert arrangement.reference not in turns.left_by_lapse(arrangement).get().evidence.why


def test_a_lapse_is_caught_although_no_sweep_ever_saw_it_valid(alfa_right, approver, travel):
    arrangement = consented(approver, last_day=LAST_DAY)
    register(sample())
    travel("2028-01-10")
    catch_up()
    assert verdicts() == {"L001-1": "coordinate"}
    assert days_of(arrangement, ArrangementEvent.LAPSED) == [date(2027, 10, 1)]
    assert len(days_of(arrangement, ArrangementEvent.REASSESSED)) == 1


def test_it_lapses_at_midnight_in_the_offices_own_zone(alfa_right, approver, travel):
    consented(approver, last_day=LAST_DAY)
    register(sample())
    travel(LAST_DAY, "23:59")
    catch_up()
    assert verdicts() == {"L001-1": "operator_arrangement"}
    travel("2027-10-01", "00:01")
    catch_up()
    assert verdicts() == {"L001-1": "coordinate"}


def test_a_cell_assessed_before_the_lapse_but_entered_after_it_is_caught(alfa_right, approver):
    consented(approver)
    (evidence,) = assess([sample()])
    rights.revoke(alfa_right, TODAY, "Fees unpaid", by=approver)
    catch_up()
    enter(evidence, by=None)
    catch_up()
    assert verdicts() == {"L001-1": "coordinate"}


def test_undoing_a_mistaken_revocation_restores_the_verdicts(alfa_right, approver):
    consented(approver)
    register(sample())
    rights.revoke(alfa_right, TODAY, "Wrong operator", by=approver)
    catch_up()
    rights.reinstate(alfa_right, "Entered by mistake", by=approver)
    catch_up()
    assert verdicts() == {"L001-1": "operator_arrangement"}
    assert list(items(TODAY)) == []


def test_a_consent_that_was_never_given_takes_the_verdicts_with_it(alfa_right, approver):
    arrangement = consented(approver)
    register(sample())
    answer(arrangement, "EST", approver, given=False, correction=True, note="Misread")
    catch_up()
    assert verdicts() == {"L001-1": "coordinate"}


def test_a_second_arrangement_carries_the_cell_on(alfa_right, approver, travel):
    consented(approver, last_day=LAST_DAY)
    consented(approver, first_day=date(2027, 10, 1))
    register(sample())
    travel("2027-10-01")
    catch_up()
    assert verdicts() == {"L001-1": "operator_arrangement"}


@pytest.mark.usefixtures("smtp_server")
@pytest.mark.parametrize(
    ("days_ahead", "counts"),
    [([91, 90, 90, 31, 30, 29, 0], [0, 1, 1, 1, 2, 2, 2]), ([100, 12, 11], [0, 1, 1])],
)
def test_staff_are_warned_90_and_30_days_ahead_or_as_soon_after_as_a_sweep_runs(
    approver, travel, days_ahead, counts
):
    right_of("Delta Mobiil", "EST")
    right_of(last_day=LAST_DAY)
    consented(approver)
    for days, count in zip(days_ahead, counts, strict=True):
        travel(date(2027, 10, 1) - timedelta(days=days))
        warn_of_lapses()
        assert letters("warning").count() == letters("expiring_right").count() == count
    assert letters("warning").last().subject.endswith("lapses on 2027-10-01")


def test_a_renewal_silences_the_warnings(approver):
    right_of("Delta Mobiil", "EST")
    right_of(last_day=date(2027, 3, 31))
    consented(approver)
    assert [each.due_on for each in items(TODAY)] == [date(2027, 4, 1), date(2027, 3, 31)]
    right_of(first_day=date(2027, 4, 1))
    assert list(items(TODAY)) == []


def test_each_proposal_shows_its_next_step(alfa_right, approver, django_assert_max_num_queries):
    proposals.propose(proposal(), by=approver)
    signed(approver)
    answer(signed(approver), "EST", approver)
    with django_assert_max_num_queries(8):
        actions = sorted(each.action for each in items(TODAY))
    assert actions == [
        "Ask for the neighbour's consent",
        "Attach the signed text",
        "Record our answer",
    ]

"""From the neighbour's files to a request, and to changes in earlier ones."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import pytest

from coordination.formats.notices import Action, Notice, Target
from coordination.models.register import RegisteredCell
from coordination.models.requests import Request
from coordination.rules.faults import BadInput, Refusal
from coordination.services.incoming import completion, notices, opening
from coordination.services.requests.settling import advance
from tests.cells import sample
from tests.letters import arrive, letter, sheet, t12
from tests.requests import fresh, outcomes, under_way

VALGA, MOISAKULA = sample("E001-2"), sample("E002-2")


def contents_of(*files):
    return notices.read(files, date(2027, 2, 20), "EST", {})


def act_on(*files, by, reference=""):
    message = arrive(letter(files=files))
    return opening.act_on(message, contents_of(*files), message.arrived_on, reference, by=by)


def notice(action, cell):
    return Notice(cell, action, Target.of(cell))


def test_a_t12_file_and_its_spreadsheet_give_each_cell_once_spelt_exactly():
    cells = [replace(VALGA, site_name="Ķekava"), MOISAKULA]

    assert [row.cell for row in contents_of(t12(*cells), sheet(*cells)).asked] == cells


def test_twins_are_known_by_their_antenna_where_the_ids_differ():
    files = t12(replace(VALGA, cell_id="27-0001"), MOISAKULA), sheet(VALGA)

    assert [row.cell.cell_id for row in contents_of(*files).asked] == ["E001-2", "E002-2"]


def test_twins_that_disagree_are_refused_naming_the_item():
    with pytest.raises(BadInput, match=r"notices.txt, row \d+, .*cells.csv gives E001-2 another"):
        contents_of(t12(VALGA), sheet(replace(VALGA, erp_dbw=31)))


def test_our_own_cells_never_become_the_neighbours_request():
    with pytest.raises(BadInput, match="one of our own cells"):
        contents_of(sheet(sample("L001-1")))


def test_one_message_makes_one_request_however_often_it_is_confirmed(officer):
    message, contents = arrive(letter(files=[sheet(VALGA)])), contents_of(sheet(VALGA))
    opening.act_on(message, contents, message.arrived_on, "TTJA/1", by=officer)

    with pytest.raises(Refusal, match="already recorded, as TTJA/1"):
        opening.act_on(message, contents, message.arrived_on, "TTJA/2", by=officer)


def test_a_reminder_that_came_while_the_request_lay_in_the_tray_joins_it(officer):
    reminder = arrive(letter("Reminder of TTJA/27/1"))

    request = act_on(sheet(VALGA), by=officer, reference="TTJA/27/1")

    assert reminder.filings.get().case_id == request.pk


def test_withdraw_takes_only_the_named_cell_off_the_clock(officer):
    request = under_way(VALGA, MOISAKULA)
    file = t12(notice(Action.WITHDRAW, VALGA))
    arrive(letter(request.reference, files=[file]))
    assert outcomes(request) == [("pending", None)] * 2

    assert act_on(file, by=officer) is None

    assert outcomes(request) == [("withdrawn", "2027-02-20"), ("pending", None)]


def test_a_withdrawal_of_some_cells_calls_for_no_decision_yet(officer):
    request = under_way(VALGA, MOISAKULA)
    act_on(t12(notice(Action.WITHDRAW, VALGA)), by=officer)
    assert fresh(request).decision_owed_for is None


@pytest.mark.parametrize(
    ("arrived", "expected"),
    [("2027-04-26", ("withdrawn", "2027-04-26")), ("2027-04-27", ("tacit", "2027-04-27"))],
)
def test_a_withdrawal_counts_from_its_arrival_whenever_it_is_read(
    arrived, expected, officer, travel
):
    request = under_way(VALGA)
    travel(arrived)
    files = [t12(notice(Action.WITHDRAW, VALGA))]
    message = arrive(letter(files=files))
    travel("2027-05-20")
    advance(request.pk)

    with suppress(Refusal):
        contents = notices.read(files, message.arrived_on, "EST", {})
        opening.act_on(message, contents, message.arrived_on, "", by=officer)

    assert outcomes(request) == [expected]


def test_suppress_strikes_the_neighbours_cell_and_never_ours(officer):
    under_way(VALGA)
    under_way(sample("L001-1", cell_id=VALGA.cell_id, operator=VALGA.operator))

    act_on(t12(notice(Action.SUPPRESS, VALGA)), by=officer)

    assert [each.country for each in RegisteredCell.objects.current()] == ["LVA"]


def test_modify_makes_a_new_request_that_follows_the_old(officer):
    earlier = under_way(VALGA, received="2027-01-10")
    changed = replace(VALGA, erp_dbw=28)

    request = act_on(t12(notice(Action.MODIFY, changed)), sheet(changed), by=officer)

    assert (request.follows.get(), request.received_on) == (earlier, date(2027, 2, 20))


def test_a_refused_request_leaves_the_notices_beside_it_undone(officer):
    earlier = under_way(VALGA)

    with pytest.raises(Refusal, match="already on file"):
        act_on(
            t12(notice(Action.WITHDRAW, VALGA), MOISAKULA), by=officer, reference=earlier.reference
        )

    assert (outcomes(earlier), Request.objects.count()) == ([("pending", None)], 1)


def test_completed_data_is_assessed_and_leaves_the_clock(officer):
    request = under_way(replace(VALGA, erp_dbw=None, polarisation=""), received="2027-01-10")
    assert request.cells.get().evidence.verdict == "incomplete"

    completion.complete(request, arrive(letter()), contents_of(sheet(VALGA)), by=officer)

    evidence = request.cells.get().evidence
    assert (evidence.cell, evidence.verdict) == (VALGA, "coordinate")
    assert fresh(request).received_on == date(2027, 1, 10)
    registered = RegisteredCell.objects.get()
    assert (registered.cell, registered.standing, registered.flags) == (VALGA, "pending", [])


def test_a_changed_value_is_no_completion(officer):
    request = under_way(replace(VALGA, polarisation=""))
    stronger = contents_of(sheet(replace(VALGA, erp_dbw=31)))

    with pytest.raises(BadInput, match="A changed cell needs a new request"):
        completion.complete(request, arrive(letter()), stronger, by=officer)

"""A cell stays one cell, whatever a file calls it, and its agreement stands until replaced."""

from dataclasses import replace

import pytest

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action, Notice, Target
from coordination.models.operators import Operator
from coordination.models.register import Coordination, PossibleDouble, RegisteredCell
from coordination.rules.changes import Flag
from coordination.rules.faults import BadInput, Refusal
from coordination.rules.outcomes import Outcome
from coordination.services import verification
from coordination.services.cell_lists import listing
from coordination.services.register import doubles, export, judging, merging
from coordination.services.register.finding import with_pk
from coordination.services.requests.answers import withdraw
from tests.cells import sample
from tests.requests import draft
from tests.services.register.support import answered, on_file, register, requested, upload
from tests.services.register.test_earlier import load

pytestmark = pytest.mark.usefixtures("office")

AGREED = ("agreed", "2021-03-12", "A/1", "")


def notified():
    if not (content := export.as_t12(RegisteredCell.objects.all())).count(b"<NOTICE>"):
        return []
    rows = read_cells(content, "register.txt").rows
    return [(row.cell.cell_id, row.cell.erp_dbw, row.agreed_by) for row in rows]


def tabled(*columns):
    header, *rows = export.as_table(RegisteredCell.objects.all())
    return [tuple(row[header.index(each)] for each in columns) for row in rows]


def states(cell_id="L001-1"):
    return [each.state for each in on_file(cell_id).coordinations.all()]


def fail(request, how, by):
    if how == "refused":
        answered(request, by, Outcome.REFUSED, text="Interference.")
    else:
        withdraw(request, list(request.cells.all()), "Not built.", by=by)


@pytest.mark.parametrize("how", ["refused", "withdrawn"])
@pytest.mark.parametrize("cell_id", ["L001-1", "E001-2"])
def test_the_agreement_stands_while_a_change_is_pending_and_after_it_fails(cell_id, how, approver):
    agreed, changed = sample(cell_id, erp_dbw=21), sample(cell_id, erp_dbw=25)
    first = answered(requested(agreed), approver)
    upload(changed)

    change = requested(changed)

    cell = on_file(cell_id)
    assert (cell.erp_dbw, cell.standing, cell.flags) == (21, "coordinated", [])
    assert cell.pending_change.evidence.cell == changed
    assert tabled("erp_dbw", "reference", "pending_in") == [(21, first.reference, change.reference)]
    assert states(cell_id) == ["requested", "standing"]

    fail(change, how, approver)

    assert tabled("erp_dbw", "standing", "flags", "pending_in") == [(21, "coordinated", "", None)]
    assert notified() == [(cell_id, 21, (cell.neighbour,))]
    assert states(cell_id) == ["ended", "standing"]


def test_an_agreed_change_supersedes_the_agreement_until_that_is_corrected(officer):
    answered(requested(sample()), officer)
    change = answered(requested(sample(erp_dbw=25)), officer)
    assert (on_file().erp_dbw, states()) == (25, ["standing", "superseded"])

    answered(change, officer, Outcome.REFUSED, text="Too strong.", correction="Misread.")

    assert (on_file().erp_dbw, states()) == (21, ["ended", "standing"])


def test_a_list_that_repeats_a_pending_change_leaves_what_stands(officer):
    answered(requested(sample()), officer)
    upload(sample(erp_dbw=25))
    requested(sample(erp_dbw=25))
    history = on_file().entries.count()

    again = upload(sample(erp_dbw=25))

    [listed] = again.cells.all()
    assert (listed.change, listed.is_as_pending) == ("unchanged", True)
    assert list(listing.by_progress(again, again.cells.all())["requested"]) == [listed]
    assert (on_file().erp_dbw, on_file().entries.count()) == (21, history)


def test_a_list_that_keeps_refused_data_is_flagged_and_the_agreement_is_notified(officer):
    answered(requested(sample()), officer)
    fail(requested(sample(erp_dbw=25)), "refused", officer)

    upload(sample(erp_dbw=25))

    cell = on_file()
    assert (cell.standing, cell.needs_request) == ("coordinated", False)
    assert cell.flags == [Flag.FIELD_RAISED, Flag.CHANGE_REFUSED]
    assert notified() == [("L001-1", 21, ("EST",))]


def test_a_change_that_is_dropped_from_its_draft_still_needs_a_request(officer):
    answered(requested(sample()), officer)
    upload(sample(erp_dbw=25))

    fail(draft(sample(erp_dbw=25)), "withdrawn", officer)

    assert (on_file().erp_dbw, on_file().needs_request) == (25, True)


def test_judging_again_does_not_turn_a_pending_cell_into_a_declared_one(office, officer, run_jobs):
    request = requested(sample("E001-2"))
    office.receiver_environment = "urban"
    office.save()
    judging.judge_all_again("New surroundings")
    run_jobs()

    fail(request, "withdrawn", officer)

    assert on_file("E001-2").standing == "withdrawn"


def test_a_new_cell_that_is_withdrawn_is_not_exported(approver):
    upload(sample())
    for cell in (sample(), sample("E001-2")):
        fail(requested(cell), "withdrawn", approver)

    assert notified() == []
    # Its operator still lists the home cell.
    assert tabled("cell_id", "standing") == [("L001-1", "not_requested")]
    assert [each.cell_id for each in RegisteredCell.objects.current()] == ["L001-1"]


@pytest.mark.parametrize("list_first", [False, True])
@pytest.mark.parametrize("blank", [{"operator": ""}, {"operator": "", "cell_id": ""}])
def test_earlier_coordinations_without_an_operator_meet_the_operators_list(blank, list_first):
    steps = [lambda: load((sample(**blank), *AGREED)), lambda: upload(sample())]
    for step in reversed(steps) if list_first else steps:
        step()

    cell = RegisteredCell.objects.get()
    assert (cell.cell_id, cell.holder.name) == ("L001-1", "Alfa Mobilais")
    assert (cell.standing, cell.flags) == ("coordinated", [])
    assert load((sample(**blank), *AGREED)) == (0, 0, 1)
    assert not PossibleDouble.objects.exists()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({}, {"operator": ""}),
        ({}, {"operator": "Alfa Mobilāis"}),
        ({"cell_id": ""}, {"cell_id": ""}),
    ],
)
def test_a_cell_listed_twice_among_earlier_coordinations_is_agreed_once(first, second):
    assert load((sample(**first), *AGREED), (sample(**second), *AGREED)) == (1, 0, 1)
    assert (RegisteredCell.objects.count(), Coordination.objects.count()) == (1, 1)


def test_two_outcomes_for_one_cell_and_reference_are_refused():
    with pytest.raises(BadInput, match=r"row 3, .*Row 2 gives this cell another outcome"):
        load((sample(), *AGREED), (sample(operator=""), "refused", *AGREED[1:]))


def test_a_competitor_on_the_same_mast_does_not_inherit_an_unnamed_agreement():
    load((sample(operator=""), *AGREED))

    upload(sample(operator="Beta Sakari", frequency_mhz=2135))

    assert RegisteredCell.objects.get(operator="Beta Sakari").standing == "not_requested"
    assert doubles.open_cell_pairs().count() == 1


def test_a_modify_row_in_a_list_renames_the_cell(officer):
    answered(requested(sample()), officer)

    upload(Notice(sample(cell_id="NEW-1", operator=""), Action.MODIFY, Target("L001-1")))

    cell = RegisteredCell.objects.get()
    assert (cell.cell_id, cell.operator, cell.standing) == ("NEW-1", "Alfa Mobilais", "coordinated")


def test_a_former_id_that_is_given_to_another_site_is_another_cell():
    upload(sample())
    upload(Notice(sample(cell_id="NEW-1"), Action.MODIFY, Target("L001-1")))

    upload(sample("L005-1", cell_id="L001-1", operator=sample().operator))

    assert on_file("NEW-1").site_name == sample().site_name != on_file().site_name


def test_a_double_is_merged_with_its_agreement_and_either_name_finds_it(officer):
    answered(requested(sample()), officer)
    upload(sample(cell_id="VLK-A"))
    double = on_file("VLK-A")

    assert merging.merge_pairs(doubles.open_cell_pairs(), by=officer) == 1

    cell = RegisteredCell.objects.get()
    assert (cell.cell_id, cell.standing, cell.listed.count()) == ("VLK-A", "coordinated", 1)
    assert with_pk(double.pk).get() == cell
    assert register(sample()) == register(sample(cell_id="VLK-A")) == [cell]
    assert list(verification.findings()) == []
    with pytest.raises(Refusal, match="already been merged"):
        merging.merge_cells(cell, double, by=officer)


def test_three_of_a_kind_merge_into_one(officer):
    for cell_id in "ABC":
        upload(sample(cell_id=cell_id))

    merging.merge_pairs(doubles.open_cell_pairs(), by=officer)

    assert (RegisteredCell.objects.get().cell_id, PossibleDouble.objects.count()) == ("C", 0)


def test_cells_that_were_told_apart_are_not_asked_about_again(officer):
    upload(sample())
    upload(sample(cell_id="VLK-A"))
    merging.tell_apart(doubles.open_cell_pairs(), by=officer)

    load((sample(cell_id="VLK-A"), *AGREED))

    assert (RegisteredCell.objects.count(), doubles.open_cell_pairs().count()) == (2, 0)


def test_cells_of_two_countries_cannot_be_merged(officer):
    with pytest.raises(Refusal, match="of one country"):
        merging.merge_cells(*register(sample(), sample("E001-1")), by=officer)


def test_a_list_under_an_unknown_name_asks_whether_the_operator_is_the_same(officer):
    answered(requested(sample()), officer)
    upload(*(replace(each, operator="Omega") for each in (sample(), sample("L001-2"))))
    [(alfa, omega)] = doubles.open_operator_pairs()

    merging.merge_operators(omega, alfa, by=officer)

    assert Operator.objects.get().all_names == ["Omega", "Alfa Mobilais"]
    assert tabled("cell_id", "operator", "standing") == [
        ("L001-1", "Omega", "coordinated"),
        ("L001-2", "Omega", "not_requested"),
    ]
    assert not doubles.open_cell_pairs().exists()

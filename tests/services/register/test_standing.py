from django.db import connection

from coordination.formats.notices import Target
from coordination.formats.t12.values import references_of
from coordination.models.register import Coordination, RegisteredCell
from coordination.rules.bands import Band
from coordination.rules.changes import Flag
from coordination.rules.outcomes import Outcome
from coordination.services.attention.register import items
from coordination.services.register import finding, judging
from coordination.services.register.standing import follow, suppress
from coordination.services.requests.answers import withdraw
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.services.register.support import answered, on_file, register, requested, upload


def test_a_standing_follows_the_reply_its_correction_and_a_withdrawal(officer, approver):
    register(sample())
    assert on_file().standing == "not_requested"
    request = requested(sample())
    assert on_file().standing == "pending"
    answered(request, officer, Outcome.REFUSED, text="Interference.")
    assert on_file().standing == "refused"
    answered(request, officer, correction="Misread.")
    assert (on_file().standing, on_file().basis.reference) == ("coordinated", request.reference)
    answered(request, officer, Outcome.PENDING, correction="Another request's reply.")
    withdraw(request, list(request.cells.all()), "Not built.", by=approver)
    assert (on_file().standing, on_file().needs_request) == ("not_requested", True)


def test_a_neighbours_request_enters_its_cells_once_however_incomplete(office):
    request = requested(sample("E001-1"), sample("E001-2", erp_dbw=None))
    follow(request)
    assert (
        list(RegisteredCell.objects.values_list("country", "standing")) == [("EST", "pending")] * 2
    )
    assert Coordination.objects.count() == 2


def test_an_old_case_that_is_moved_in_does_not_hide_what_the_operator_now_runs(office):
    register(sample(erp_dbw=25))
    requested(sample(erp_dbw=21))
    assert (on_file().erp_dbw, on_file().flags) == (25, [Flag.FIELD_RAISED])


def test_a_turned_antenna_is_flagged_although_both_its_maxima_fall(officer):
    answered(requested(sample()), officer)
    before = on_file().evidence
    upload(sample(azimuth_deg=50, erp_dbw=19))
    cell = on_file()
    assert cell.evidence.border_dbuv_m < before.border_dbuv_m
    assert cell.evidence.inner_dbuv_m < before.inner_dbuv_m
    assert (cell.standing, cell.needs_request) == ("coordinated", True)
    assert Flag.FIELD_RAISED in cell.flags


def test_flags_come_and_go_with_the_operators_lists(officer):
    answered(
        requested(sample()), officer, Outcome.AGREED_WITH_CONDITIONS, text="Less.", max_erp_dbw=20
    )
    assert on_file().flags == [Flag.ABOVE_AGREED_ERP]
    upload(sample(erp_dbw=20, site_name="Renamed"))
    assert (on_file().standing, on_file().flags) == ("coordinated_with_conditions", [])
    upload(sample(erp_dbw=20, pci=200))
    assert on_file().flags == [Flag.CODE_NOT_ALLOWED]
    upload(sample(erp_dbw=20, frequency_mhz=2125))
    assert on_file().flags == [Flag.BLOCK_MOVED]


def test_a_cell_that_leaves_the_band_is_still_the_same_cell(office):
    register(sample(frequency_mhz=1850))
    register(sample())
    register(sample(frequency_mhz=1850))
    assert (on_file().standing, on_file().entries.count()) == ("not_covered", 3)


def test_the_sweep_finds_a_comparison_whose_job_was_lost(officer, run_jobs):
    answered(requested(sample()), officer)
    register(sample(antenna_height_m=40))
    connection.run_on_commit.clear()
    assert sweep() == []
    assert on_file().flags == [Flag.NOT_COMPARED]
    run_jobs()
    assert on_file().flags == [Flag.FIELD_RAISED]


def test_a_notice_suppresses_by_id_by_shortened_id_or_by_place(office):
    long_id = "Ķekava-" * 5
    register(sample(), sample("L002-1", cell_id=long_id), sample("L003-1"), sample("L004-1"))
    place = sample("L003-1")
    for target in (
        Target("L001-1"),
        Target(references_of(long_id, "")[0]),
        Target("", "", place.frequency_mhz, place.latitude, place.longitude),
    ):
        assert suppress("EST", target, by=None) == []
        assert [each.standing for each in suppress("LVA", target, by=None)] == ["suppressed"]
    assert [each.cell_id for each in finding.current_cells()] == ["L004-1"]


def test_blocks_that_only_touch_do_not_overlap(office):
    register(sample(), sample("L001-2", frequency_mhz=2125), sample("E001-1", frequency_mhz=2115))
    assert [each.cell_id for each in finding.current_cells("LVA", Band(2110, 2120))] == ["L001-1"]


def test_judging_again_stores_only_results_that_differ(office, run_jobs):
    [first] = register(sample())
    judging.judge_all_again("Nothing changed")
    run_jobs()
    assert on_file().evidence == first.evidence
    office.receiver_environment = "urban"
    office.save()
    judging.judge_all_again("New surroundings")
    run_jobs()
    assert on_file().entries.last().source == "New surroundings"
    assert on_file().margin_db != first.margin_db


def test_cells_that_need_a_person_are_grouped_by_operator(office):
    register(sample(), sample("L001-2"), sample("L005-1"), sample("E001-1", erp_dbw=50, pci=200))
    assert [each.title for each in items(office.today())] == [
        f"1 cell of {sample('L005-1').operator} is flagged",
        "2 cells of Alfa Mobilais need coordination",
    ]

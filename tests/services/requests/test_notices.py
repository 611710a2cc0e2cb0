"""MODIFY, SUPPRESS and WITHDRAW do the same in the browser, the API and the command."""

import re
from dataclasses import replace
from datetime import date
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from coordination.formats.notices import Action, Notice, Target
from coordination.models.outbox import OutgoingMail
from coordination.models.register import RegisteredCell
from coordination.models.requests import Letter, Request
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import verification
from coordination.services.attention.register import items
from coordination.services.register import doubles
from coordination.services.requests import due, suppressing, timing
from tests.browsing import Visit
from tests.cells import sample
from tests.letters import arrive, letter, sheet, t12
from tests.requests import draft, fresh, outcomes, reply, under_way
from tests.services.register.support import on_file, upload
from tests.web.api.support import Program

VALGA, MOISAKULA = sample("E001-2"), sample("E002-2")
STRONGER = replace(VALGA, erp_dbw=VALGA.erp_dbw + 2)
RIVAL = replace(VALGA, operator="Epsilon Side", frequency_mhz=2160)
DAY = "2027-03-10"
PENDING, WITHDRAWN = ("pending", None), ("withdrawn", DAY)


@pytest.fixture(autouse=True)
def _five_days_after_the_notice(travel, office):
    travel("2027-03-15")


def foreign(action, cell, target=None):
    """As another program writes it: no word of the operator."""
    name, content = t12(Notice(cell, action, target or Target.of(cell)))
    return name, re.sub(rb"t_remarks=(target_)?operator:[^\r]*\r\n", b"", content)


@pytest.fixture
def in_browser(client_of, officer):
    def preview(file, day=DAY):
        page = Visit(client_of(officer), reverse("incoming-upload"))
        return page.submit(file=SimpleUploadedFile(*file), arrived_on=day)

    return preview


@pytest.fixture
def by_command(tmp_path):
    def run(file, day=DAY):
        path, said = tmp_path / file[0], StringIO()
        path.write_bytes(file[1])
        call_command("open_request", str(path), f"--received={day}", stdout=said, stderr=said)
        return said.getvalue()

    return run


@pytest.fixture(params=["browser", "API", "command"])
def take(request, in_browser, by_command, officer):
    """Records a file as received on DAY, and returns all that the user is told."""

    def browser(file, day=DAY):
        page = in_browser(file, day)
        return page.text + confirmed(page).text

    def api(file, day=DAY):
        form = {"file": SimpleUploadedFile(*file), "received_on": day}
        return Program(officer).client.post("/api/v1/requests/under-way", form).text

    def command(file, day=DAY):
        try:
            return by_command(file, day)
        except CommandError as refusal:
            return str(refusal)

    return {"browser": browser, "API": api, "command": command}[request.param]


def confirmed(page, **changes):
    page.submit(**changes)
    return page.submit() if "confirmed" in page.values else page


def agreed(approver, *cells):
    request = under_way(*cells)
    reply(request, "2027-03-01", *[Outcome.AGREED] * len(cells), by=approver)
    return request


@pytest.mark.parametrize("cell_id", [VALGA.cell_id, "VALGA-N"])
def test_a_modify_without_an_operator_or_with_a_new_id_is_the_same_cell(cell_id, take, approver):
    first = agreed(approver, VALGA)

    take(foreign(Action.MODIFY, replace(STRONGER, cell_id=cell_id), Target.of(VALGA)))

    change, cell = Request.objects.latest("pk"), RegisteredCell.objects.get()
    assert change.follows.get() == first
    assert (cell.cell, cell.pending.reference) == (VALGA, change.reference)

    reply(change, "2027-03-12", Outcome.AGREED, by=approver)

    cell = RegisteredCell.objects.get()
    assert (cell.cell_id, cell.operator) == (cell_id, VALGA.operator)
    assert (cell.erp_dbw, cell.standing) == (STRONGER.erp_dbw, "coordinated")


def test_a_modify_by_place_finds_its_sector_by_its_azimuth(take, approver):
    agreed(approver, sample("E001-1"), VALGA)
    place = Target("", "", VALGA.frequency_mhz, VALGA.latitude, VALGA.longitude)

    take(foreign(Action.MODIFY, replace(STRONGER, cell_id="27-0042"), place))

    assert RegisteredCell.objects.get(pending__isnull=False).cell_id == VALGA.cell_id
    assert RegisteredCell.objects.count() == 2


@pytest.mark.parametrize("action", [Action.MODIFY, Action.SUPPRESS, Action.WITHDRAW])
def test_the_old_form_leaves_the_clock_from_the_notices_date(action, take, travel):
    first = under_way(VALGA, MOISAKULA)

    take(foreign(action, STRONGER))

    travel("2027-04-27")
    due.apply_deadlines()
    assert outcomes(first) == [WITHDRAWN, ("tacit", "2027-04-27")]
    standing = {"MODIFY": "pending", "SUPPRESS": "suppressed", "WITHDRAW": "withdrawn"}[action]
    assert on_file(VALGA.cell_id).standing == standing
    assert list(verification.findings()) == []


def test_a_notice_after_the_final_day_leaves_the_tacit_outcome_though_no_sweep_has_run(take):
    first = under_way(VALGA, received="2026-12-01")

    take(foreign(Action.MODIFY, STRONGER))

    due.apply_deadlines()
    assert outcomes(first) == [("tacit", "2027-02-05")]
    assert (on_file(VALGA.cell_id).cell, Request.objects.count()) == (VALGA, 2)


def test_a_withdraw_of_an_agreed_cell_ends_the_agreement_and_keeps_the_outcome(take, approver):
    request = agreed(approver, VALGA)

    told = take(foreign(Action.WITHDRAW, VALGA))

    cell = RegisteredCell.objects.get()
    assert "agreement" in told
    assert (cell.standing, cell.coordinations.get().state) == ("withdrawn", "ended")
    assert outcomes(request) == [("agreed", "2027-03-01")]
    assert request.events.filter(kind="request.agreement_ended", effective_on=DAY).exists()


def test_a_second_copy_of_a_withdraw_does_not_end_the_earlier_agreement(take, approver):
    agreed(approver, VALGA)
    change = under_way(STRONGER, received="2027-03-05")
    take(foreign(Action.WITHDRAW, STRONGER))

    told = take(foreign(Action.WITHDRAW, STRONGER), "2027-03-11")

    assert "already refused or withdrawn" in told
    assert outcomes(change) == [WITHDRAWN]
    assert (on_file(VALGA.cell_id).cell, on_file(VALGA.cell_id).standing) == (VALGA, "coordinated")


def test_an_answered_request_is_not_recorded_again(take, approver):
    take(sheet(VALGA))
    request = Request.objects.get()
    reply(request, "2027-03-12", Ruling(Outcome.REFUSED, text="Too strong."), by=approver)

    assert f"already recorded, as {request}" in take(sheet(VALGA))
    assert (Request.objects.count(), on_file(VALGA.cell_id).standing) == (1, "refused")


def test_an_answered_message_links_to_its_request_whatever_day_is_typed(
    client_of, officer, approver
):
    address = reverse("incoming-open", args=[arrive(letter(files=[sheet(VALGA)])).pk])
    confirmed(Visit(client_of(officer), address))
    request = Request.objects.get()
    reply(request, "2027-03-15", Ruling(Outcome.REFUSED, text="Too strong."), by=approver)

    page = Visit(client_of(officer), address)
    assert "Already recorded" in page.text
    page.submit(received_on="2027-03-14", reference="TTJA/2")

    assert Request.objects.count() == 1
    assert page.follow(request.reference).address == request.get_absolute_url()


def test_the_neighbour_may_ask_for_a_refused_cell_again(take, approver):
    reply(under_way(VALGA), "2027-03-01", Ruling(Outcome.REFUSED, text="Not yet."), by=approver)

    take(sheet(VALGA))

    assert on_file(VALGA.cell_id).standing == "pending"


def test_an_id_that_two_operators_use_is_asked_about_once(in_browser):
    first = under_way(VALGA, RIVAL)
    page = in_browser(foreign(Action.WITHDRAW, VALGA))
    assert "Which cell does the WITHDRAW of E001-2 mean?" in page.submit().text
    assert outcomes(first) == [PENDING, PENDING]

    confirmed(page, which_0=RegisteredCell.objects.get(operator=RIVAL.operator).pk)

    assert outcomes(first) == [PENDING, WITHDRAWN]
    under_way(RIVAL, received=DAY)
    assert "Which cell" not in in_browser(foreign(Action.SUPPRESS, VALGA)).text


def test_a_command_cannot_ask_so_it_refuses_to_end_either_of_two_cells(by_command):
    first = under_way(VALGA, RIVAL)

    with pytest.raises(CommandError, match=r"may mean any of these: .*Epsilon Side"):
        by_command(foreign(Action.SUPPRESS, VALGA))

    assert outcomes(first) == [PENDING, PENDING]


def test_an_uncertain_modify_starts_its_clock_and_leaves_the_question_to_staff(by_command):
    under_way(VALGA, RIVAL)

    told = by_command(foreign(Action.MODIFY, replace(VALGA, frequency_mhz=2135)))

    assert "may mean any of these" in told
    assert (Request.objects.count(), doubles.open_cell_pairs().count()) == (2, 2)


def test_a_home_cell_that_is_suppressed_leaves_its_draft_and_its_running_request(approver):
    running, drafted = under_way("L001-1"), draft("L001-2")

    for cell_id in ("L001-1", "L001-2"):
        suppressing.suppress(on_file(cell_id), "Dismantled.", by=approver)

    assert fresh(running).status == fresh(drafted).status == "withdrawn"
    assert OutgoingMail.objects.get(purpose=Letter.WITHDRAWAL).case_id == running.pk


def test_a_lists_suppress_row_withdraws_the_cell_or_says_who_must(travel, office):
    theirs, ours = under_way(VALGA), under_way("L001-1")

    cell_list = upload(*(Notice(c, Action.SUPPRESS, Target.of(c)) for c in (VALGA, sample())))

    assert (outcomes(theirs), outcomes(ours)) == ([("withdrawn", "2027-03-15")], [PENDING])
    assert f"still pending in {ours}" in cell_list.warnings[-1].cause
    assert f"{ours} still holds a suppressed cell" in [each.title for each in items(office.today())]


@pytest.mark.parametrize(
    ("typed", "corrected", "outcome"),
    [
        ("2027-04-28", "2027-04-20", ("withdrawn", "2027-04-20")),
        ("2027-03-28", "2027-04-28", ("tacit", "2027-04-27")),
    ],
)
def test_the_old_form_follows_a_correction_of_the_day_of_its_change(
    typed, corrected, outcome, by_command, officer, travel
):
    first = under_way(VALGA)
    travel("2027-04-28")
    due.apply_deadlines()
    by_command(foreign(Action.MODIFY, STRONGER), typed)

    timing.set_receipt(Request.objects.latest("pk"), date.fromisoformat(corrected), "", by=officer)

    assert outcomes(first) == [outcome]
    assert list(verification.findings()) == []


def test_a_request_recorded_after_its_own_change_leaves_the_clock(by_command):
    by_command(foreign(Action.MODIFY, STRONGER))

    by_command(foreign(Action.ADD, VALGA), "2027-03-01")

    assert outcomes(Request.objects.latest("pk")) == [WITHDRAWN]
    assert on_file(VALGA.cell_id).erp_dbw == STRONGER.erp_dbw


def test_a_file_is_known_again_after_its_day_was_corrected(by_command, approver):
    by_command(sheet(VALGA))
    request = Request.objects.get()
    reply(request, DAY, Ruling(Outcome.REFUSED, text="Too strong."), by=approver)
    timing.set_receipt(fresh(request), date(2027, 3, 9), "The stamp says so.", by=approver)

    with pytest.raises(CommandError, match="already recorded"):
        by_command(sheet(VALGA))


def test_the_later_agreement_stands_in_whichever_order_the_two_were_entered(approver):
    for cell, day in ((STRONGER, "2027-03-01"), (VALGA, "2026-10-01")):
        reply(under_way(cell, received=day), day, Outcome.AGREED, by=approver)

    assert on_file(VALGA.cell_id).erp_dbw == STRONGER.erp_dbw

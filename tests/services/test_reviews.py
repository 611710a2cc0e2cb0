"""Writing to an operator about its cells, as an officer does it on the pages."""

import io
from datetime import date

import openpyxl
import pytest
from django.urls import reverse

from coordination.formats.cell_list import read_cells
from coordination.models.operators import Operator
from coordination.rules.changes import Flag
from coordination.rules.conditions import Conditions
from coordination.rules.outcomes import Outcome
from coordination.services.reviews import progress
from coordination.services.sweep import sweep
from tests.browsing import Visit
from tests.cells import sample
from tests.rules.test_conditions import ALL
from tests.services.register.support import answered, on_file, requested, upload

ALFA = "radio@alfa.example"


@pytest.fixture
def listed(officer, travel):
    travel("2027-03-01")
    cell_list = upload(sample(), sample("L001-2", erp_dbw=5), sample("L003-1"), sample("L002-1"))
    Operator.objects.filter(name="Alfa Mobilais").update(email=ALFA)
    return cell_list


@pytest.fixture
def write(officer, client_of, smtp_server):
    """Opens the letter from a list's results, and leaves it to be sent."""

    def check(cell_list, link="Write to the operator"):
        visit = Visit(client_of(officer), cell_list.get_absolute_url()).follow(link)
        return visit.submit(operator=Operator.objects.get(name="Alfa Mobilais").pk)

    return check


def workbook_of(mail):
    [sheet] = (each for each in mail.iter_attachments() if each.get_filename().endswith(".xlsx"))
    return sheet.get_content()


def rows_of(mail):
    header, *rows = openpyxl.load_workbook(io.BytesIO(workbook_of(mail))).active.values
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def ids(cells):
    return sorted(each.evidence.cell_id for each in cells)


def test_the_operator_gets_its_own_failing_cells_with_advice_that_works(listed, write, smtp_server):
    case = write(listed).submit()

    [mail] = smtp_server.messages_to(ALFA)
    rows = rows_of(mail)
    assert sorted(rows) == ["L001-1", "L003-1"]
    assert "L002-1" not in mail.get_body().get_content() + case.text
    assert "2027-03-15" in mail.get_body().get_content()
    assert rows["L001-1"]["advice_erp_dbw"] == 17.6
    assert set(read_cells(workbook_of(mail), "back.xlsx").cells) == {sample(), sample("L003-1")}

    advice = rows["L003-1"]
    mended = sample("L003-1", erp_dbw=advice["advice_erp_dbw"], pci=advice["advice_code"])
    later = upload(sample(), sample("L001-2", erp_dbw=45), mended)
    since = progress.since_our_letter(progress.letters_before(later), later.cells.all())
    assert {name: ids(cells) for name, cells in since.items()} == {
        "mended": ["L003-1"],
        "still_failing": ["L001-1"],
        "newly_failing": ["L001-2"],
    }


def test_a_second_click_sends_no_second_letter(listed, write, smtp_server):
    visit = write(listed)
    address, values = visit.address, visit.values
    for _click in range(2):
        visit.client.post(address, values)
    assert len(smtp_server.messages_to(ALFA)) == 1


def test_a_silent_operator_stands_on_the_home_page_and_is_reminded_once(
    listed, write, smtp_server, travel, officer, client_of
):
    write(listed).submit()
    for day, letters in (("2027-03-15", 1), ("2027-03-16", 2), ("2027-03-17", 2)):
        travel(day)
        sweep()
        assert len(smtp_server.messages_to(ALFA)) == letters
    assert "Alfa Mobilais" in Visit(client_of(officer), reverse("home")).text

    upload(sample(erp_dbw=10))
    assert progress.unanswered() == []


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"downtilt_deg": 5}, "noliekums vismaz 6°"),
        ({"azimuth_deg": 25}, "azimuts no 350° līdz 20°"),
        ({"antenna_height_m": 21}, "antenas augstums ne vairāk kā 20 m"),
        ({"pci": 57}, "tikai kodi 84–90"),
    ],
)
def test_a_later_list_that_breaks_a_condition_is_flagged_and_told_to_the_operator(
    listed, write, smtp_server, officer, change, said
):
    answered(requested(sample()), officer, Outcome.AGREED_WITH_CONDITIONS, conditions=ALL)
    kept = {"downtilt_deg": 6, "azimuth_deg": 10, "antenna_height_m": 20, "pci": 84}
    upload(sample(**kept))
    assert not on_file().flags

    write(upload(sample(**kept | change))).submit()
    assert Flag.CONDITION_BROKEN in on_file().flags
    assert said in smtp_server.messages_to(ALFA)[0].get_body().get_content()


def test_an_agreement_ends_the_day_after_its_last(listed, officer, travel):
    ending = Conditions(until=date(2027, 3, 31))
    answered(requested(sample()), officer, Outcome.AGREED_WITH_CONDITIONS, conditions=ending)
    for day, flags in (("2027-03-31", []), ("2027-04-01", [Flag.AGREEMENT_ENDED])):
        travel(day)
        assert sweep() == []
        assert list(on_file().flags) == flags


def test_only_cells_that_need_nothing_are_cleared_and_only_once(
    listed, write, smtp_server, officer
):
    request = requested(sample(), sample("L003-1"))
    write(listed, "Clear the cells").submit()
    answered(request, officer, Outcome.AGREED_WITH_CONDITIONS, max_erp_dbw=21)
    write(listed, "Clear the cells").submit()

    cleared = [rows_of(x) for x in smtp_server.messages_to(ALFA) if "-OP-" in x["Subject"]]
    assert [sorted(each) for each in cleared] == [["L001-2"], ["L001-1"]]
    assert cleared[1]["L001-1"]["Lielākā e.r.p. (dBW)"] == 21
    assert "cleared already" in write(listed, "Clear the cells").text

"""What the letters tell an operator is applied to its cell, which must then pass."""

from dataclasses import replace
from datetime import date

import pytest

from coordination.formats.cell_list import read_cells
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.rules.changes import Flag
from coordination.rules.conditions import Conditions
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.rules.standing import Standing
from coordination.services import arrangements, letters
from coordination.services.reviews import clearing, fixes, progress
from coordination.services.sweep import sweep
from tests.arrangements import IN_FDD, IN_GSM, IN_TDD, template
from tests.cells import sample
from tests.services.register.support import answered, on_file, requested, upload
from tests.services.test_reviews import ALFA, rows_of, workbook_of

ENDING = Conditions(until=date(2027, 3, 31))


@pytest.fixture(autouse=True)
def _templates_in_english(office, travel, monkeypatch):
    travel("2027-03-01")
    monkeypatch.setattr(Office, "language", property(lambda _office: "en"))
    for kind in ("fdd", "tdd", "gsm"):
        arrangements.add_version(template(kind), date(2026, 1, 1), by=None)


def alfa():
    Operator.objects.filter(name="Alfa Mobilais").update(email=ALFA)
    return Operator.objects.get(name="Alfa Mobilais")


@pytest.fixture
def letter_on(officer, smtp_server):
    """Uploads the cells, and sends the letter on fixes or else the clearance."""

    def send(*cells, clear=False):
        listed = upload(*cells)
        if clear:
            letters.send(clearing.LETTER, clearing.prepare(alfa(), by=officer), by=officer)
        else:
            review = fixes.prepare(listed, alfa(), date(2027, 5, 1), by=officer)
            letters.send(fixes.LETTER, review, by=officer)
        sweep()
        return [x for x in smtp_server.messages_to(ALFA) if "-OP-" in x["Subject"]][-1]

    return send


def passes(cell):
    return not progress.failing(upload(cell).cells.all()).exists()


@pytest.mark.parametrize("band", [IN_FDD, IN_TDD | {"synchronised": True}], ids=["fdd", "tdd"])
def test_a_ceiling_that_rests_on_a_preferential_code_comes_with_one(letter_on, band):
    cell = sample(**band | {"pci": 300})
    row = rows_of(letter_on(cell))["L001-1"]

    assert "That is with a preferential code" in row["advice"]
    assert not passes(replace(cell, erp_dbw=row["advice_erp_dbw"]))
    assert passes(replace(cell, erp_dbw=row["advice_erp_dbw"], pci=row["advice_code"]))


def test_no_code_is_asked_of_a_cell_that_would_gain_nothing_by_it(letter_on):
    cell = sample(**IN_FDD | {"pci": 300, "aligned": False})
    row = rows_of(letter_on(cell))["L001-1"]

    assert row["advice_code"] is None
    assert passes(replace(cell, erp_dbw=row["advice_erp_dbw"]))


@pytest.mark.parametrize(
    ("changes", "said", "way_out"),
    [
        (IN_TDD | {"erp_dbw": 0}, "synchronise", {"synchronised": True}),
        (IN_FDD | {"erp_dbw": 0, "pci": 300}, "centre frequency off", {"aligned": False}),
        (IN_GSM | {"erp_dbw": 10}, "move into 925.1", {"frequency_mhz": 930}),
    ],
)
def test_the_letter_names_each_way_out(letter_on, changes, said, way_out):
    cell = sample(**changes)
    mail = letter_on(cell)

    assert said in mail.get_body().get_content()
    assert way_out.keys() <= rows_of(mail)["L001-1"].keys()
    assert read_cells(workbook_of(mail), "back.xlsx").cells == [cell]
    assert passes(replace(cell, **way_out))


def test_advice_on_an_agreed_cell_mends_every_breach(letter_on, officer):
    terms = Conditions(min_downtilt_deg=6, max_height_m=20, codes=((84, 90),))
    request = requested(sample())
    answered(request, officer, Outcome.AGREED_WITH_CONDITIONS, max_erp_dbw=20, conditions=terms)
    row = rows_of(letter_on(sample()))["L001-1"]

    assert "Antenna height above ground 20 m" in row["advice"]
    mended = sample(erp_dbw=row["advice_erp_dbw"], pci=row["advice_code"], antenna_height_m=20)
    assert passes(mended.tilted(row["advice_extra_downtilt_deg"]))


def test_a_cell_above_a_plain_agreement_is_told_the_agreed_power(letter_on, officer):
    answered(requested(sample()), officer)
    row = rows_of(letter_on(sample(erp_dbw=35)))["L001-1"]
    assert row["advice_erp_dbw"] == sample().erp_dbw


def test_a_cell_that_is_agreed_on_the_neighbours_code_has_nothing_to_mend(officer):
    cell = sample(**IN_FDD | {"erp_dbw": 0, "pci": 300})
    answered(requested(cell), officer)
    assert on_file().verdict == "change_code"
    assert passes(cell)


def test_an_agreed_cell_that_stops_being_synchronised_is_flagged(letter_on, officer):
    cell = sample(**IN_TDD, erp_dbw=30, synchronised=True)
    answered(requested(cell), officer)
    row = rows_of(letter_on(replace(cell, synchronised=False)))["L001-1"]

    assert (on_file().flags, on_file().needs_request) == ([Flag.DECLARATION_CHANGED], True)
    assert not clearing.to_clear(alfa())
    assert "“synchronised: yes”" in row["advice"]
    assert "only while it is synchronised" in letter_on(cell, clear=True).get_body().get_content()


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        (IN_TDD | {"erp_dbw": 0, "synchronised": True}, "only while it is synchronised"),
        (IN_FDD | {"erp_dbw": 0, "aligned": False}, "only while it is not aligned"),
        (
            IN_GSM | {"erp_dbw": 10, "frequency_mhz": 930},
            "only while it is in a preferential block",
        ),
        (IN_TDD | {"erp_dbw": -50, "synchronised": True}, None),
    ],
)
def test_a_clearance_states_what_the_cell_is_free_by(letter_on, changes, limit):
    row = rows_of(letter_on(sample(**changes), clear=True))["L001-1"]
    assert (row["Further limits"] or None) == limit


def test_after_its_agreement_ends_a_cell_is_advised_and_cleared_as_any_other(
    letter_on, officer, travel
):
    answered(requested(sample()), officer, Outcome.AGREED_WITH_CONDITIONS, conditions=ENDING)
    travel("2027-04-02")
    sweep()
    row = rows_of(letter_on(sample()))["L001-1"]

    assert passes(sample(erp_dbw=row["advice_erp_dbw"]))
    assert (on_file().stands, on_file().flags) == (Standing.FREE, [])
    assert on_file().pk in clearing.to_clear(alfa())

    upload(sample())
    assert (on_file().flags, on_file().needs_request) == ([Flag.AGREEMENT_ENDED], True)


def test_a_cell_that_leaves_its_agreement_and_needs_none_is_cleared_by_its_verdict(
    letter_on, officer
):
    answered(requested(sample()), officer)
    moved = sample(frequency_mhz=2125, erp_dbw=-20)

    assert passes(moved)
    row = rows_of(letter_on(moved, clear=True))["L001-1"]
    assert (row["Standing"], row["Highest e.r.p. (dBW)"]) == ("Free toward Estonia", -20)


def test_the_same_list_again_is_no_answer_but_the_workbook_sent_back_is(letter_on):
    cells = sample(), sample("L001-2", erp_dbw=5)
    mail = letter_on(*cells)
    upload(*cells)
    upload(sample(), sample("L001-2", erp_dbw=4))
    assert progress.unanswered()

    upload(*read_cells(workbook_of(mail), "back.xlsx").cells)
    assert not progress.unanswered()


def test_the_same_file_again_is_no_answer_even_if_every_cell_in_it_fails(letter_on):
    letter_on(sample())
    upload(sample())
    assert progress.unanswered()


def test_a_clearance_is_no_longer_true_once_the_agreement_is_corrected(
    letter_on, officer, approver
):
    request = answered(requested(sample()), officer)
    letter_on(sample(), clear=True)
    mail = OutgoingMail.objects.get(purpose=clearing.LETTER)
    clearing.check_still_true(mail)

    answered(request, officer, Outcome.REFUSED, correction="Misread", text="No.")
    OutgoingMail.objects.filter(pk=mail.pk).update(state="held")
    with pytest.raises(Refusal, match="L001-1 no longer stands"):
        letters.release(mail, by=approver)

from datetime import date

import pytest

from coordination.models.rights import RightOfUse
from coordination.rules.bands import Band
from coordination.rules.faults import Refusal
from coordination.services.operators import directory, operator_for, rights, rights_warnings
from tests.cells import sample
from tests.queries import queries_of
from tests.services.operators.support import BAND, right_of

pytestmark = pytest.mark.usefixtures("office")

JUNE = date(2027, 6, 1)


def test_an_operator_is_found_however_its_name_is_spelt():
    gamma = operator_for("LVA", " Gamma  Tīkli", by=None)
    assert operator_for("LVA", "GAMMA TIKLI", by=None) == gamma
    assert operator_for("EST", "Gamma Tīkli", by=None) != gamma
    assert gamma.name == "Gamma Tīkli"


def test_the_receive_half_follows_from_the_arrangement():
    assert right_of().receive == Band(1920, 1940)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"band": Band(1920, 1940)}, "Give its transmit side, 2110–2130 MHz"),
        ({"band": Band(2130, 2110)}, "from the lower frequency to the higher"),
        ({"band": Band(2110, 2110)}, "from the lower frequency to the higher"),
        ({"receive": Band(1925, 1945)}, "paired with 1920–1940 MHz"),
        ({"band": Band(791, 801)}, "give the receive side too"),
        ({"band": Band(791, 801), "receive": Band(832, 837)}, "equally wide"),
        ({"last_day": date(2019, 1, 1)}, "before the first"),
        ({"first_day": date(27, 1, 1)}, "Check the year"),
    ],
)
def test_an_impossible_right_is_refused(terms, message):
    with pytest.raises(Refusal, match=message):
        right_of(**terms)
    assert not RightOfUse.objects.exists()


@pytest.mark.parametrize(
    "second",
    [
        {"band": Band(2129.9, 2140)},
        {"first_day": JUNE},
        {"band": Band(2500, 2510), "receive": Band(1930, 1940)},
    ],
)
def test_two_exclusive_rights_cannot_overlap_in_frequency_and_time(second):
    right_of(last_day=JUNE)
    with pytest.raises(Refusal, match="Alfa Mobilais, 2110–2130 MHz"):
        right_of("Beta Sakari", **second)


@pytest.mark.parametrize(
    "second",
    [
        {"band": Band(2130, 2140)},
        {"first_day": date(2027, 6, 2)},
        {"country": "EST"},
        {"exclusive": False},
    ],
)
def test_rights_may_adjoin_follow_on_be_shared_or_lie_abroad(second):
    right_of(last_day=JUNE)
    right_of("Beta Sakari", **second)
    assert RightOfUse.objects.count() == 2


def test_a_revoked_block_is_free_from_that_day_and_then_cannot_be_reinstated(officer):
    right = right_of()
    rights.revoke(right, JUNE, "Fees unpaid", by=officer)
    right_of("Beta Sakari", first_day=JUNE)
    assert right.held_until == date(2027, 5, 31)
    with pytest.raises(Refusal, match="cannot overlap"):
        rights.reinstate(right, "Overturned", by=officer)


def test_a_partial_transfer_leaves_the_rest_with_its_holder_and_can_be_undone(officer):
    right, beta = right_of(), operator_for("LVA", "Beta Sakari", by=None)
    rights.transfer(right, beta, JUNE, "Sold", Band(2115, 2120), by=officer)
    assert [(str(each), each.first_day) for each in right.successors.all()] == [
        ("Alfa Mobilais, 2110–2115 MHz / 1920–1925 MHz", JUNE),
        ("Beta Sakari, 2115–2120 MHz / 1925–1930 MHz", JUNE),
        ("Alfa Mobilais, 2120–2130 MHz / 1930–1940 MHz", JUNE),
    ]
    rights.reinstate(right, "Entered by mistake", by=officer)
    assert RightOfUse.objects.get().held_until is None


def test_a_refused_transfer_changes_nothing(officer):
    right, beta = right_of(), operator_for("LVA", "Beta Sakari", by=None)
    with pytest.raises(Refusal, match="must lie within"):
        rights.transfer(right, beta, JUNE, "Sold", Band(2125, 2135), by=officer)
    assert RightOfUse.objects.get().ending == ""


def test_a_correction_keeps_both_versions_its_reason_and_its_author(officer):
    right = right_of(last_day=JUNE)
    terms = rights.Grant(transmit=BAND, first_day=right.first_day, last_day=date(2037, 6, 1))
    rights.correct(right, terms, "Mistyped year", by=officer)
    event = directory.history_of(right.operator).first()
    assert event.author == officer
    assert all(each in event.text for each in ("2037-06-01", "2027-06-01", "Mistyped year"))


def test_a_home_cell_outside_its_operators_rights_gets_a_warning():
    right_of(band=Band(2110, 2115), last_day=JUNE)
    right_of(band=Band(2115, 2120), last_day=JUNE, exclusive=False)
    cells = [
        sample(operator="ALFA mobilais", in_service=None),
        sample(frequency_mhz=2117.5, in_service=None),
        sample(in_service=date(2027, 6, 2)),
        sample("L004-1"),
        sample("E001-1"),
    ]
    warnings = rights_warnings(cells)
    assert queries_of(rights_warnings, cells * 400) == queries_of(rights_warnings, cells[:1])
    assert warnings[:5] == [
        "",
        "2112.5–2122.5 MHz lies outside the rights of Alfa Mobilais on 2027-03-01: 2110–2120 MHz.",
        "Alfa Mobilais holds no right of use on 2027-06-02.",
        "No right of use is on file for Beta Sakari.",
        "",
    ]


def test_an_office_that_keeps_no_rights_is_not_warned_of_every_cell():
    assert rights_warnings([sample()]) == [""]

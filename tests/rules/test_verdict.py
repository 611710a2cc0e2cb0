from math import inf, nextafter

import pytest

from coordination.data import bundled_arrangement
from coordination.rules.cells import CellData
from coordination.rules.verdict import AgreedLevels, Verdict, judge, limits_for

TERMS = bundled_arrangement()
LATVIAN_PCI, ESTONIAN_PCI = 0, 168


def judged(border, inner=0, agreed=(), **declared):
    usual = {"country": "LVA", "technology": "LTE", "bandwidth_mhz": 5, "pci": LATVIAN_PCI}
    return judge(CellData(**usual | declared), TERMS, border, inner, agreed)


def just_over(level):
    return nextafter(level, inf)


@pytest.mark.parametrize(
    ("border", "inner", "verdict", "clause"),
    [
        (37, 37, Verdict.FREE, "§2.2"),
        (just_over(37), 37, Verdict.PREFERENTIAL_ONLY, "§2.1"),
        (65, 37, Verdict.PREFERENTIAL_ONLY, "§2.1"),
        (just_over(65), 37, Verdict.COORDINATE, "§3.1"),
        (30, just_over(37), Verdict.COORDINATE, "§3.1"),
    ],
)
def test_a_field_equal_to_a_limit_does_not_exceed_it(border, inner, verdict, clause):
    judgement = judged(border, inner)
    assert (judgement.verdict, judgement.clause) == (verdict, clause)


@pytest.mark.parametrize(
    ("bandwidth", "correction"),
    [(1.4, -5.528), (3, -2.218), (5, 0), (10, 3.010), (15, 4.771), (20, 6.021)],
)
def test_all_three_limits_move_with_the_bandwidth(bandwidth, correction):
    limits = limits_for(TERMS, bandwidth)
    expected = pytest.approx([65 + correction, 37 + correction, 37 + correction], abs=0.001)
    assert [limits.border, limits.inner, limits.all_codes] == expected
    assert judged(limits.border, limits.inner, bandwidth_mhz=bandwidth).margin_db == 0
    assert judged(just_over(limits.border), bandwidth_mhz=bandwidth).verdict is Verdict.COORDINATE


@pytest.mark.parametrize("country", ["LVA", "EST"])
@pytest.mark.parametrize(
    ("owner", "code_groups", "pcis"),
    [
        ("LVA", (0, 10), (0, 83)),
        ("LVA", (11, 20), (84, 167)),
        ("EST", (21, 31), (168, 251)),
        ("EST", (32, 42), (252, 335)),
        ("LVA", (43, 52), (336, 419)),
        ("EST", (53, 63), (420, 503)),
    ],
)
def test_the_first_and_last_code_of_a_set_are_its_owners(country, owner, code_groups, pcis):
    expected = Verdict.PREFERENTIAL_ONLY if country == owner else Verdict.CHANGE_CODE
    for group, pci in zip(code_groups, pcis, strict=True):
        assert judged(50, country=country, pci=pci).verdict is expected
        assert judged(50, country=country, technology="UMTS", code_group=group).verdict is expected


def test_a_cell_that_declares_no_code_must_choose_one():
    assert judged(50, pci=None).verdict is Verdict.CHANGE_CODE


def test_coordination_does_not_lift_the_code_rule():
    judgement = judged(70, pci=ESTONIAN_PCI)
    assert (judgement.verdict, judgement.code_allowed) == (Verdict.COORDINATE, False)


def test_nr_has_figures_but_never_reads_as_free():
    judgement = judged(10, technology="NR")
    assert (judgement.verdict, judgement.margin_db) == (Verdict.NOT_COVERED, 37)


@pytest.mark.parametrize(
    ("border", "inner", "pci", "verdict"),
    [
        (75, 45, LATVIAN_PCI, Verdict.OPERATOR_ARRANGEMENT),
        (just_over(75), 45, LATVIAN_PCI, Verdict.COORDINATE),
        (75, just_over(45), LATVIAN_PCI, Verdict.COORDINATE),
        (75, 45, ESTONIAN_PCI, Verdict.COORDINATE),
        (60, 30, LATVIAN_PCI, Verdict.PREFERENTIAL_ONLY),
    ],
)
def test_an_operator_arrangement_serves_only_within_its_own_levels(border, inner, pci, verdict):
    assert judged(border, inner, [AgreedLevels("OA-1", 75, 45)], pci=pci).verdict is verdict

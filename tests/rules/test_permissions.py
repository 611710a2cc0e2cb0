from itertools import product
from math import inf, nextafter

import pytest

from coordination.data import bundled_arrangement
from coordination.formats.arrangement_file import arrangement_from
from coordination.rules.amendments import changes_between
from coordination.rules.cells import CellData
from coordination.rules.explanation import why
from coordination.rules.verdict import AgreedLevels, Verdict, judge
from tests.arrangements import IN_FDD, IN_GSM, IN_TDD, rule, template

FDD, TDD, GSM = map(template, ("fdd", "tdd", "gsm"))
THEIR_PCI = 300


def judged(terms, declared, border, inner=0, agreed=(), further=(), **changes):
    cell = CellData(country="LVA", **declared | changes)
    return judge(cell, terms, border, inner, agreed, further)


@pytest.mark.parametrize(
    ("border", "inner", "changes", "verdict", "limits"),
    [
        (41, 50, {"pci": THEIR_PCI}, "free", (41, None)),
        (nextafter(41, inf), 41, {}, "preferential_only", (59, 41)),
        (59, 41, {"pci": THEIR_PCI}, "change_code", (59, 41)),
        (59, 41, {"pci": None}, "change_code", (59, 41)),
        (59, 41, {"pci": THEIR_PCI, "aligned": False}, "free", (59, 41)),
        (59, 41, {"pci": THEIR_PCI, "aligned": True}, "change_code", (59, 41)),
        (60, 41, {}, "coordinate", (59, 41)),
        (42, 50, {}, "coordinate", (41, None)),
    ],
)
def test_the_first_verdict_that_fits_decides(border, inner, changes, verdict, limits):
    found = judged(FDD, IN_FDD, border, inner, **changes)
    assert (found.verdict, (found.limits.border, found.limits.inner)) == (verdict, limits)
    assert found.code_allowed


def test_the_2019_levels_written_as_rules_give_the_same_verdicts():
    levels = bundled_arrangement()
    rules = arrangement_from(
        levels.model_dump(exclude={"levels"})
        | {"rules": [rule({0: 65, 6: 37}, code="preferential"), rule({0: 37, 6: 37})]}
        | {"other_codes": {"forbidden_above_dbuv_m": 37}}
    )
    fields, agreed = (30, 37, 38, 65, 66, 80), [AgreedLevels("OA-1", 75, 45)]
    for border, inner, pci, width in product(fields, fields, (0, 168, None), (1.4, 5, 20)):
        one, other = (
            judged(terms, IN_FDD, border, inner, agreed, pci=pci, bandwidth_mhz=width)
            for terms in (levels, rules)
        )
        assert (one.verdict, one.code_allowed) == (other.verdict, other.code_allowed)


def test_the_reason_names_the_declaration_that_would_free_the_cell():
    found = judged(TDD, IN_TDD, 29.2, 10)
    assert why(found, TDD, 29.2, 10) == (
        "The field exceeds the limit at the border by 4.20 dB, so the cell must be coordinated "
        "(§3.1). It would need no coordination if it were "
        "synchronised (§2.1). If it is, declare “synchronised: yes”."
    )
    assert judged(TDD, IN_TDD, 29.2, 10, synchronised=True).verdict is Verdict.FREE
    assert judged(TDD, IN_TDD, 71, 10).ways_out == ()


def test_what_is_not_declared_meets_neither_value():
    rules = [rule({0: 60}, synchronised=True), rule({0: 30}, synchronised=False)]
    terms = template("tdd", rules=rules)
    found = judged(terms, IN_TDD, 10, None)
    assert (found.verdict, found.has_open_rule) == (Verdict.COORDINATE, False)
    for words in ("conditions of no rule", "“synchronised: yes”", "“synchronised: no”"):
        assert words in why(found, terms, 10, None)


@pytest.mark.parametrize(
    ("mhz", "verdict"), [(937.4, "free"), (937.5, "coordinate"), (937.6, "coordinate")]
)
def test_a_preferential_block_holds_the_whole_block_of_the_cell(mhz, verdict):
    found = judged(GSM, IN_GSM, 70, 29.03, frequency_mhz=mhz)
    assert (found.verdict, found.limits.correction_db) == (verdict, pytest.approx(9.031, abs=0.001))


def test_a_cell_that_has_no_codes_is_never_told_to_change_one():
    terms = template("fdd", technologies=["UMTS", "LTE", "NR", "GSM"])
    assert judged(terms, IN_GSM, 40, 0).verdict is Verdict.COORDINATE


def test_a_rule_for_one_technology_frees_no_other():
    terms = template("fdd", rules=[rule({0: 60}, technologies=["NR"]), rule({0: 30})])
    assert judged(terms, IN_FDD, 50, None, technology="NR").verdict is Verdict.FREE
    found = judged(terms, IN_FDD, 50, None)
    assert (found.verdict, found.margin_db, found.ways_out) == (Verdict.COORDINATE, -20, ())


def test_the_ban_on_other_codes_is_a_term_of_its_own():
    terms = template("fdd", other_codes={"forbidden_above_dbuv_m": 45})
    allowed = [judged(terms, IN_FDD, db, pci=THEIR_PCI).code_allowed for db in (45, 46, 70)]
    assert allowed == [True, False, False]


@pytest.mark.parametrize(
    ("agreed", "at_50_km", "verdict"),
    [
        ((70, 50), 10, "operator_arrangement"),
        ((70, 50), 11, "coordinate"),
        ((70, None), 10, "coordinate"),
    ],
)
def test_operators_levels_lift_only_the_lines_that_they_name(agreed, at_50_km, verdict):
    terms = template("fdd", rules=[rule({0: 59, 6: 41, 50: 10})])
    found = judged(terms, IN_FDD, 65, 45, [AgreedLevels("OA-1", *agreed)], [at_50_km])
    assert found.verdict == verdict


def test_a_revision_lists_the_rule_that_changed():
    before = template("gsm", rules=[rule({50: 20}, block="preferential")])
    after = template("gsm", rules=[rule({40: 20}, block="preferential")])
    [change] = changes_between(before, after)
    assert (change.term, change.after) == (
        "Rule 1",
        "20 dB(µV/m) on the 40 km line, per 5 MHz, for a cell that is in a preferential block",
    )

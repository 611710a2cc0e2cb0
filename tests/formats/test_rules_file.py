import pytest

from coordination.data import bundled_arrangement
from coordination.formats.arrangement_file import read_arrangement, write_arrangement
from coordination.rules.arrangement import Arrangement
from coordination.rules.digests import digest_of_terms
from coordination.rules.faults import BadInput
from tests.arrangements import rule, template

LEVELS = bundled_arrangement().model_dump()["levels"]


def block(country, low, high):
    return {"country": country, "low_mhz": low, "high_mhz": high}


@pytest.mark.parametrize("kind", ["fdd", "tdd", "gsm"])
def test_a_template_says_that_it_is_invented_and_survives_writing_and_storing(kind):
    terms = template(kind)
    assert terms.title.startswith("Invented")
    assert read_arrangement(write_arrangement(terms), "again.toml") == terms
    stored = terms.model_dump(mode="json")
    assert Arrangement.model_validate(stored) == terms
    assert digest_of_terms(dict(sorted(stored.items()))) == digest_of_terms(stored)


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"rules": []}, "", "either [levels] or"),
        ({"levels": LEVELS}, "", "either [levels] or"),
        ({"rules": [rule({})]}, "rules[1].limits", "may not be empty"),
        ({"rules": [rule({-1: 20})]}, "rules[1].limits[1].km", "at least 0"),
        ({"rules": [rule({0: True})]}, "rules[1].limits[1].dbuv_m", "a number"),
        ({"rules": [{"limits": [{"km": 6, "dbuv_m": 1}] * 2}]}, "rules[1].limits", "one limit"),
        ({"rules": [rule(dict.fromkeys(range(9), 20))]}, "", "at most 8 lines"),
        ({"rules": [rule({0: 20}, synchronized=True)]}, "rules[1].when.synchronized", "Was sy"),
        ({"rules": [rule({0: 20}, block="own")]}, "rules[1].when.block", "'preferential'"),
        ({"rules": [rule({0: 20}, code="preferential")]}, "", "no code_sets"),
        ({"rules": [rule({0: 20}, technologies=["NR"])]}, "", "is for NR, not listed"),
        ({"preferential_blocks": []}, "", "asks for preferential_blocks"),
        ({"preferential_blocks": [block("LTU", 930, 935)]}, "", "not a party"),
        ({"preferential_blocks": [block("LVA", 885, 890)]}, "", "lies outside 925–960"),
        ({"preferential_blocks": [block("LVA", 930, 936), block("EST", 935, 940)]}, "", "overlap"),
        ({"receive_band_mhz": [880]}, "receive_band_mhz[2]", "two numbers in MHz"),
    ],
)
def test_terms_that_cannot_be_meant_are_refused(changes, field, cause):
    with pytest.raises(BadInput) as refused:
        template("gsm", **changes)
    [fault] = refused.value.faults
    assert fault.field == field
    assert cause in fault.cause

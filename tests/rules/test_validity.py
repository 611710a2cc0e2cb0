import random
from collections import Counter, namedtuple
from datetime import date, timedelta

import pytest

from coordination.rules.bands import Band
from coordination.rules.rights import Holding
from coordination.rules.validity import Conditions, Share, Span, Standing, warning_due

Answer = namedtuple("Answer", "country given decided_on")
COUNTRIES = ("LVA", "EST")


def day(number):
    return date(2027, 1, 1) + timedelta(days=number)


def right(low=2110, high=2120, first=0, last=None, exclusive=True):
    band = Band(low, high)
    return Holding(
        band, band.shifted(-190), exclusive, day(first), date.max if last is None else day(last)
    )


BOTH = (Answer("LVA", True, day(3)), Answer("EST", True, day(5)))


def conditions(*rights, answers=BOTH, first=0, last=None):
    shares = [Share("Alfa", Band(2110, 2120), rights), Share("Delta", Band(2110, 2120), [right()])]
    last_day = date.max if last is None else day(last)
    return Conditions(day(first), last_day, COUNTRIES, answers, shares)


def test_it_is_valid_from_the_day_of_the_later_consent():
    assert conditions(right()).span() == Span(day(5), None)


def test_silence_is_never_consent():
    assert conditions(right(), answers=BOTH[:1]).standing_on(day(5000)) is Standing.PROPOSED


def test_the_last_day_of_a_right_is_the_last_valid_day():
    terms = conditions(right(last=20))
    assert terms.standing_on(day(20)) is Standing.VALID
    assert terms.standing_on(day(21)) is Standing.LAPSED
    assert terms.explained(day(21)) == [
        "It was valid from 2027-01-06 to 2027-01-21, and lapsed on 2027-01-22.",
        "Alfa holds no exclusive right to all of 2110–2120 MHz on 2027-01-22.",
    ]


def test_a_renewal_without_a_gap_keeps_it_valid():
    assert conditions(right(last=20), right(first=21)).span().last_day is None


def test_a_right_that_returns_after_a_gap_does_not_revive_it():
    assert conditions(right(last=20), right(first=22)).standing_on(day(30)) is Standing.LAPSED


def test_adjoining_blocks_count_as_one():
    assert conditions(right(2110, 2115), right(2115, 2130, last=9)).span().last_day == day(9)


@pytest.mark.parametrize("held", [right(exclusive=False), right(2110, 2119.9)])
def test_a_shared_or_narrower_right_is_not_enough(held):
    assert conditions(held).standing_on(day(10)) is Standing.WITHOUT_RIGHTS


def test_a_withdrawn_consent_makes_it_lapse_that_day():
    answers = (*BOTH, Answer("EST", False, day(30)))
    assert conditions(right(), answers=answers).span().lapses_on == day(30)


def test_running_its_term_is_an_end_and_no_lapse():
    terms = conditions(right(), first=10, last=20)
    found = [terms.standing_on(day(each)) for each in (9, 10, 20, 21)]
    assert found == [Standing.UPCOMING, Standing.VALID, Standing.VALID, Standing.ENDED]


@pytest.mark.parametrize(
    ("days_left", "warning"), [(91, None), (90, 90), (31, 90), (30, 30), (1, 30), (0, None)]
)
def test_warnings_are_due_90_and_30_days_ahead(days_left, warning):
    assert warning_due(day(0), day(days_left)) == warning


def random_conditions(dice):
    def rights():
        found = []
        for _ in range(dice.randint(1, 5)):
            low = dice.choice([2110, 2110, 2110, 2115])
            high = dice.choice([low + 5, 2125, 2125])
            first = dice.choice([0, dice.randint(0, 30)])
            last = dice.choice([None, *(first + dice.randint(-1, 25) for _ in range(3))])
            found.append(right(low, high, first, last, exclusive=dice.random() < 0.85))
        return found

    answers = [
        Answer(country, dice.random() < 0.8, day(dice.randint(0, 20)))
        for country in COUNTRIES
        for _ in range(dice.choice([0, 1, 1, 1, 1, 2, 2, 3]))
    ]
    shares = [
        Share(name, Band(2110, dice.choice([2115, 2120])), rights())
        for name in "ABC"[: dice.randint(2, 3)]
    ]
    last_day = dice.choice([date.max, day(dice.randint(10, 50))])
    return Conditions(day(dice.randint(0, 10)), last_day, COUNTRIES, answers, shares)


def valid_days_by_walking(terms, days):
    """Shares no code with the rules: replays the answers, and ticks off each megahertz."""
    consenting, valid, all_met = {}, [], []
    for today in days:
        consenting |= {each.country: each.given for each in terms.answers if each[2] == today}
        met = terms.first_day <= today <= terms.last_day and sum(consenting.values()) == 2
        for share in terms.shares:
            missing = set(range(*share.band))
            for each in share.holdings:
                if each.exclusive and each.first_day <= today <= each.last_day:
                    missing -= set(range(*each.transmit))
            met = met and not missing
        if met:
            all_met.append(today)
            if not valid or (today - valid[-1]).days == 1:
                valid.append(today)
    return valid, all_met


def test_validity_matches_a_day_by_day_check_over_random_rights_and_consents():
    dice, days, seen = random.Random(20190424), [day(each) for each in range(-1, 60)], Counter()
    for _ in range(600):
        terms = random_conditions(dice)
        expected, all_met = valid_days_by_walking(terms, days)
        span = terms.span()
        assert [each for each in days if span and each in span] == expected, terms
        probe = dice.choice(days)
        assert (terms.standing_on(probe) is Standing.VALID) == (probe in expected)
        seen[terms.standing_on(days[-1])] += 1
        seen["not revived"] += all_met != expected
    assert all(seen[each] >= 5 for each in {*Standing, "not revived"} - {Standing.UPCOMING}), seen

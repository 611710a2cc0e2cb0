import pytest
from django.utils import translation

from coordination.radio.p1546.method import Step
from coordination.rules.phrasebook import PHRASES
from coordination.rules.phrases import worded


@pytest.mark.parametrize(
    ("stored", "latvian"),
    [
        ("The site lies outside Estonia.", "Stacija nav valstī Igaunija."),
        ("It was 2027-01-05. They said so.", "Iepriekš bija 2027-01-05. They said so."),
        (
            "Refused: L1. Too strong. (counter-proposal: e.r.p. at most 20.6 dBW; codes 0–83 only)",
            "Atteikts: L1. Too strong. (pretpriekšlikums: e.r.p. ne vairāk kā 20.6 dBW; tikai "
            "kodi 0–83)",
        ),
    ],
)
def test_stored_sentences_are_worded_for_the_reader(stored, latvian):
    assert worded(stored) == stored
    with translation.override("lv"):
        assert worded(latvian) == worded(stored) == latvian


@pytest.mark.parametrize(
    "typed", ["It was late.", "To Anna: call (100 %s); soon.\n\n  Then wait.  ", "a. " * 2000, ""]
)
def test_what_people_typed_stays_as_typed(typed):
    with translation.override("et"):
        assert worded(typed) == typed


def test_every_step_of_the_budget_is_in_the_phrasebook():
    assert {step.value for step in Step} <= set(PHRASES)

import pytest

from coordination.models.events import Event
from coordination.models.geography import OwnBorder, current_geography
from coordination.radio.geography import bundled_geography
from coordination.radio.setting import Surroundings
from coordination.rules.faults import Refusal
from coordination.services.libraries.borders import load_border, restore_bundled_border
from coordination.services.libraries.surroundings import set_surroundings
from coordination.services.recomputing import recompute
from tests.evidence import kept, moved_border
from tests.shared import EXAMPLES

pytestmark = pytest.mark.usefixtures("office")


def test_an_own_border_applies_from_then_on_and_can_be_taken_back(administrator):
    before = kept()
    load_border("EST", line=moved_border(), credit="Invented survey", by=administrator)
    assert "Invented survey" in current_geography().credits
    during = kept()
    assert during.border_dbuv_m != before.border_dbuv_m
    restore_bundled_border("EST", by=administrator)
    found = recompute(during)
    assert (found.is_repeatable, found.today.result) == (True, before.result)
    assert [each.kind for each in Event.objects.filter(author=administrator)] == [
        "border.loaded",
        "border.restored",
    ]


def test_taking_one_border_back_keeps_the_other_neighbours():
    load_border("EST", line=moved_border(), by=None)
    path = EXAMPLES / "border-LTU-LVA.geojson"
    load_border("LTU", line=(path.name, path.read_bytes()), by=None)
    restore_bundled_border("EST", by=None)
    assert current_geography().has_border("LTU", "LVA")
    assert current_geography().border("EST", "LVA") == bundled_geography().border("EST", "LVA")


@pytest.mark.parametrize(
    ("neighbour", "line"), [("EST", ("line.geojson", b"{")), ("EST", None), ("LVA", moved_border())]
)
def test_a_border_that_cannot_be_used_changes_nothing(neighbour, line):
    with pytest.raises(Refusal):
        load_border(neighbour, line=line, by=None)
    assert not OwnBorder.objects.exists()


def test_other_surroundings_lower_the_field_and_the_evidence_says_so():
    rural = kept()
    set_surroundings(Surroundings("urban", 18), by=None)
    urban = kept()
    assert urban.inner_dbuv_m < rural.inner_dbuv_m
    assert any("clutter 18 m" in each for each in urban.assessment.prediction.assumptions)
    assert recompute(rural).is_repeatable
    assert Event.objects.last().text.startswith("Receivers: urban, clutter 18 m.")


@pytest.mark.parametrize(
    "surroundings",
    [Surroundings("urban", 0), Surroundings("rural", 12), Surroundings("rural", None, 500)],
)
def test_clutter_that_is_impossible_or_would_be_ignored_is_refused(surroundings):
    with pytest.raises(Refusal):
        set_surroundings(surroundings, by=None)

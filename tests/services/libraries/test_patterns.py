import pytest

from coordination.models.events import Event
from coordination.models.patterns import PatternVersion
from coordination.models.register import RegisteredCell
from coordination.rules.faults import BadInput, Refusal
from coordination.services.assessments import current_assessor
from coordination.services.libraries.patterns import load_patterns, remove_pattern
from coordination.services.recomputing import recompute
from coordination.services.register.entries import enter
from tests.cells import sample
from tests.evidence import kept, pattern_file
from tests.formats.files import zip_of
from tests.shared import OUTSIDE, needs_outside

pytestmark = pytest.mark.usefixtures("office")


def test_a_zip_and_single_files_load_together_and_go_on_the_record(officer):
    packed = zip_of(dict([pattern_file("a"), pattern_file("b")]))
    loaded = load_patterns([("maker.zip", packed), pattern_file("c")], by=officer)
    event = Event.objects.last()
    assert loaded.added == ["a", "b", "c"]
    assert (event.author, event.text, event.files.count()) == (officer, "Added: a, b, c", 2)


def test_loading_the_same_pattern_again_changes_nothing():
    load_patterns([pattern_file()], by=None)
    events = Event.objects.count()
    assert load_patterns([pattern_file()], by=None).unchanged == ["panel"]
    assert (PatternVersion.objects.count(), Event.objects.count()) == (1, events)


@pytest.mark.parametrize("bad", [("notes.msi", b"hello"), pattern_file("PANEL", tilt_deg=8)])
def test_one_bad_or_clashing_file_refuses_them_all(bad):
    with pytest.raises(BadInput, match=bad[0]):
        load_patterns([pattern_file(), bad], by=None)
    assert not PatternVersion.objects.exists()


def test_a_name_matches_whatever_its_capitals_and_an_unknown_one_is_a_fault():
    load_patterns([pattern_file()], by=None)
    assert current_assessor().faults(sample(antenna_pattern="Panel")) == []
    [fault] = current_assessor().faults(sample(antenna_pattern="other"))
    assert fault.field == "antenna_pattern"


def test_replacing_a_pattern_judges_the_register_again_and_spares_old_evidence(run_jobs):
    load_patterns([pattern_file(tilt_deg=2)], by=None)
    evidence = kept(antenna_pattern="panel")
    enter([evidence], by=None)
    assert load_patterns([pattern_file(tilt_deg=9)], by=None).replaced == ["panel"]
    run_jobs()
    found = recompute(evidence)
    assert (found.is_repeatable, found.is_same_today) == (True, False)
    assert [each.name for each in found.inputs if each.differs] == ["Antenna pattern"]
    assert RegisteredCell.objects.get().margin_db == found.today.margin_db


def test_a_removed_pattern_still_serves_old_evidence():
    load_patterns([pattern_file()], by=None)
    evidence = kept(antenna_pattern="panel")
    remove_pattern(PatternVersion.objects.get(), by=None)
    found = recompute(evidence)
    assert (found.is_repeatable, found.today.verdict) == (True, "incomplete")


def test_a_pattern_that_the_register_names_cannot_be_removed():
    load_patterns([pattern_file()], by=None)
    enter([kept(antenna_pattern="panel")], by=None)
    with pytest.raises(Refusal, match="still name this pattern: 1"):
        remove_pattern(PatternVersion.objects.get(), by=None)


@needs_outside
def test_makers_own_files_read_back_as_they_were_loaded():
    files = [(path.name, path.read_bytes()) for path in (OUTSIDE / "antennas").iterdir()]
    assert len(load_patterns(files, by=None).added) == 4
    assert all(each.pattern.digest == each.digest for each in PatternVersion.objects.all())

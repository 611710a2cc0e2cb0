from dataclasses import replace

import pytest

from coordination.models.events import Event
from coordination.models.patterns import PatternVersion
from coordination.models.register import RegisteredCell
from coordination.rules.faults import BadInput, Refusal
from coordination.services.assessments import current_assessor
from coordination.services.libraries.patterns import _cells_awaiting, load_patterns, remove_pattern
from coordination.services.recomputing import recompute
from coordination.services.register.entries import enter
from tests.cells import sample
from tests.evidence import kept, pattern_file
from tests.formats.files import zip_of
from tests.shared import OUTSIDE, needs_outside

pytestmark = pytest.mark.usefixtures("office")

NO_BEAMWIDTHS = {"beamwidth_deg": None, "vertical_beamwidth_deg": None}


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
    [fault] = current_assessor().faults(sample(antenna_pattern="other", **NO_BEAMWIDTHS))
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


def test_beamwidths_stand_in_for_a_pattern_until_it_is_loaded(run_jobs):
    evidence = kept(antenna_pattern="panel")
    enter([evidence], by=None)
    [other] = enter([kept("L001-1")], by=None)
    assert list(_cells_awaiting([])) == list(RegisteredCell.objects.exclude(pk=other.pk))
    assert evidence.margin_db == kept().margin_db
    assert "no antenna pattern named “panel”" in evidence.assessment.prediction.warnings[0]
    load_patterns([pattern_file(tilt_deg=9)], by=None)
    run_jobs()
    assert RegisteredCell.objects.get(cell_id="L001-2").evidence.provenance.pattern_digest
    assert recompute(evidence).is_repeatable


def test_evidence_that_was_incomplete_for_want_of_a_pattern_stays_repeatable():
    evidence = kept(antenna_pattern="panel", **NO_BEAMWIDTHS)
    evidence.assessment = replace(evidence.assessment, cell=sample(antenna_pattern="panel"))
    found = recompute(evidence)
    assert (evidence.verdict, found.is_repeatable, found.is_same_today) == (
        "incomplete",
        True,
        False,
    )


def test_a_removed_pattern_still_serves_old_evidence():
    load_patterns([pattern_file()], by=None)
    evidence = kept(antenna_pattern="panel", **NO_BEAMWIDTHS)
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

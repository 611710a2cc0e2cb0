from datetime import date

import pytest

from coordination.formats.arrangement_file import read_arrangement
from coordination.models.amendments import Forecast
from coordination.models.arrangements import ArrangementVersion
from coordination.rules.amendments import Progress
from coordination.rules.faults import Refusal
from coordination.services.amendments import forecast, letters, proposals
from coordination.services.sweep import follow_up, sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.requests import swept, under_way
from tests.services.arrangements.support import consent, proposed
from tests.services.register.support import on_file, register

LOWER = {"levels": {"border_dbuv_m": 55}}
TODAY = date(2027, 3, 10)


def version_on(day):
    return ArrangementVersion.objects.in_force(date.fromisoformat(day)).get().number


def foreseen(amendment):
    changes = Forecast.objects.get(amendment=amendment).changes.all()
    return [(each.cell.cell_id, each.before, each.after) for each in changes]


def test_a_new_version_needs_both_consents_and_starts_on_its_date(approver):
    revision = consent(proposed("2027-06-01", by=approver, **LOWER), "LVA", by=approver)
    assert version_on("2027-06-01") == 1
    consent(revision, "EST", by=approver)
    assert (version_on("2027-05-31"), version_on("2027-06-01")) == (1, 2)
    assert "in force from 2027-06-01" in revision.outgoing_mail.get().body


def test_a_version_cannot_predate_the_second_consent(approver):
    revision = consent(proposed("2027-03-01", by=approver, **LOWER), by=approver)
    assert (revision.progress, revision.effective_on) == (Progress.IN_EFFECT, TODAY)


def test_our_refusal_changes_nothing_and_is_sent_to_the_neighbour(approver):
    revision = consent(
        proposed("2027-06-01", by=approver, is_ours=False, **LOWER), "EST", by=approver
    )
    proposals.answer(
        revision, country="LVA", given=False, decided_on=TODAY, note="Too low.", by=approver
    )
    assert (revision.progress, version_on("2027-06-01")) == (Progress.REFUSED, 1)
    assert "we refused our consent under §5.1" in revision.outgoing_mail.get().body


def test_the_proposal_goes_once_with_its_changes_as_a_pdf_and_its_terms_as_a_file(
    approver, smtp_server
):
    revision = proposed("2027-06-01", by=approver, **LOWER)
    letters.issue(revision, by=approver)
    follow_up(revision)
    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    pdf, toml = (each.get_payload(decode=True) for each in message.iter_attachments())
    assert "Level at the border 65 dB(µV/m) 55 dB(µV/m)" in text_of(pdf).replace("μ", "µ")
    assert read_arrangement(toml, "terms.toml") == revision.new_terms
    with pytest.raises(Refusal, match="already been issued"):
        letters.issue(revision, by=approver)


def test_the_verdicts_foreseen_are_those_that_the_register_gets_on_the_day(
    approver, travel, run_jobs
):
    register(*map(sample, ["L001-1", "L001-3", "L004-3"]))
    revision = consent(proposed("2027-06-01", by=approver, **LOWER), by=approver)
    assert foreseen(revision) == [("L001-3", "preferential_only", "coordinate")]
    for day, verdict in [("2027-05-31", "preferential_only"), ("2027-06-01", "coordinate")]:
        travel(day, "00:05")
        assert sweep() == []
        run_jobs()
        assert on_file("L001-3").verdict == verdict
    assert on_file("L001-3").entries.first().evidence.version.number == 1


def test_many_cells_are_foreseen_in_the_background_each_once(officer, run_jobs, monkeypatch):
    monkeypatch.setattr(forecast, "CELLS_AT_ONCE", 2)
    register(*(sample("L001-3", cell_id=f"C{number}") for number in range(5)))
    revision = proposed("2027-06-01", by=officer, **LOWER)
    assert foreseen(revision) == []
    forecast.resume_forecasts()
    run_jobs()
    assert [cell_id for cell_id, *_verdicts in foreseen(revision)] == ["C0", "C1", "C2", "C3", "C4"]
    assert Forecast.objects.get().finished_at


def test_a_cell_that_a_wider_band_would_take_in_is_foreseen_too(officer):
    register(sample("L001-1", frequency_mhz=2180))
    revision = proposed("2027-06-01", by=officer, transmit_band_mhz=(2110, 2200))
    assert foreseen(revision) == [("L001-1", "not_covered", "coordinate")]


def test_open_requests_keep_their_periods_and_later_ones_get_the_strict_reading(approver, travel):
    before = under_way("L001-1", received="2027-03-01")
    periods = {"reply_days": 30, "strict_reminder": True}
    consent(proposed("2027-03-15", by=approver, periods=periods), by=approver)
    travel("2027-03-20")
    after = under_way("L001-2", received="2027-03-15")
    before = swept(before)
    assert (before.reply_due_on, before.final_day) == (date(2027, 4, 15), date(2027, 5, 5))
    assert (after.clock.reply_due_on, after.clock.final_day) == (date(2027, 4, 14), None)


@pytest.mark.parametrize(
    ("day", "changes", "why"),
    [
        ("2027-06-01", {}, "Change at least one"),
        ("2027-06-01", {"key": "another", **LOWER}, "keeps the key"),
        ("2019-04-24", LOWER, "must come after 2019-04-24"),
    ],
)
def test_a_proposal_that_revises_nothing_is_refused(officer, day, changes, why):
    with pytest.raises(Refusal, match=why):
        proposed(day, by=officer, **changes)


def test_of_two_rival_revisions_only_the_first_agreed_can_be_settled(approver):
    rival = proposed("2027-07-01", by=approver, periods={"reply_days": 30})
    consent(proposed("2027-06-01", by=approver, **LOWER), by=approver)
    with pytest.raises(Refusal, match="no longer the latest"):
        consent(rival, by=approver)
    assert ArrangementVersion.objects.count() == 2


def test_a_revision_can_be_called_off_until_its_date(approver, travel):
    called_off = consent(proposed("2027-06-01", by=approver, **LOWER), by=approver)
    proposals.withdraw(called_off, "Recorded by mistake.", by=approver)
    assert version_on("2027-06-01") == 1
    second = consent(proposed("2027-05-01", by=approver, **LOWER), by=approver)
    assert (version_on("2027-04-30"), version_on("2027-06-01")) == (1, 3)
    travel("2027-05-01")
    with pytest.raises(Refusal, match="already taken effect"):
        proposals.withdraw(second, "Too late.", by=approver)

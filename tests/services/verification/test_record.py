"""Each test goes behind the application's back, as someone with the server's keys could."""

import json
from pathlib import Path

import pytest
from django.core.management import CommandError

from coordination.models.arrangements import ArrangementVersion
from coordination.models.decisions import Decision
from coordination.models.events import ChainHead, Event
from coordination.models.evidence import Evidence
from coordination.services import files, verification
from coordination.services.office import OfficeEvent
from coordination.services.record import record
from tests import requests
from tests.services.verification.support import findings, sql, verify


@pytest.fixture
def letter(officer, settings, tmp_path, monkeypatch):
    """The file of event 4, in a record of five events."""
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(verification, "ROWS_AT_ONCE", 2)
    letter = files.store("letter.pdf", b"Agreed")
    record(OfficeEvent.CHANGED, by=officer, text="Ķekava", data={"db": -0.0, "large": 1e22})
    record(OfficeEvent.LOGO_SET, by=officer, files=[letter])
    record(OfficeEvent.CHANGED, by=None)
    return letter


def reseal(*numbers):
    """Gives events the digests that they would have had all along."""
    for number in numbers:
        event = Event.objects.get(number=number)
        event.previous_digest = Event.objects.get(number=number - 1).digest
        digest = event.digest_with(list(event.files.all()))
        change = "UPDATE coordination_event SET previous_digest = %s, digest = %s WHERE number = %s"
        sql(change, event.previous_digest, digest, number)
    return digest


def test_an_untouched_record_verifies_and_prints_its_head(letter):
    assert f"Head: event 5, SHA-256 {Event.objects.last().digest}" in verify()


@pytest.mark.parametrize(
    "change",
    [
        "text = 'Kekava'",
        "author_name = 'someone else'",
        "author_id = NULL",
        "effective_on = '2027-01-01'",
        "recorded_at = '2020-01-01 00:00:00'",
        "data = '{}'",
    ],
)
def test_an_altered_event_is_named(letter, change):
    sql(f"UPDATE coordination_event SET {change} WHERE number = 3")

    assert findings() == ["Event 3 (Office settings changed) or its list of files was altered."]


def test_an_event_altered_along_with_its_digest_breaks_the_next_link(letter):
    sql("UPDATE coordination_event SET text = 'other' WHERE number = 3")
    reseal(3)

    assert findings() == ["Event 4 does not follow event 3: one was rewritten."]


@pytest.mark.parametrize("number", [1, 3, 5])
def test_a_removed_event_is_named(letter, number):
    sql("DELETE FROM coordination_event WHERE number = %s", number)

    assert findings() == [f"Event {number} was removed."]


def test_a_head_that_was_moved_back_is_named(letter):
    sql("UPDATE coordination_chainhead SET number = 4, digest = %s", Event.objects.all()[3].digest)

    assert findings() == ["The head stands at event 4, but the events run to 5."]


def test_only_a_printed_head_shows_a_chain_that_was_rewritten_to_its_end(letter):
    earlier, printed = Event.objects.get(number=2).digest, str(ChainHead.current())
    sql("UPDATE coordination_event SET text = 'other' WHERE number = 3")
    sql("UPDATE coordination_chainhead SET digest = %s", reseal(3, 4, 5))

    assert "verifies" in verify("--head", earlier)
    assert "not in the chain" in findings("--head", printed)[0]


def test_a_head_may_be_pasted_as_a_pdf_breaks_it(letter):
    digest = ChainHead.current().digest

    assert "heads found: 1" in verify("--head", f"SHA-256 {digest[:40]}\n{digest[40:].upper()}")
    with pytest.raises(CommandError, match="64 hexadecimal digits"):
        verify("--head", digest[:40])


def test_altered_bytes_are_named_even_at_the_same_length(letter):
    Path(letter.content.path).write_bytes(b"Denied")

    assert findings() == [f"File {letter.pk} (letter.pdf, stored as {letter.content}) was altered."]


def test_a_removed_file_is_named(letter):
    Path(letter.content.path).unlink()

    assert findings() == [f"File {letter.pk} (letter.pdf, stored as {letter.content}) was removed."]


def test_a_file_swapped_along_with_its_row_shows_in_its_event(letter):
    other = files.store("other.pdf", b"Denied")
    change = "UPDATE coordination_storedfile SET sha256 = %s, content = %s WHERE id = %s"
    sql(change, other.sha256, other.content.name, letter.pk)

    assert findings() == ["Event 4 (Logo changed) or its list of files was altered."]


def test_a_file_taken_off_its_event_shows(letter):
    sql("DELETE FROM coordination_event_files")

    assert findings() == ["Event 4 (Logo changed) or its list of files was altered."]


def test_altered_terms_are_named_even_under_a_fitting_digest(letter):
    terms = ArrangementVersion.objects.get().stored_terms
    terms["levels"]["border_dbuv_m"] += 1
    sql("UPDATE coordination_arrangementversion SET stored_terms = %s", json.dumps(terms))
    assert findings()[0].endswith("version 1, was altered.")

    fitting = ArrangementVersion.objects.get().terms.digest
    sql("UPDATE coordination_arrangementversion SET digest = %s", fitting)
    assert findings()[0].endswith("from what the chain recorded.")


def test_a_decided_request_verifies_until_its_evidence_or_decision_is_touched(letter, travel):
    travel("2027-03-01")
    request = requests.under_way()
    requests.reply(request, "2027-03-01", requests.Outcome.AGREED, by=None)
    requests.swept(request)
    assert "verifies" in verify()

    sql("UPDATE coordination_evidence SET margin_db = 1")
    sql("UPDATE coordination_decision SET file_id = %s", letter.pk)

    swapped, _gone, evidence = findings()
    assert swapped == f"{Decision.objects.get()}: its file is not the one that was issued."
    assert evidence == f"Evidence {Evidence.objects.get().pk} (cell L001-1) was altered."

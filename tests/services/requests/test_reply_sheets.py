import io

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation

from coordination.formats.replies.sheet import write_reply_sheet
from coordination.models.events import Event
from coordination.rules.conditions import Conditions
from coordination.rules.faults import BadInput
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.inbox.reading import answers_in
from coordination.services.requests import reply_sheets
from tests.letters import arrive, letter
from tests.requests import outcomes, under_way
from tests.rules.test_conditions import ALL


@pytest.fixture
def asked(office, travel):
    travel("2027-03-01")
    return under_way("L001-1", "L001-2", "L001-3")


def read(request, text):
    found = reply_sheets.read(request, [("reply.csv", text.encode())])
    return {str(cell): (x.outcome.value, x.max_erp_dbw) for cell, x in found.rulings.items()}


def record(request, path, text, dated="2027-02-28"):
    path.write_text(text)
    said = io.StringIO()
    arguments = request.reference, str(path), "--dated", dated
    call_command("record_reply", *arguments, stdout=said, stderr=said)
    return said.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "Cell ID,Answer,Remarks,Max ERP (dBW)\nL001-1,Yes,,\nL001-2,agreed,,20.5\nL001-3,,,\n",
        "Šūnas ID;Atbilde;Piezīmes;Maks. e.r.p.\nL001-1;Jā;;\nl001-2 ;Ar nosacījumiem;;20,5\n",
        "Vastus\n\nKärg\tOtsus\tSuurim e.r.p. (dBm)\nL001-1\tnõus\t\nL001-2\tTingimustega\t50.5\n",
    ],
)
def test_a_reply_is_read_in_peoples_own_words(asked, text):
    assert read(asked, text) == {
        "L001-1": ("agreed", None),
        "L001-2": ("agreed_with_conditions", 20.5),
    }


@pytest.mark.parametrize("language", ["en", "lv", "et"])
def test_our_own_sheet_reads_back_whole_in_each_language(asked, language):
    rulings = [
        Ruling(Outcome.AGREED),
        Ruling(Outcome.AGREED_WITH_CONDITIONS, None, "=1+1", 20, ALL),
        Ruling(Outcome.REFUSED, None, "Too strong.", 10, Conditions(max_height_m=12)),
    ]
    cells = asked.cells_with_evidence()
    with translation.override(language):
        rows = [(cell.evidence.cell, each) for cell, each in zip(cells, rulings, strict=True)]
        sheet = write_reply_sheet(rows)

    assert list(reply_sheets.read(asked, [("reply.xlsx", sheet)]).rulings.values()) == rulings


@pytest.mark.parametrize(
    ("row", "field", "cause"),
    [
        ("L001-2,maybe,", "Answer", "not understood"),
        ("L001-2,agreed?,", "Answer", "not understood"),
        ('L001-2,"agreed, but",', "Answer", "not understood"),
        ("L001-9,agreed,", "Cell", "has no cell"),
        ("L001-1,refused,", "Answer", "different answer"),
        ("L001-2,agreed,much", "Max ERP", "much"),
    ],
)
def test_what_is_not_understood_is_named(asked, row, field, cause):
    with pytest.raises(BadInput) as raised:
        read(asked, f"Cell,Answer,Max ERP\nL001-1,agreed,\n{row}\n")

    [fault] = raised.value.faults
    assert (fault.file, fault.row, fault.field) == ("reply.csv", 3, field)
    assert cause in fault.cause


def test_a_table_in_the_message_itself_is_read(asked):
    table = "<table><tr><th>Cell<th>Answer<tr><td>L001-3<td>Not <b>agreed</b></table>"
    message = arrive(letter(f"Re: {asked.reference}", html=table))

    [(cell, ruling)] = answers_in(message, asked).rulings.items()
    assert (str(cell), ruling.outcome) == ("L001-3", Outcome.REFUSED)


def test_the_command_records_a_reply_once_and_leaves_blanks_pending(asked, tmp_path):
    text = "Cell,Answer\nL001-1,agreed\nL001-2,refused\nL001-3,\n"
    record(asked, tmp_path / "reply.csv", text)
    events = Event.objects.count()

    assert outcomes(asked) == [
        ("agreed", "2027-02-28"),
        ("refused", "2027-02-28"),
        ("pending", None),
    ]
    assert "already on record" in record(asked, tmp_path / "reply.csv", text)
    assert Event.objects.count() == events


def test_the_command_saves_nothing_of_a_sheet_with_one_bad_answer(asked, tmp_path):
    with pytest.raises(CommandError, match="perhaps"):
        record(asked, tmp_path / "reply.csv", "Cell,Answer\nL001-1,agreed\nL001-2,perhaps\n")
    assert outcomes(asked) == [("pending", None)] * 3


@pytest.mark.parametrize(
    "header",
    [
        "Power reduction (dB)",
        "Reduce e.r.p. by (dB)",
        "Jaudas samazinājums (dB)",
        "Võimsuse vähendamine, dB",
    ],
)
def test_a_reduction_is_taken_from_the_requested_erp(asked, header):
    assert read(asked, f"Cell;Answer;{header}\nL001-1;agreed;0\nL001-2;agreed;3\n") == {
        "L001-1": ("agreed", None),
        "L001-2": ("agreed_with_conditions", 22.9),
    }


def test_the_command_prints_each_limit_and_each_warning(asked, tmp_path):
    text = "Cell;Answer;Max ERP (W);Min tilt;Tx power\nL001-2;agreed;100;6;43\n"
    said = record(asked, tmp_path / "reply.csv", text)

    assert "L001-2: agreed_with_conditions: e.r.p. at most 20 dBW; downtilt at least 6°" in said
    assert "Tx power: This column was not read" in said


def test_the_command_says_that_an_earlier_date_does_not_displace_a_later(asked, tmp_path):
    path, text = tmp_path / "reply.csv", "Cell,Answer\nL001-1,agreed\n"
    assert "prevails" not in record(asked, path, text)

    assert "the reply dated 2027-02-28 prevails" in record(asked, path, text, "2027-02-22")
    assert outcomes(asked)[0] == ("agreed", "2027-02-28")


def test_the_command_files_a_reply_once_whatever_came_between(asked, tmp_path):
    path, refusal = tmp_path / "reply.csv", "Cell,Answer\nL001-1,refused\n"
    record(asked, path, refusal, "2027-02-22")
    record(asked, path, "Cell,Answer\nL001-1,agreed\n")
    events = Event.objects.count()

    said = record(asked, path, refusal, "2027-02-22")

    assert "already on record" in said
    assert "L001-1 stays agreed" in said
    assert Event.objects.count() == events

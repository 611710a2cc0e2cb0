from datetime import date

import pytest

from coordination.formats.replies.reader import read_reply
from coordination.formats.sheets.tables import read_tables
from coordination.rules.conditions import Conditions
from coordination.rules.outcomes import Outcome, Ruling

AGREED = Ruling(Outcome.AGREED)


def read(text):
    return read_reply(read_tables(text.encode(), "reply.csv"), "reply.csv")


def agreed_with(header, value):
    return f"Cell ID;Answer;{header}\nA1;agreed;{value}\n"


def ruling_in(text, warned_of=()):
    reply = read(text)
    assert reply.faults == []
    assert [each.field for each in reply.warnings] == list(warned_of)
    [row] = reply.rows
    assert row.cell_id == "A1"
    return row.ruling


def fault_in(text):
    [fault] = read(text).faults
    assert (fault.file, fault.row) == ("reply.csv", 2)
    return fault


@pytest.mark.parametrize(
    ("header", "dbw"),
    [
        ("Max ERP (watts)", 13.01),
        ("Maks. jauda (vati)", 13.01),
        ("Suurim võimsus vattides", 13.01),
        ("MaxERPdBm", -10),
        ("MaxERPW", 13.01),
        ("max_erp_dbw", 20),
        ("Max e.r.p. (dB(W))", 20),
        ("Max EIRP [dBW]", 17.85),
        ("Max ERP (optional)", 20),
        ("ERP (max)", 20),
        ("e.r.p., dBW", 20),
        ("Limit (dBW)", 20),
        ("Max dBW", 20),
        ("Reduce e.r.p. to (dBW)", 20),
        ("Jauda līdz (dBW)", 20),
    ],
)
def test_a_highest_erp_is_read_in_its_headers_unit(header, dbw):
    assert ruling_in(agreed_with(header, 20)).max_erp_dbw == dbw


def test_a_row_of_units_belongs_to_the_header():
    assert ruling_in("Cell ID;Answer;Max ERP\n;;W\nA1;agreed;20\n").max_erp_dbw == 13.01


@pytest.mark.parametrize(
    "header",
    [
        "Max ERP (dBm/MHz)",
        "Max EIRP (dBm/5 MHz)",
        "Max ERP (dB)",
        "Max ERP (mW)",
        "Max ERP (horsepower)",
        "Max ERP (W or dBW)",
        "Max Tx power (dBm)",
        "Max power at the border (dBm)",
        "Jauda samazināta par (dBW)",
        "Power reduction",
        "Power reduction (dBW)",
        "Power reduction (%)",
    ],
)
def test_a_power_limit_of_doubtful_meaning_is_refused(header):
    fault = fault_in(agreed_with(header, 20))
    assert fault.field == header
    assert "in doubt" in fault.cause


@pytest.mark.parametrize(
    ("more", "rest"), [("", ""), (",", ""), (",Remarks", ""), (",Min tilt", ",")]
)
def test_an_unquoted_decimal_comma_is_refused(more, rest):
    assert fault_in(f"Cell,Answer,Max ERP{more}\nA1,agreed,20,5{rest}\n").field == "Max ERP"


@pytest.mark.parametrize(
    ("header", "value", "conditions"),
    [
        ("Downtilt at least", 8, Conditions(min_downtilt_deg=8)),
        ("Height limit (m)", 20, Conditions(max_height_m=20)),
        ("PCIs allowed", "0-83", Conditions(codes=((0, 83),))),
        ("Valid until", "2030-12-31", Conditions(until=date(2030, 12, 31))),
        ("Derīguma termiņš", "2030-12-31", Conditions(until=date(2030, 12, 31))),
    ],
)
def test_other_limits_are_read_in_any_word_order(header, value, conditions):
    assert ruling_in(agreed_with(header, value)).conditions == conditions


@pytest.mark.parametrize(
    "header",
    [
        *("Tx power (dBm)", "Limit", "Tilt", "Max field strength (dBµV/m)", "Codes not allowed"),
        *("Forbidden azimuth range", "Min extra tilt", "Max height (ft)", "Termiņš"),
    ],
)
def test_an_unread_column_that_may_be_a_limit_is_warned_of(header):
    assert ruling_in(agreed_with(header, 20), warned_of=[header]) == AGREED
    assert ruling_in(agreed_with(header, "")) == AGREED


@pytest.mark.parametrize(
    "header",
    [
        *("Atbildes termiņš", "Reply until", "Vastamise tähtaeg", "Date of reply", "Reply date"),
        *("Requested e.r.p. (dBW)", "Highest field at them, dB(µV/m)", "Code clash", "Site"),
    ],
)
def test_a_column_that_only_informs_is_passed_over(header):
    assert ruling_in(agreed_with(header, "2027-04-06")) == AGREED


def test_a_limit_without_an_answer_is_warned_of():
    assert ruling_in("Cell;Answer;Max ERP\nA1;agreed;\n;;20\n", warned_of=["Max ERP"]) == AGREED


@pytest.mark.parametrize("header", ["Conditions", "Restrictions", "Nosacījumi", "Tingimused"])
def test_agreed_with_a_text_under_conditions_has_conditions(header):
    ruling = ruling_in(agreed_with(header, "Indoors only"))
    assert ruling == Ruling(Outcome.AGREED_WITH_CONDITIONS, text="Indoors only")


@pytest.mark.parametrize(
    "text",
    ["None.", "-", "No conditions", "nav", "Nosacījumu nav", "Bez nosacījumiem", "puuduvad"],
)
def test_a_word_for_none_is_no_condition(text):
    assert ruling_in(agreed_with("Conditions", text)) == AGREED


def test_a_remark_is_no_condition():
    thanks, either = Ruling(Outcome.AGREED, text="Thanks"), "Remarks / conditions"
    assert ruling_in(agreed_with("Remarks", "Thanks")) == thanks
    assert ruling_in(agreed_with(either, "Thanks"), warned_of=[either]) == thanks


@pytest.mark.parametrize(
    "header",
    [
        *("Disagree", "Coordination needed", "Not agreed", "Objection (yes/no)", "Reply received"),
        *("Agreement required", "No reply", "Nepiekrīt", "Ei ole nõus", "Kooskõlastus vajalik"),
    ],
)
def test_yes_is_no_consent_where_the_header_asks_something_else(header):
    assert fault_in(f"Cell ID;{header}\nA1;yes\n").field == header


def test_another_column_gives_the_answer_where_its_own_is_blank():
    text = "Cell ID;Status;Decision\nA1;{};\n"
    assert ruling_in(text.format("refused"), warned_of=["Status"]).outcome is Outcome.REFUSED
    assert ruling_in(text.format("OK"), warned_of=["Status"]).outcome is Outcome.PENDING


def test_another_column_may_not_contradict_the_answer():
    assert ruling_in(agreed_with("Status", "Planned")) == AGREED
    assert fault_in(agreed_with("Status", "refused")).field == "Answer, Status"


@pytest.mark.parametrize(
    "header",
    [
        "Cell ID;Answer (agreed / agreed with conditions / refused)",
        "Cell ID;Agreed / agreed with conditions / refused",
        "Cell ID;Status: agreed, agreed with conditions or refused",
        "Cell ID;Agreed? (Y/N)",
        "Kärg;Vastus jah/ei",
        "Cell no;Response to the request",
        "Cell;Estonia's decision",
        "Cell;Coordination result",
        "Šūnas nr.;Atbilde uz pieprasījumu",
        "Kärje nr;Vastus taotlusele",
        *(f"Cell ID;{each}" for each in ("Consent", "Approval", "Accepted", "Do you agree?")),
        *(f"Šūna;{each}" for each in ("Saskaņots", "Piekrīt", "Saskaņojums", "Statuss")),
        *(f"Kärg;{each}" for each in ("Nõus", "Nõusolek", "Kooskõlastus", "Seisukoht")),
    ],
)
def test_ordinary_headers_are_known(header):
    assert ruling_in(f"{header}\nA1;yes\n") == AGREED


@pytest.mark.parametrize(
    "header", ["ID;Cell ID", "Cell name;Cell ID", "ID;Cell", "Cell no;Cell name"]
)
def test_the_surest_column_names_the_cell(header):
    assert ruling_in(f"{header};Answer\n1;A1;agreed\n") == AGREED


@pytest.mark.parametrize(
    ("outcome", "phrases"),
    [
        (Outcome.AGREED, "Agreed without conditions|Agreed, no conditions|Unconditionally agreed"),
        (Outcome.AGREED, "Piekrist|Saskaņots bez nosacījumiem|Nõustub|Ei ole vastuväiteid"),
        (Outcome.AGREED_WITH_CONDITIONS, "Yes, but with conditions|Saskaņot ar nosacījumu"),
        (Outcome.REFUSED, "Objected|We cannot agree|Atteikt|Noraidīt|Nesaskaņot|Keelduda"),
    ],
)
def test_ordinary_answers_are_known(outcome, phrases):
    for phrase in phrases.split("|"):
        assert ruling_in(f"Cell;Answer\nA1;{phrase}\n").outcome is outcome, phrase


@pytest.mark.parametrize("phrase", ["No conditions", "Not agreed without conditions"])
def test_a_phrase_that_only_mentions_conditions_is_not_understood(phrase):
    assert "not understood" in fault_in(f"Cell;Answer\nA1;{phrase}\n").cause

import pytest

from coordination.formats.arrangement_file import (
    arrangement_from,
    read_arrangement,
    write_arrangement,
)
from coordination.rules.arrangement import Terms
from coordination.rules.faults import BadInput
from tests.shared import PROJECT

BUNDLED = (PROJECT / "coordination" / "data" / "est-lva-2100.toml").read_text(encoding="utf-8")
ARRANGEMENT = read_arrangement(BUNDLED.encode(), "a.toml")


def test_an_arrangement_survives_being_written_and_saved_on_windows():
    written = write_arrangement(ARRANGEMENT).decode().replace("\n", "\r\n")
    assert read_arrangement(written.encode("utf-8-sig"), "a.toml") == ARRANGEMENT
    assert (ARRANGEMENT.levels.border_dbuv_m, len(ARRANGEMENT.code_sets)) == (65, 12)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("reply_days = 45", "", "periods.reply_days: This is missing."),
        ("reply_days = 45", "reply_days = 0", "periods.reply_days: This must be at least 1."),
        ("reply_days = 45", "reply_days = 4.5", "This must be a whole number."),
        ("reply_days = 45", "reply_days = true", "periods.reply_days: This must be a number."),
        ("border_dbuv_m = 65", "border_dbuv_m = nan", "levels.border_dbuv_m: This must be"),
        ("strict_reminder", "strict_remindr", "Was strict_reminder meant?"),
        ("[levels]", "[levels]\nkey = 'x'", "levels.key: This key belongs in another table."),
        ('\ncountry = "EST"', '\ncountry = "ee"', "parties[2].country: Give the country as three"),
        ("[2110, 2170]", "[2110]", "Give the band as two numbers"),
        ("[2110, 2170]", "[2170, 2110]", "transmit_band_mhz: A band runs from low to high"),
        ("last = 83", "last = 84", "a.toml: LTE sets A and B overlap."),
        ("2019-04-24", '"spring"', "signed_on: This must be a date"),
        ('"Latvia"', '"Latvia\\nBcc: x"', "parties[1].country_name: This holds a line break"),
        ("2019-04-24", "24.04.2019", "a.toml, row 5: This is not valid TOML"),
    ],
)
def test_a_slip_gets_one_clear_fault(old, new, message):
    with pytest.raises(BadInput) as refusal:
        read_arrangement(BUNDLED.replace(old, new).encode(), "a.toml")
    (fault,) = refusal.value.faults
    assert message in str(fault)


def test_a_forms_faults_all_come_at_once():
    terms = ARRANGEMENT.model_dump()
    with pytest.raises(BadInput) as refusal:
        arrangement_from(terms | {"key": "A b", "parties": terms["parties"][:1], "levels": 3})
    assert [fault.field for fault in refusal.value.faults] == ["key", "parties[2]", "levels"]


def test_every_key_is_documented():
    manual = (PROJECT / "docs" / "formats.md").read_text(encoding="utf-8")
    keys = {key for table in Terms.__subclasses__() for key in table.model_fields}
    assert {key for key in keys if f"`{key}`" not in manual} == set()


@pytest.mark.parametrize("space", ["\u00a0", " \u202f", "\u200b ", "\u2009"])
def test_a_space_pasted_from_a_document_is_a_space(space):
    assert read_arrangement(BUNDLED.replace("= ", f"={space}").encode(), "a.toml") == ARRANGEMENT


def test_a_curly_quotation_mark_is_named():
    with pytest.raises(BadInput, match=r"U\+201C"):
        read_arrangement(BUNDLED.replace('= "', "= “", 1).encode(), "a.toml")

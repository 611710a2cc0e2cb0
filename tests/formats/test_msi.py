import pytest

from coordination.formats.msi import read_pattern, read_patterns
from coordination.rules.faults import BadInput
from tests.formats.files import msi_of, zip_of
from tests.shared import OUTSIDE, needs_outside

PANEL = msi_of()


@needs_outside
@pytest.mark.parametrize(
    ("filename", "gain_dbi", "frequency_mhz", "back_db", "ten_down_db"),
    [
        ("742215_2140_X_CO_P45_06T.msi", 18, 2140, 32.71, 6.05),
        ("AMB4520R8v06_1845_M45_04T_y1.msi", 19.02, 1845, 40.17, 8.69),
        ("B800A065-18-4E.pln", 15.75, 851, 33.2, 4.1),
        ("LTE-L_1960MHz_P1.txt", 3.43, 1960, 6.421, 2.21),
    ],
)
def test_makers_files_are_read(filename, gain_dbi, frequency_mhz, back_db, ten_down_db):
    pattern = read_pattern((OUTSIDE / "antennas" / filename).read_bytes(), filename)
    assert (pattern.name, pattern.gain_dbi) == (filename[:-4], gain_dbi)
    assert pattern.frequency_mhz == frequency_mhz
    assert len(pattern.horizontal) == len(pattern.vertical) == 360
    assert (pattern.horizontal[180], pattern.vertical[10]) == ((180, back_db), (10, ten_down_db))


@pytest.mark.parametrize(
    "text",
    [
        PANEL.lower().replace(" ", "\t").replace("\n", "\r\n"),
        PANEL.replace(".", ","),
        PANEL.replace("AL 36", "AL"),
        PANEL.replace("AL 36", "AL 360"),
        msi_of("GAIN 15.85\nCOMMENT ±45°\nFREQUENCY 2140 MHz"),
    ],
    ids=["case and tabs", "decimal commas", "no count", "wrong count", "dBd"],
)
def test_other_spellings_give_the_same_pattern(text):
    assert read_pattern(text.encode("cp1252"), "a.msi") == read_pattern(PANEL.encode(), "a.msi")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NAME Panel", "not a Planet/MSI pattern"),
        (PANEL.partition("VERTICAL")[0], "VERTICAL: This cut is missing"),
        (PANEL.rpartition("270")[0], "row 41, VERTICAL: .* may be cut off"),
        (PANEL.replace("20 2.0", "20 nan", 1), "row 7, HORIZONTAL: “nan” is not a number"),
        (PANEL.replace("0 ", "0 -").replace("-dBi", "dBi"), "negative"),
        (PANEL.replace("18 dBi", "180 dBi"), "row 3, GAIN"),
        (PANEL + " " * 1_000_000, "limit of 1 MB"),
    ],
    ids=lambda each: each[-20:],
)
def test_a_bad_pattern_is_refused_with_the_cause(text, cause):
    with pytest.raises(BadInput, match=cause):
        read_pattern(text.encode(), "a.msi")


def test_a_zip_gives_its_patterns_and_leaves_the_rest():
    members = {"x/a.MSI": PANEL, "b.txt": PANEL, "readme.txt": "Hello", "__MACOSX/._a.msi": "\0"}
    assert [each.name for each in read_patterns(zip_of(members), "all.zip")] == ["a", "b"]


def test_a_zip_reports_every_bad_member():
    members = {"a.msi": PANEL, "old/a.msi": msi_of(step=5), "b.msi": "?"}
    with pytest.raises(BadInput) as refusal:
        read_patterns(zip_of(members), "all.zip")
    assert [each.file for each in refusal.value.faults] == ["all.zip/old/a.msi", "all.zip/b.msi"]


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        *(("GAIN 18 dBi", f"{gain}18") for gain in ("GAIN (dBi) ", "Gain [dBi]: ", "GAIN_dBi=")),
        ("GAIN 18 dBi", "GAIN (dBd) 15,85"),
        *(("AL 36\n", f"AL 36{rest}\n") for rest in (" 0", "\t1.0", ", 10", ".0", " -180 10")),
    ],
)
def test_a_unit_before_the_gain_and_more_figures_in_a_heading_change_nothing(usual, other):
    content = msi_of().replace(usual, other).encode()
    assert read_patterns(zip_of({"a.txt": content}), "a.zip") == [
        read_pattern(msi_of().encode(), "a.msi")
    ]

from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.formats.cell_list import read_cells
from coordination.formats.notices import Action, Notice, Target
from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.sections import charset_of
from coordination.formats.t12.values import format_angle, format_bandwidth
from coordination.formats.values import parse_text
from coordination.rules.cell_checks import RANGES
from coordination.rules.cells import CellData
from coordination.rules.columns import POLARISATIONS
from coordination.rules.faults import BadInput
from tests.formats.files import SAMPLE_CELLS, SAMPLE_T12, places, t12_of
from tests.shared import OUTSIDE, needs_outside

CELL = SAMPLE_CELLS[1]
ANTENNA = SAMPLE_T12[SAMPLE_T12.index("<ANTENNA>") : SAMPLE_T12.index("</NOTICE>")]
OUR_CODE_REMARKS = "t_remarks=technology: LTE\nt_remarks=pci: 91\n"

names = (
    st.text("aZ9 -_=:%<>/'\",;@āķšžõäÃ¤Ж塔😀", min_size=1, max_size=60).map(parse_text).filter(bool)
)
figures = {
    column: st.none() | st.floats(least, most, exclude_min=not allowed, allow_subnormal=False)
    for column, (least, most, allowed) in RANGES.items()
}
cells = st.builds(
    CellData,
    cell_id=names,
    site_name=st.just("") | names,
    operator=st.just("") | names,
    antenna_pattern=st.just("") | names,
    country=st.sampled_from(["LVA", "EST"]),
    technology=st.sampled_from(["", "LTE", "UMTS", "NR"]),
    polarisation=st.sampled_from(["", *POLARISATIONS]),
    in_service=st.none() | st.dates(date(1990, 1, 1), date(2100, 1, 1)),
    **figures
    | {"pci": st.none() | st.integers(0, 503), "code_group": st.none() | st.integers(0, 63)},
)


def read_changed(*changes):
    text = SAMPLE_T12
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return read_cells(text.encode("latin-1"), "a.txt")


def test_the_example_notice_is_sample_cell_l001_2():
    reading = read_changed()
    assert (reading.cells, reading.problems, reading.warnings) == ([CELL], [], [])
    assert (reading.administration, reading.sent_on) == ("LVA", date(2027, 2, 20))


def test_that_cell_is_written_as_the_example_notice():
    written = t12_of([CELL]).decode("latin-1").replace("a@lv", "coordination@lv")
    assert written == SAMPLE_T12.replace("\n", "\r\n")


@needs_outside
def test_another_programs_notices_are_read_whole():
    reading = read_cells((OUTSIDE / "notices" / "t12-hf-indonesia.txt").read_bytes(), "a.txt")
    assert (len(reading.rows), reading.problems, reading.warnings) == (21, [], [])
    first = reading.cells[0]
    assert (first.frequency_mhz, first.bandwidth_mhz, first.erp_dbw) == (4.445, 0.0028, 23)
    assert first.latitude == pytest.approx(-(48 / 60 + 30 / 3600))


@settings(derandomize=True, max_examples=150, deadline=None)
@given(cells)
def test_a_cell_loses_nothing_through_t12_or_csv(cell):
    for content in (t12_of([cell]), write_cells([cell], "csv")):
        reading = read_cells(content, "a")
        assert (reading.cells, reading.problems, reading.warnings) == ([cell], [], [])


@pytest.mark.parametrize("write", [t12_of, lambda notices: write_cells(notices, "csv")])
def test_all_four_actions_and_agreements_survive_a_round_trip(write):
    long_id = "Rūjiena tower, north sector, 2100"
    notices = [
        Notice(CELL, agreed_by=("EST", "RUS")),
        Notice(SAMPLE_CELLS[2], Action.MODIFY, Target(long_id, "Gamma Tīkli")),
        Notice(CellData(cell_id="A"), Action.SUPPRESS, Target("", "", 2115, 57.775, 26.01)),
        Notice(CellData(cell_id=long_id, operator="Alfa"), Action.WITHDRAW, Target(long_id)),
    ]
    reading = read_cells(write(notices), "a")
    assert reading.problems == []
    assert [Notice(r.cell, r.action, r.target, r.agreed_by) for r in reading.rows] == notices


def test_keys_are_rounded_and_remarks_keep_the_exact_figures():
    exact = {"erp_dbw": 26.989700043, "gain_dbi": 17.65, "antenna_height_m": 41.5}
    cell = replace(CELL, azimuth_deg=359.97, downtilt_deg=2.25, **exact)
    lines = set(t12_of([cell]).decode("latin-1").splitlines())
    assert {"t_pwr_dbw=27", "t_pwr_ant=11.5", "t_gain_max=17.7", "t_hgt_agl=42"} <= lines
    assert {"t_azm_max_e=0", "t_elev=-2.3", "t_remarks=erp_dbw: 26.989700043"} <= lines
    assert b"t_azm_max_e=0\r" in t12_of([replace(CELL, azimuth_deg=360)])


def test_a_rounded_key_that_someone_has_edited_overrules_its_remark():
    content = t12_of([replace(CELL, erp_dbw=27.55)]).replace(b"dbw=27.6", b"dbw=30")
    reading = read_cells(content, "a")
    assert (reading.cells[0].erp_dbw, places(reading.warnings)) == (30, [(7, "erp_dbw")])


def test_a_suppression_names_its_target_and_carries_no_technical_data():
    content = t12_of([Notice(CELL, Action.SUPPRESS)])
    assert b"t_trg_adm_ref_id=L001-2" in content
    assert b"<ANTENNA>" not in content
    target = read_cells(content, "a").rows[0].target
    assert [cell for cell in SAMPLE_CELLS if target.matches(cell)] == [CELL]
    assert not target.matches(replace(CELL, operator="Beta"))


def test_a_target_by_position_matches_within_a_second():
    target = Target(frequency_mhz=2115, latitude=57.775278, longitude=26.01)
    assert [cell for cell in SAMPLE_CELLS if target.matches(cell)] == SAMPLE_CELLS[:3]


def test_an_action_without_a_target_is_a_fault():
    assert places(read_changed(("=ADD", "=SUPPRESS")).faults) == [(7, "t_trg_adm_ref_id")]


def test_references_stay_short_and_distinct_and_can_be_aimed_at():
    ids = [("x" * 30 + "1", "Alfa"), ("x" * 30 + "2", "Alfa"), ("A", "Alfa"), ("A", "Beta")]
    twins = [replace(CELL, cell_id=cell_id, operator=operator) for cell_id, operator in ids]
    lines = t12_of(twins).decode("latin-1").splitlines()
    references = [line[13:] for line in lines if line.startswith("t_adm_ref_id=")]
    assert max(map(len, references)) <= 20
    assert [[c for c in twins if Target(each).matches(c)] for each in references] == [
        [cell] for cell in twins
    ]
    assert read_cells(t12_of(twins), "a").cells == twins


def test_users_text_cannot_add_a_key_or_a_tag():
    name = "Šķēde\r\n</NOTICE>\n<NOTICE>\x85t_pwr_dbw=0"
    content = t12_of([replace(CELL, cell_id=name, site_name=name, operator=name)])
    assert content.count(b"NOTICE>") == 2
    assert b"\r\nt_site_name=Skede (/NOTICE) (NOTICE) t_pwr\r\n" in content
    assert [cell.erp_dbw for cell in read_cells(content, "a").cells] == [25.9]


def test_codes_are_spelt_as_the_itu_spells_them():
    codes = [format_bandwidth(mhz) for mhz in (0.0028, 0.2, 1.4, 5, 10, 100, 0.9996)]
    assert codes == ["2K80", "200K", "1M40", "5M00", "10M0", "100M", "1M00"]
    assert (format_angle(57.99999, 2), format_angle(-0.5, 3)) == ("+580000", "-0003000")


@pytest.mark.parametrize(
    "changes",
    [
        [("=", " = "), ("t_", "T_"), ("\n", "\r\n\r\n")],
        [("t_addr_code=A", "t_addr_code=\nt_site_alt=nan\nt_d@12=x\nt_polar=nan")],
        [("t_pwr_dbw=25.9\nt_pwr_eiv=E", "t_pwr_dbw=28.05\nt_pwr_eiv=I")],
        [("t_pwr_ant=10.1\nt_pwr_dbw=25.9\nt_pwr_eiv=E", "t_pwr_ant=10.05")],
        [("t_gain_max=18\nt_gain_type=I", "t_gain_max=15.85\nt_gain_type=D")],
        [(OUR_CODE_REMARKS, "t_remarks=New LTE sector, PCI 91, 10 MHz\n")],
        [(OUR_CODE_REMARKS, "t_remarks=Technology: LTE, PCI=91\n")],
        [("t_remarks=polarisation: M", "t_polar=M")],
    ],
)
def test_other_spellings_give_the_same_cell(changes):
    reading = read_changed(*changes)
    assert (reading.cells, reading.problems, reading.warnings) == ([CELL], [], [])


def test_a_code_group_in_free_remarks_means_umts():
    reading = read_changed((OUR_CODE_REMARKS, "t_remarks=code group=12\n"))
    assert (reading.cells[0].technology, reading.cells[0].code_group) == ("UMTS", 12)
    assert places(reading.warnings) == [(7, "technology")]


def test_the_notices_own_keys_win_over_remarks_with_a_warning():
    reading = read_changed(("t_lat=+574631", "t_lat=+574633"))
    assert reading.cells[0].latitude == pytest.approx(57 + 46 / 60 + 33 / 3600)
    assert reading.cells[0].longitude == 26.0101
    assert places(reading.warnings) == [(7, "latitude")]


def test_power_of_no_stated_kind_is_read_as_the_stronger_with_a_warning():
    reading = read_changed(("t_pwr_eiv=E\n", ""))
    assert (reading.cells, [each.field for each in reading.warnings]) == ([CELL], ["t_pwr_eiv"])


def test_each_antenna_is_a_cell():
    reading = read_changed(
        (ANTENNA, ANTENNA + ANTENNA.replace("=160", "=280")), ("pci: 91", "PCI 91, 92")
    )
    found = [(cell.cell_id, cell.azimuth_deg, cell.pci) for cell in reading.cells]
    assert found == [("L001-2/1", 160, 91), ("L001-2/2", 280, 92)]
    assert all(map(Target("L001-2").matches, reading.cells))


def test_other_notice_types_and_a_wrong_count_are_shown():
    reading = read_changed(("<TAIL>", "<NOTICE>\nt_notice_type=T13\n</NOTICE>\n<TAIL>"))
    assert reading.cells == [CELL]
    assert [warning.cause for warning in reading.warnings] == [
        "Only T12 notices are read. Left out, of type T13: 1.",
        "The file says that it has 1 notices, but has 2. It may be cut off.",
    ]
    with pytest.raises(BadInput, match="no T12 notice"):
        read_changed(("=T12", "=T13"))


def test_a_file_cut_off_within_a_notice_is_faulty():
    reading = read_cells(SAMPLE_T12[: SAMPLE_T12.index("5.9")].encode(), "a.txt")
    assert "cut off" in reading.faults[0].cause


def test_bad_values_are_all_reported_by_line_and_key():
    reading = read_changed(("=2115", "=high"), ("=10M0", "=wide"), ("pci: 91", "pci: 504"))
    assert places(reading.faults) == [(7, "pci"), (13, "t_freq_assgn"), (14, "t_bdwdth_cde")]
    assert reading.rows[0].unreadable == {"pci", "frequency_mhz", "bandwidth_mhz"}


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [
        ("ISO-8859-1", "latin-1", "Mõisaküla"),
        ("ISO-8859-1", "utf-8", "Rūjiena"),
        ("ISO-8859-1", "utf-16", "Rūjiena"),
        ("windows-1257", "cp1257", "Rūjiena"),
    ],
)
def test_names_are_read_in_the_files_character_set(declared, encoding, name):
    content = SAMPLE_T12.replace("ISO-8859-1", declared).replace("Valka", name).encode(encoding)
    assert read_cells(content, "a.txt").cells[0].site_name == name


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SAMPLE_T12.replace("Valka", "Võru"), "ISO-8859-1"),
        (SAMPLE_T12.replace("Valka", "Rūjiena"), "UTF-8"),
        (SAMPLE_T12.replace("ISO-8859-1", "cp1257").replace("Valka", "Rūjiena"), "cp1257"),
        ("Rūjiena", "Windows-1257"),
        ("Rūjiena", "UTF-16"),
    ],
    ids=["ours", "UTF-8", "declared", "plain text", "marked"],
)
def test_a_files_charset_is_the_one_that_decodes_it(text, encoding):
    assert charset_of(text.encode(encoding)) == encoding

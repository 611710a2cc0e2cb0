import pytest

from coordination.rules.faults import BadInput, Refusal
from coordination.services.interference import measuring
from coordination.services.interference.findings import findings_of
from coordination.services.interference.report import send_report
from coordination.services.interference.sources import likely_sources
from tests.cells import sample
from tests.services.interference.support import ALONG, ENOUGH, INLAND, complaint, reading
from tests.services.register.support import register
from tests.shared import EXAMPLES

FILE = (EXAMPLES / "measurements-invented.csv").read_bytes()


def suspects(case):
    return [each.cell.cell_id for each in likely_sources(case, findings_of(case))]


def test_the_median_stands_beside_the_levels_for_the_bandwidth(officer):
    findings = findings_of(complaint(by=officer, frequency_mhz=2115, bandwidth_mhz=10))
    assert (findings.basis.median_dbuv_m, findings.shortfalls) == (70.9, [])
    assert [round(each.limit_dbuv_m, 2) for each in findings.comparisons] == [68.01, 40.01]
    assert findings.comparisons[0].excess_db == pytest.approx(2.89, abs=0.01)


def test_other_heights_and_frequencies_stay_out_of_the_median(officer):
    strays = [reading(ALONG[1], 99, height=10), reading(ALONG[1], 99, frequency_mhz=2140)]
    findings = findings_of(complaint([ENOUGH[0], ENOUGH[2], *strays], by=officer))
    assert findings.basis.median_dbuv_m == pytest.approx(71.65)
    assert [row.why_not_counted for row in findings.rows[2:]] == [
        "Not measured at 3 m",
        "Measured outside 2110–2115 MHz",
    ]


@pytest.mark.parametrize(
    ("readings", "lack"),
    [
        ([], "3 m above ground"),
        ([reading(each, height=1.5) for each in ALONG], "3 m above ground"),
        ([reading(ALONG[0], 70), reading(ALONG[0], 71)], "Different points measured: 1"),
        (ENOUGH[:2], "span 60 m along the border"),
        ([reading(ALONG[0]), reading(INLAND)], r"span \d m along the border"),
        ([*ENOUGH[:2], reading(ALONG[2], height=10)], "span 60 m along the border"),
    ],
)
def test_measurements_that_fall_short_are_saved_but_not_sent(approver, readings, lack):
    case = complaint(readings, by=approver)
    with pytest.raises(Refusal, match=lack):
        send_report(case, by=approver)
    assert (case.measurements.count(), case.outgoing_mail.count()) == (len(readings), 0)


def test_a_file_loaded_again_adds_only_what_is_new(officer):
    case = complaint([], by=officer)
    assert measuring.load_measurements(case, "drive.csv", FILE, by=officer) == 6
    with pytest.raises(Refusal, match="already holds"):
        measuring.load_measurements(case, "drive.csv", FILE, by=officer)
    grown = FILE + b"57.77088,26.03587,3,60,,\n"
    assert measuring.load_measurements(case, "drive.csv", grown, by=officer) == 1


def test_one_position_far_from_the_border_keeps_the_whole_file_out(officer):
    case = complaint([], by=officer)
    with pytest.raises(BadInput, match=r"row 8, latitude: This is \d+ km from the border"):
        measuring.load_measurements(case, "drive.csv", FILE + b"26.03,57.77,3,60,,", by=officer)
    assert not case.measurements.exists()


def test_a_measurement_struck_out_stays_on_file_and_stops_counting(officer):
    case = complaint(by=officer)
    measuring.strike_out(case, [case.measurements.first()], "Loose cable", by=officer)
    assert findings_of(case).basis.median_dbuv_m == pytest.approx(68.45)
    assert case.measurements.count() == 3
    assert case.events.last().text.startswith("Loose cable\n72.4 dB(µV/m)")


def test_a_frequency_outside_both_halves_of_the_pair_is_refused(officer):
    with pytest.raises(Refusal, match="1920–1980 MHz and 2110–2170 MHz"):
        complaint(by=officer, frequency_mhz=1800)


@pytest.fixture
def twin_towns(office):
    off_channel = sample("E001-2", cell_id="E001-9", frequency_mhz=2117.5)
    register(off_channel, *map(sample, ["E001-1", "E001-2", "E001-3", "L001-1", "L001-2"]))


def test_sources_of_our_complaint_are_their_cells_on_the_frequency_strongest_first(
    officer, twin_towns
):
    case = complaint(by=officer)
    assert suspects(case) == ["E001-2", "E001-3", "E001-1"]
    first = likely_sources(case, findings_of(case))[0]
    assert first.excess_db == pytest.approx(70.9 - first.predicted_dbuv_m)


def test_sources_of_their_complaint_are_our_cells(officer, twin_towns):
    assert suspects(complaint(by=officer, received="2026-01-05")) == ["L001-2", "L001-1"]


def test_sources_put_the_decoded_code_before_a_stronger_field(officer, twin_towns):
    assert suspects(complaint(by=officer, technology="LTE", code=200))[0] == "E001-1"


def test_sources_do_not_take_a_code_group_for_a_pci(officer, twin_towns):
    assert suspects(complaint(by=officer, technology="UMTS", code=200))[0] == "E001-2"


def test_sources_are_found_from_the_mobiles_half_of_the_pair_with_no_level_compared(
    officer, twin_towns
):
    case = complaint(by=officer, frequency_mhz=1927.5)
    findings = findings_of(case)
    [source] = likely_sources(case, findings)
    assert (source.cell.cell_id, source.excess_db, findings.comparisons) == ("E001-9", None, [])


def test_a_struck_out_reading_stays_out_when_its_file_is_loaded_again(officer):
    case = complaint([], by=officer)
    measuring.load_measurements(case, "drive.csv", FILE, by=officer)
    struck = case.measurements.first()
    measuring.strike_out(case, [struck], "Loose cable", by=officer)

    grown = FILE + b"57.77088,26.03587,3,60,,\n"
    assert measuring.load_measurements(case, "drive.csv", grown, by=officer) == 1
    assert struck.sample not in [row.sample for row in findings_of(case).rows]


def test_a_row_that_a_file_repeats_is_taken_once(officer):
    case = complaint([], by=officer)
    repeated = FILE + b"57.77088,26.03587,3,60,,\n" * 5

    assert measuring.load_measurements(case, "drive.csv", repeated, by=officer) == 7


def test_a_reading_that_is_on_file_twice_counts_once(officer):
    case = complaint(by=officer)
    for _ in range(2):
        twin = case.measurements.first()
        twin.pk = None
        twin.save()

    findings = findings_of(case)
    assert findings.basis.median_dbuv_m == 70.9
    assert findings.rows[-1].why_not_counted == "Repeats measurement 1"

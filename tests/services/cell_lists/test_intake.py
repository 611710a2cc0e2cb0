from dataclasses import replace

import pytest

from coordination.data import bundled_arrangement
from coordination.formats.spreadsheets import write_cells
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.rules.faults import BadInput
from coordination.services.intake import UnansweredQuestions, checked_reading
from tests.cells import sample

HEADER = "cell_id,country,latitude,longitude,technology,frequency_mhz,bandwidth_mhz,pci"


def read(text, **options):
    assessor = Assessor([bundled_arrangement()], bundled_geography())
    content = text if isinstance(text, bytes) else text.encode()
    return checked_reading(content, "list.csv", assessor=assessor, **options)


def places_of_faults(text, **options):
    with pytest.raises(BadInput) as refused:
        read(text, **options)
    return [(fault.row, fault.field) for fault in refused.value.faults]


def test_a_bad_list_reports_every_fault_once_by_row_and_column():
    assert places_of_faults(
        f"{HEADER},antenna_height_m\n"
        "A,LVA,57.7752,26.0101,LTE,2115,10,504,27\n"
        "B,LVA,26.0101,57.7752,LTE,2115,10,56,27\n"
        "C,LVA,57.7752,26.0101,LTE,2115,ten,56,27\n"
        "D,LVA,57.7752,26.0101,LTE,2115,10,56,\n"
    ) == [
        (None, "erp_dbw"),
        (2, "pci"),
        (3, "latitude"),
        (4, "bandwidth_mhz"),
        (5, "antenna_height_m"),
    ]


def test_an_unknown_pattern_with_no_beamwidths_is_a_fault():
    content = write_cells(
        [sample(antenna_pattern="none such", beamwidth_deg=None, vertical_beamwidth_deg=None)],
        "csv",
    )
    assert places_of_faults(content) == [(2, "antenna_pattern")]


def test_power_without_a_unit_is_asked_about_and_then_read_as_answered():
    text = f"{HEADER},antenna_height_m,ERP\nA,LVA,57.7752,26.0101,LTE,2115,10,56,27,51\n"
    with pytest.raises(UnansweredQuestions) as asked:
        read(text)
    assert [question.header for question in asked.value.questions] == ["ERP"]
    assert len(asked.value.faults) == 1
    assert read(text, mapping={"ERP": "erp_dbm"}).cells[0].erp_dbw == 21


def test_a_list_that_must_be_recorded_passes_incomplete_but_not_impossible():
    lacking = sample(erp_dbw=None)
    reading = read(write_cells([lacking], "csv"), allow_incomplete=True)
    assert [(each.row, each.field) for each in reading.warnings] == [(2, "erp_dbw")]
    impossible = write_cells([replace(lacking, pci=504)], "csv")
    assert places_of_faults(impossible, allow_incomplete=True) == [(2, "pci")]

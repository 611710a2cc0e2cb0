import pytest

from tests.radio.support import assessor, rows_of, sample_cells
from tests.shared import EXAMPLES


@pytest.mark.parametrize("country", ["lva", "est"])
def test_every_sample_cell_has_its_expected_fields_and_verdict(country):
    expected = rows_of(EXAMPLES / f"cells-{country}.expected.csv")
    for [found], row in zip(assessor().assess(sample_cells(country)), expected, strict=True):
        fields = found.prediction.border.field_dbuv_m, found.prediction.inner.field_dbuv_m
        wanted = float(row["border_dbuv_m"]), float(row["inner_dbuv_m"])
        assert fields == pytest.approx(wanted, abs=float(row["tolerance_db"])), row["cell_id"]
        assert (found.cell.cell_id, found.judgement.verdict) == (row["cell_id"], row["verdict"])

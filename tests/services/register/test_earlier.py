from datetime import date

import pytest

from coordination.formats.spreadsheets import write_csv
from coordination.models.outbox import OutgoingMail
from coordination.models.register import Coordination, RegisteredCell
from coordination.models.requests import Request
from coordination.rules.cells import COLUMNS
from coordination.rules.changes import Flag
from coordination.rules.faults import BadInput
from coordination.services.register.earlier import load_earlier
from tests.cells import sample
from tests.services.register.support import on_file, register

pytestmark = pytest.mark.usefixtures("office")


def load(*rows, header=("Outcome", "Date", "Reference", "max_erp_dbw")):
    table = [[*(getattr(cell, name) for name in COLUMNS), *rest] for cell, *rest in rows]
    return load_earlier("old.csv", write_csv([*COLUMNS, *header], table), by=None)[:3]


def test_settled_cases_load_without_a_clock_or_mail_and_only_once():
    rows = (
        (sample(), "Coordinated", "12.03.2021", "A/1", ""),
        (sample("L001-2"), "agreed", "2021-03-12", "A/1", "25,9"),
        (sample("E001-1", erp_dbw=None), "refused", "2022-01-05", "B/7", ""),
    )
    assert load(*rows) == (3, 0, 0)
    assert load(*rows) == (0, 0, 3)
    assert dict(RegisteredCell.objects.values_list("cell_id", "standing")) == {
        "L001-1": "coordinated",
        "L001-2": "coordinated_with_conditions",
        "E001-1": "refused",
    }
    assert on_file().basis.outcome_on == date(2021, 3, 12)
    assert (Coordination.objects.count(), Request.objects.count()) == (3, 0)
    assert not OutgoingMail.objects.exists()


def test_a_row_under_a_known_reference_corrects_the_entry():
    load((sample(), "agreed", "2021-03-12", "A/1", ""))
    assert load((sample(), "refused", "2021-03-12", "A/1", "")) == (0, 1, 0)
    assert on_file().standing == "refused"


def test_a_cell_that_has_outgrown_its_old_agreement_is_flagged():
    register(sample(erp_dbw=24))
    load((sample(erp_dbw=21), "tacit", "2021-03-12", "A/1", ""))
    assert (on_file().erp_dbw, on_file().flags) == (24, [Flag.FIELD_RAISED])


def test_a_bad_list_names_every_fault_and_stores_nothing():
    with pytest.raises(BadInput) as refused:
        load(
            (sample(), "maybe", "2021-03-12"),
            (sample("L001-2", pci=504), "agreed", "2199-01-01"),
            (sample("L001-3"), "", "2021-03-12"),
            header=("outcome", "date"),
        )
    assert [(each.row, each.field) for each in refused.value.faults] == [
        (None, "reference"),
        (2, "outcome"),
        (3, "pci"),
        (3, "date"),
        (4, "outcome"),
    ]
    assert not RegisteredCell.objects.exists()

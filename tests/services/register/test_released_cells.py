"""The migration that gives a released office's cells their operators and versions."""

from importlib import import_module

import pytest
from django.apps import apps

from coordination.models.register import Coordination, PossibleDouble, RegisteredCell
from coordination.rules.outcomes import Outcome
from coordination.services.register import doubles, naming
from coordination.services.register.positions import compare_owed
from coordination.services.requests.answers import withdraw
from tests.cells import sample
from tests.services.register.support import answered, on_file, requested, upload

pytestmark = pytest.mark.usefixtures("office")

migration = import_module("coordination.migrations.0009_identify_released_cells").Migration


def migrate():
    """From the columns as the schema migration leaves them."""
    RegisteredCell.objects.update(holder=None, declared=None, pending=None)
    PossibleDouble.objects.all().delete()
    for step in migration.operations:
        step.code(apps, None)
    compare_owed()


@pytest.mark.parametrize("was_listed", [False, True])
def test_refused_data_give_way_to_the_agreement_that_they_hid(was_listed, officer):
    answered(requested(sample()), officer)
    if was_listed:
        upload(sample(erp_dbw=25))
    answered(requested(sample(erp_dbw=25)), officer, Outcome.REFUSED, text="Too strong.")
    cell = on_file()
    naming.describe(cell, Coordination.objects.get(outcome="refused").evidence)
    cell.standing = "refused"
    cell.save()

    migrate()

    cell = on_file()
    assert (cell.erp_dbw, cell.standing, cell.flags) == (21, "coordinated", [])
    assert cell.holder.name == "Alfa Mobilais"


def test_a_withdrawn_cell_leaves_and_a_listed_one_keeps_its_data(officer):
    theirs = requested(sample("E001-2"))
    withdraw(theirs, list(theirs.cells.all()), "Not built.", by=officer)
    RegisteredCell.objects.update(standing="not_requested")
    ours = requested(sample())
    upload(sample(erp_dbw=25))

    migrate()

    assert on_file("E001-2").standing == "withdrawn"
    assert (on_file().declared.cell.erp_dbw, on_file().pending.reference) == (25, ours.reference)


def test_doubles_are_found_but_not_two_cells_of_one_list():
    requested(sample("E001-2"))
    requested(sample("E001-2", operator="", frequency_mhz=2135))
    upload(sample(), sample(cell_id="TWIN"))
    upload(sample("L001-2"))
    upload(sample("L001-2", cell_id="RENAMED"))

    migrate()

    assert [str(each) for each in doubles.open_cell_pairs()] == [
        "E001-2 and E001-2",
        "L001-2 and RENAMED",
    ]

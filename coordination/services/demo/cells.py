"""Lists of cells, a letter that asks an operator to mend some, and older coordinations."""

from dataclasses import replace
from datetime import timedelta

from coordination.formats.spreadsheets import write_cells, write_csv
from coordination.models.cell_lists import CellList
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.rules.cells import COLUMNS
from coordination.services import letters
from coordination.services.cell_lists.loading import Upload, load
from coordination.services.demo.stage import Stage
from coordination.services.register.earlier import load_earlier
from coordination.services.reviews import fixes


def populate(stage: Stage) -> None:
    with stage.days_ago(110):
        rows = [
            [*(getattr(cell, column) for column in COLUMNS), "agreed", "2021-03-12", "OLD-2021-4"]
            for cell in stage.cells("L001-2", "E001-1", "E001-2")
        ]
        content = write_csv([*COLUMNS, "outcome", "decided_on", "reference"], rows)
        load_earlier("earlier-coordinations.csv", content, by=stage.officer)
    with stage.days_ago(5):
        content = stage.sample_file("cells-lva.csv")
        load(Upload(name="cells-lva.csv", content=content), by=stage.officer)
        _ask_to_mend(stage, CellList.objects.latest("pk"), "Beta Sakari")

    same, stronger, renamed = stage.cells("L001-1", "L001-2", "L001-3")
    newer = [
        same,
        replace(stronger, erp_dbw=28.5),
        replace(renamed, coverage_radius_km=6),
        replace(stronger, cell_id="L001-4", azimuth_deg=100, pci=92),
    ]
    with stage.days_ago(1):
        load(Upload(name="alfa-valka.xlsx", content=write_cells(newer, "xlsx")), by=stage.officer)


def _ask_to_mend(stage: Stage, cell_list: CellList, name: str) -> None:
    answer_by = Office.current().today() + timedelta(days=14)
    review = fixes.prepare(cell_list, Operator.objects.get(name=name), answer_by, by=stage.officer)
    letters.send(fixes.LETTER, review, by=stage.officer)

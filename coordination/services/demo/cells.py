"""An operator's list, a newer one that changes some cells, and older coordinations."""

from dataclasses import replace

from coordination.formats.spreadsheets import write_cells, write_csv
from coordination.rules.cells import COLUMNS
from coordination.services.cell_lists.loading import Upload, load
from coordination.services.demo.stage import Stage
from coordination.services.register.earlier import load_earlier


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

    same, stronger, renamed = stage.cells("L001-1", "L001-2", "L001-3")
    newer = [
        same,
        replace(stronger, erp_dbw=28.5),
        replace(renamed, coverage_radius_km=6),
        replace(stronger, cell_id="L001-4", azimuth_deg=100, pci=92),
    ]
    with stage.days_ago(1):
        load(Upload(name="alfa-valka.xlsx", content=write_cells(newer, "xlsx")), by=stage.officer)

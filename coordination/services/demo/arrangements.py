"""The invented templates in force for other bands, and amendments that leave the 2019 terms be."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from coordination.data import bundled_arrangement
from coordination.formats.spreadsheets import write_cells
from coordination.models.office import Office
from coordination.rules.amendments import Measure
from coordination.services.amendments import letters, proposals
from coordination.services.arrangements import TEMPLATES, add_arrangement, template
from coordination.services.cell_lists.loading import Upload, load
from coordination.services.delivery import deliver_due
from coordination.services.demo.stage import Stage

INVENTED = "Invented for the demo; no administration has proposed this."


def populate(stage: Stage) -> None:
    _refused_cancellation(stage)
    _revision_awaiting_consent(stage)
    _other_bands(stage)


def _other_bands(stage: Stage) -> None:
    """One mast under each template, and at 1800 MHz under none."""
    with stage.days_ago(30):
        for kind in TEMPLATES:
            add_arrangement(template(kind), _in_days(0), by=stage.administrator)
    carriers: dict[str, dict[str, Any]] = {
        "L800": {"frequency_mhz": 806, "bandwidth_mhz": 10},
        "G900": {"frequency_mhz": 930, "bandwidth_mhz": 0.2, "technology": "GSM", "pci": None},
        "L1800": {"frequency_mhz": 1815, "bandwidth_mhz": 20},
        "N3600": {"frequency_mhz": 3550, "bandwidth_mhz": 100, "technology": "NR"},
    }
    cells = [
        replace(sector, cell_id=f"{sector.cell_id}-{name}", **carrier)
        for sector in stage.cells("L001-1", "L001-2", "L001-3")
        for name, carrier in carriers.items()
    ]
    with stage.days_ago(2):
        upload = Upload(name="alfa-valka-other-bands.csv", content=write_cells(cells, "csv"))
        load(upload, by=stage.officer)


def _refused_cancellation(stage: Stage) -> None:
    with stage.days_ago(200):
        amendment = proposals.propose(
            bundled_arrangement().key,
            Measure.MUTUAL_CANCELLATION,
            _in_days(90),
            is_ours=False,
            reason=f"{INVENTED} To make way for one text on all bands.",
            by=stage.officer,
        )
    with stage.days_ago(185):
        proposals.answer(
            amendment,
            country="LVA",
            given=False,
            decided_on=_in_days(0),
            note="Not before the new text is agreed (invented).",
            by=stage.approver,
        )
        deliver_due(amendment)


def _revision_awaiting_consent(stage: Stage) -> None:
    real = bundled_arrangement()
    invented = real.model_copy(
        update={
            "short_title": f"{real.short_title} (invented revision)",
            "levels": real.levels and real.levels.model_copy(update={"border_dbuv_m": 59.0}),
            "periods": real.periods.model_copy(update={"strict_reminder": True}),
        }
    )
    amendment = proposals.propose(
        real.key,
        Measure.REVISION,
        _in_days(120),
        terms=invented,
        reason=f"{INVENTED} A lower level at the border, and the strict reading of the reminder.",
        by=stage.officer,
    )
    letters.issue(amendment, by=stage.approver)
    proposals.answer(
        amendment, country="LVA", given=True, decided_on=_in_days(0), by=stage.approver
    )
    deliver_due(amendment)


def _in_days(days: int) -> date:
    return Office.current().today() + timedelta(days=days)

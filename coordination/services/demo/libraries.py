"""Two invented antenna patterns, and a cell that names one."""

from dataclasses import replace

import numpy as np

from coordination.services.assessments import assess
from coordination.services.demo.stage import Stage
from coordination.services.libraries.patterns import load_patterns
from coordination.services.register.entries import enter

DIPOLES = 8
SPACING_WAVELENGTHS = 0.9


def populate(stage: Stage) -> None:
    with stage.days_ago(30):
        load_patterns([_panel(tilt_deg=2), _panel(tilt_deg=6)], by=stage.officer)
        [cell] = stage.cells("L002-3")
        cell = replace(cell, cell_id="L002-4", antenna_pattern=_name(6), downtilt_deg=6)
        enter(assess([cell])[0], by=stage.officer)


def _name(tilt_deg: int) -> str:
    return f"Invented_65_2140_{tilt_deg:02}T"


def _panel(tilt_deg: int) -> tuple[str, bytes]:
    """A column of dipoles before a reflector, as a Planet/MSI file."""
    angles = np.arange(360)
    horizontal = np.minimum(12 * (np.minimum(angles, 360 - angles) / 65) ** 2, 30)
    lead = SPACING_WAVELENGTHS * (np.sin(np.radians(angles)) - np.sin(np.radians(tilt_deg)))
    column = np.abs(np.exp(2j * np.pi * np.outer(lead, range(DIPOLES))).mean(axis=1))
    vertical = np.minimum(horizontal - 20 * np.log10(np.maximum(column, 0.01)), 40)
    rows = [f"NAME {_name(tilt_deg)}", "FREQUENCY 2140", "GAIN 17.5 dBi"]
    for key, cut in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        rows += [f"{key} 360", *(f"{angle} {loss:.2f}" for angle, loss in enumerate(cut))]
    return f"{_name(tilt_deg)}.msi", "\n".join(rows).encode()

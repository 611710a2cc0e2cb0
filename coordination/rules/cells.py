"""One cell's technical data: the items of Annex 6 of ERC/REC 01-01, and what P.1546 adds."""

from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

from coordination.rules.bands import Band


@dataclass(frozen=True, slots=True, kw_only=True)
class CellData:
    """Any item may be missing, because a neighbour's request is recorded however incomplete."""

    cell_id: str = ""
    site_name: str = ""
    operator: str = ""
    country: str = ""
    latitude: float | None = None
    longitude: float | None = None
    technology: str = ""
    frequency_mhz: float | None = None
    bandwidth_mhz: float | None = None
    pci: int | None = None
    code_group: int | None = None
    erp_dbw: float | None = None
    antenna_height_m: float | None = None
    effective_height_m: float | None = None
    azimuth_deg: float | None = None
    beamwidth_deg: float | None = None
    vertical_beamwidth_deg: float | None = None
    downtilt_deg: float | None = None
    mechanical_downtilt_deg: float | None = None
    gain_dbi: float | None = None
    polarisation: str = ""
    coverage_radius_km: float | None = None
    in_service: date | None = None
    antenna_pattern: str = ""
    # LTE and NR share the carrier. No rule turns on it, so it makes no other cell of this one.
    dss: bool | None = field(default=None, compare=False)
    synchronised: bool | None = None
    aligned: bool | None = None

    @property
    def block(self) -> Band | None:
        """The transmit block; only its centre where no bandwidth is declared."""
        if self.frequency_mhz is None:
            return None
        return Band.around(self.frequency_mhz, self.bandwidth_mhz or 0)

    @property
    def code_column(self) -> str:
        return "code_group" if self.technology == "UMTS" else "pci"

    @property
    def code(self) -> int | None:
        """What Annexes 1 and 2 share out: the code group for UMTS, otherwise the PCI."""
        return self.code_group if self.technology == "UMTS" else self.pci

    @property
    def total_downtilt_deg(self) -> float:
        return round((self.downtilt_deg or 0) + (self.mechanical_downtilt_deg or 0), 6)

    @property
    def tilt_column(self) -> str:
        """The item that takes more downtilt. A pattern file fixes the electrical tilt."""
        return "mechanical_downtilt_deg" if self.antenna_pattern else "downtilt_deg"

    def tilted(self, extra_deg: float) -> "CellData":
        degrees = round((getattr(self, self.tilt_column) or 0) + extra_deg, 6)
        change: dict[str, Any] = {self.tilt_column: degrees}
        return replace(self, **change)

    def is_blank(self, column: str) -> bool:
        return getattr(self, column) in (None, "")

    def missing_for_assessment(self) -> list[str]:
        missing = [column for column in _NEEDED_TO_ASSESS if self.is_blank(column)]
        if self.antenna_height_m is None and self.effective_height_m is None:
            missing.append("antenna_height_m")
        return missing

    def missing_for_request(self) -> list[str]:
        """Annex 6 items a to m (§3.3). Azimuth and tilts may be blank, and either height does."""
        code = () if self.technology == "GSM" else (self.code_column,)
        needed = (*_NEEDED_TO_REQUEST, *code)
        return self.missing_for_assessment() + [each for each in needed if self.is_blank(each)]

    def to_json(self) -> dict[str, Any]:
        declared = {name: getattr(self, name) for name in ITEMS if not self.is_blank(name)}
        if self.in_service:
            declared["in_service"] = self.in_service.isoformat()
        return declared

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "CellData":
        if in_service := stored.get("in_service"):
            stored = stored | {"in_service": date.fromisoformat(in_service)}
        return cls(**stored)


ITEMS = tuple(each.name for each in fields(CellData))
COMPARED_ITEMS = tuple(each.name for each in fields(CellData) if each.compare)
# Yes or no. A list that we write has the other columns always, and these where a cell gives one.
DECLARATIONS = ("dss", "synchronised", "aligned")
COLUMNS = tuple(item for item in ITEMS if item not in DECLARATIONS)

_NEEDED_TO_ASSESS = (
    "country",
    "latitude",
    "longitude",
    "technology",
    "frequency_mhz",
    "bandwidth_mhz",
    "erp_dbw",
)
_NEEDED_TO_REQUEST = ("site_name", "polarisation", "gain_dbi", "coverage_radius_km", "in_service")

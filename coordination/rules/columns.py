"""What each column of a cell is called, its unit, and its item in Annex 6 of ERC/REC 01-01."""

from coordination.rules.text import gettext as _

POLARISATIONS = ("H", "V", "SR", "SL", "CR", "CL", "D", "M")

_UNITS_BY_SUFFIX = {"mhz": "MHz", "dbw": "dBW", "dbi": "dBi", "deg": "°", "km": "km", "m": "m"}

_ANNEX_ITEMS = {
    "frequency_mhz": "a",
    "site_name": "b",
    "country": "c",
    "latitude": "d",
    "longitude": "d",
    "effective_height_m": "e",
    "polarisation": "f",
    "azimuth_deg": "g",
    "gain_dbi": "h",
    "erp_dbw": "i",
    "coverage_radius_km": "j",
    "in_service": "k",
    "pci": "l",
    "code_group": "l",
    "downtilt_deg": "m",
    "mechanical_downtilt_deg": "m",
}


def label_of(column: str) -> str:
    return {
        "cell_id": _("Cell ID"),
        "site_name": _("Site name"),
        "operator": _("Operator"),
        "country": _("Country"),
        "latitude": _("Latitude"),
        "longitude": _("Longitude"),
        "technology": _("Technology"),
        "frequency_mhz": _("Transmit frequency"),
        "bandwidth_mhz": _("Bandwidth"),
        "pci": _("PCI"),
        "code_group": _("Code group"),
        "erp_dbw": _("Effective radiated power"),
        "antenna_height_m": _("Antenna height above ground"),
        "effective_height_m": _("Effective antenna height"),
        "azimuth_deg": _("Azimuth"),
        "beamwidth_deg": _("Horizontal beamwidth"),
        "vertical_beamwidth_deg": _("Vertical beamwidth"),
        "downtilt_deg": _("Electrical downtilt"),
        "mechanical_downtilt_deg": _("Mechanical downtilt"),
        "gain_dbi": _("Antenna gain"),
        "polarisation": _("Polarisation"),
        "coverage_radius_km": _("Coverage radius"),
        "in_service": _("Date of entry into service"),
        "antenna_pattern": _("Antenna pattern"),
        "dss": _("Dynamic spectrum sharing"),
        "synchronised": _("Synchronised"),
        "aligned": _("Centre frequency aligned"),
    }[column]


def unit_of(column: str) -> str:
    """The unit in which a cell holds the column, or "" for text, codes and dates."""
    if column in ("latitude", "longitude"):
        return "°"
    return _UNITS_BY_SUFFIX.get(column.rpartition("_")[2], "")


def with_unit(figure: str, column: str) -> str:
    """Such as "20 MHz" or "60°": a degree sign takes no space."""
    unit = unit_of(column)
    return f"{figure}{unit}" if unit in ("", "°") else f"{figure} {unit}"


def heading_of(column: str) -> str:
    """The label with its unit, such as "Bandwidth (MHz)"."""
    unit = unit_of(column)
    return f"{label_of(column)} ({unit})" if unit else label_of(column)


def annex_item_of(column: str) -> str:
    """The letter, a to m, or "" for what only the assessment needs."""
    return _ANNEX_ITEMS.get(column, "")


def help_for(column: str) -> str:
    """One or two sentences for whoever fills the column in, on a form or in the template."""
    return {
        "cell_id": _("The operator's own name for the cell, which stays the same between lists."),
        "site_name": _("The name of the station or of its place."),
        "operator": _("Who holds the right to use the frequency."),
        "country": _("Where the site stands, as a three-letter code such as LVA or EST."),
        "latitude": _("WGS84, positive to the north."),
        "longitude": _("WGS84, positive to the east."),
        "technology": _("GSM, UMTS, LTE or NR."),
        "frequency_mhz": _("The centre of the block on which the base station transmits."),
        "bandwidth_mhz": _("The width of that block."),
        "pci": _("The physical cell identity: 0 to 503 for LTE, 0 to 1007 for NR."),
        "code_group": _("For UMTS, 0 to 63: the scrambling code divided by 8, rounded down."),
        "erp_dbw": _("The e.r.p. in the main beam, over the whole block."),
        "antenna_height_m": _("Give this, the effective height, or both."),
        "effective_height_m": _("Above the mean level of the terrain from 3 to 15 km away."),
        "azimuth_deg": _("Clockwise from true north. Blank means omnidirectional."),
        "beamwidth_deg": _("Between the 3 dB points. If blank, direction earns no attenuation."),
        "vertical_beamwidth_deg": _(
            "Between the 3 dB points. If blank, tilt earns no attenuation."
        ),
        "downtilt_deg": _("Positive downward."),
        "mechanical_downtilt_deg": _("Positive downward."),
        "gain_dbi": _("In the main beam, over an isotropic antenna."),
        "polarisation": _("H, V, SR or SL (slant), CR or CL (circular), D (dual) or M (mixed)."),
        "coverage_radius_km": _("How far the cell is expected to serve."),
        "in_service": _("A month and year is enough."),
        "antenna_pattern": _("The name of a pattern in the antenna library, if there is one."),
        "dss": _("Yes if LTE and NR share this carrier."),
        "synchronised": _("Yes if the TDD frames are in step with the neighbour's."),
        "aligned": _("Yes if the centre frequency is that of the neighbour's carrier."),
    }[column]

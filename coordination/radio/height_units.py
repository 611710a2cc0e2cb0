"""The unit in which a terrain file says that its heights are given."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

# The metres in each unit that a person can name for a file.
UNITS_M = {"m": 1.0, "ft": 0.3048, "dm": 0.1, "cm": 0.01, "mm": 0.001}

_METRE = "met(er|re)s?"
_SPELLINGS = {
    f"m|{_METRE}|masl|mamsl": UNITS_M["m"],
    "(international|intl)?(ft|foot|feet)(international|intl)?": UNITS_M["ft"],
    "(us|ussurvey|survey)(ft|foot|feet)|(ft|foot|feet)(us|ussurvey|surveyus)": 1200 / 3937,
    f"dm|deci{_METRE}": UNITS_M["dm"],
    f"cm|centi{_METRE}": UNITS_M["cm"],
    f"mm|milli{_METRE}": UNITS_M["mm"],
}
_TAG = re.compile(r"(vertical|elevation|height|z|band)?_?units?(_?type)?", re.IGNORECASE)
_NO_UNIT = {"", "unknown", "unspecified", "none", "1"}


def declared_unit(dataset: "DatasetReader") -> str:
    """As the file spells it, or "". GDAL gives the band the unit of a vertical system too."""
    tags = dataset.tags() | dataset.tags(1)
    said = [
        dataset.units[0] or "",
        *(text for tag, text in dataset.tags(1).items() if _TAG.fullmatch(tag)),
        # For the file as a whole, a bare "units" may be that of its coordinates.
        *(text for tag, text in tags.items() if _TAG.fullmatch(tag) and metres_in(text)),
    ]
    return next((text for text in said if text.strip().lower() not in _NO_UNIT), "")


def metres_in(unit: str) -> float | None:
    """None for what is no known unit of length."""
    word = re.sub(r"\babove.*|[\W_]", "", unit.lower())
    return next((m for spelling, m in _SPELLINGS.items() if re.fullmatch(spelling, word)), None)

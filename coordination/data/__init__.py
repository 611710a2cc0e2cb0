"""What ships with Borderdesk: the 2019 Arrangement, the P.1546 curves and the geography."""

import tomllib
from functools import cache
from pathlib import Path

from coordination.rules.arrangement import Arrangement

ARRANGEMENT_FILE = Path(__file__).parent / "est-lva-2100.toml"


@cache
def bundled_arrangement() -> Arrangement:
    return Arrangement.model_validate(tomllib.loads(ARRANGEMENT_FILE.read_text("utf-8")))

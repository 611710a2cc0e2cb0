"""What the maps of a list and of the register share: words and colours for their markers."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from coordination.rules.countries import country_name
from coordination.rules.findings import Finding
from coordination.web.maps.features import Feature


def finding_toward() -> Callable[[str, str], str]:
    """Words a finding and a neighbour's code, once for each pair. Good for one request only."""
    return cache(lambda finding, code: Finding(finding).toward(country_name(code)))


def legend_of(
    markers: Sequence[Feature], labels: Mapping[str, str] | None = None
) -> dict[str, str]:
    """Those of the kinds that the markers have: the findings, unless others are given."""
    shown = {each["properties"]["kind"] for each in markers}
    labels = labels or {each.value: each.label for each in Finding}
    return {kind: label for kind, label in labels.items() if kind in shown}

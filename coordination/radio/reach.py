"""Whether the map reaches as far as an arrangement's lines. Part of the record, so English."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from coordination.radio.geodesy import length_km
from coordination.radio.geography import Geography, bundled_geography
from coordination.rules.faults import Refusal

# A line this much shorter than on the bundled map has lost more than a difference of drawing.
LEAST_SHARE = 0.9
# A line this short beside its border has run off the map of the neighbour.
LEAST_SHARE_OF_BORDER = 1 / 3
# Water is to be expected this near to where the map cuts the sea off: 15 to 30 km.
NEAR_THE_CUT_DEG = 0.25


@lru_cache(maxsize=64)
def doubts_about_reach(
    geography: Geography, country: str, neighbour: str, kms: tuple[float, ...]
) -> tuple[str, ...]:
    return tuple(each for km in kms if km for each in _doubts(geography, country, neighbour, km))


def _doubts(geography: Geography, country: str, neighbour: str, km: float) -> Iterator[str]:
    line, sea = geography.inner_line(country, neighbour, km), geography.sea
    beyond = line.difference(sea.envelope)
    if beyond.dwithin(sea.intersection(sea.envelope.boundary), NEAR_THE_CUT_DEG):
        yield f"The {km:g} km line runs beyond the map of the sea; water there counts as land."
    bundled = bundled_geography()
    if geography.territories[neighbour] == bundled.territories.get(neighbour):
        border_km = length_km(geography.border(country, neighbour))
        if length_km(line) < LEAST_SHARE_OF_BORDER * border_km:
            yield (
                f"The bundled map of {geography.name_of(neighbour)} holds only "
                f"{length_km(line):.0f} km of the {km:g} km line. The rest was not searched."
            )
        return
    with suppress(Refusal):
        has_km, whole_km = length_km(line), length_km(bundled.inner_line(country, neighbour, km))
        if has_km < LEAST_SHARE * whole_km:
            yield (
                f"The office's own territory of {geography.name_of(neighbour)} holds only "
                f"{has_km:.0f} of about {whole_km:.0f} km of the {km:g} km line. "
                "The rest was not searched."
            )

"""Invented cells, placed at random but the same on every run."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from itertools import count

import shapely

from coordination.radio.geodesy import WGS84
from coordination.radio.geography import Geography
from coordination.rules.cells import CellData

COUNTRIES = ("EST", "LVA")


def network(geography: Geography, sites: int, seed: int = 1) -> list[CellData]:
    """Three sectors on each site within 45 km of the border, in no order."""
    chance = random.Random(seed)
    cells = []
    for number in range(sites):
        mast = _mast(geography, chance, lambda: chance.uniform(0.1, 45), f"S{number:05}")
        turn = chance.randrange(0, 120, 10)
        cells += [_sector(mast, chance, sector + 1, turn + 120 * sector) for sector in range(3)]
    chance.shuffle(cells)
    return cells


def scattered(geography: Geography, seed: int, farthest_km: float) -> Iterator[CellData]:
    """Single cells from 30 m outward, as many in each decade of distance, with any antenna."""
    chance = random.Random(seed)

    def distance_km() -> float:
        return 0.03 * (farthest_km / 0.03) ** chance.random()

    for number in count():
        mast = _mast(geography, chance, distance_km, f"R{number:03}")
        yield replace(
            _sector(mast, chance, 1, chance.randrange(360)),
            beamwidth_deg=chance.choice([None, 15, 33, 65, 65, 90]),
            vertical_beamwidth_deg=chance.choice([None, 4, 7, 7, 14]),
        )


def _mast(
    geography: Geography, chance: random.Random, distance_km: Callable[[], float], name: str
) -> CellData:
    latitude, longitude, country = _place(geography, chance, distance_km)
    height_m = chance.randint(15, 90)
    return CellData(
        site_name=name,
        operator="Invented operator",
        country=country,
        latitude=latitude,
        longitude=longitude,
        technology="LTE",
        frequency_mhz=chance.choice([2120, 2140, 2160]),
        bandwidth_mhz=chance.choice([5, 10, 15, 20]),
        antenna_height_m=height_m,
        effective_height_m=chance.choice([None, height_m + chance.randint(-12, 30)]),
        gain_dbi=18,
        polarisation="M",
        coverage_radius_km=5,
        in_service=date(2027, 6, 1),
    )


def _place(
    geography: Geography, chance: random.Random, distance_km: Callable[[], float]
) -> tuple[float, float, str]:
    """On land, on either side, and at least 30 m from the border."""
    border = geography.border(*COUNTRIES)
    while True:
        start = shapely.line_interpolate_point(border, chance.random(), normalized=True)
        moved = WGS84.fwd(start.x, start.y, chance.uniform(0, 360), 1000 * distance_km())
        longitude, latitude = round(moved[0], 5), round(moved[1], 5)
        country = geography.country_at(latitude, longitude)
        if (
            country in COUNTRIES
            and not geography.is_sea(latitude, longitude)
            and geography.position_on_border(*COUNTRIES, latitude, longitude).distance_m >= 30
        ):
            return latitude, longitude, country


def _sector(mast: CellData, chance: random.Random, number: int, azimuth_deg: int) -> CellData:
    return replace(
        mast,
        cell_id=f"{mast.site_name}-{number}",
        pci=chance.randrange(504),
        erp_dbw=round(chance.uniform(18, 33), 1),
        azimuth_deg=azimuth_deg,
        beamwidth_deg=65,
        vertical_beamwidth_deg=chance.choice([None, 7, 7, 7]),
        downtilt_deg=chance.randint(0, 8),
        mechanical_downtilt_deg=chance.choice([None, None, 1, 2, 3]),
    )

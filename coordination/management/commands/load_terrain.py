from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from coordination.management.base import OfficeCommand
from coordination.radio.height_units import UNITS_M
from coordination.services.libraries.coverage import terrain_coverage
from coordination.services.libraries.terrain import load_tiles


class Command(OfficeCommand):
    help = "Load terrain tiles (GeoTIFF or .hgt, also in a zip or tar) of any size, all or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "paths", nargs="+", type=Path, metavar="PATH", help="a tile, archive or folder"
        )
        parser.add_argument(
            "--unit", choices=UNITS_M, help="of the heights; default: as each file says, or else m"
        )

    def handle(self, *, paths: list[Path], unit: str | None = None, **_options: Any) -> None:
        tiles = load_tiles(paths, by=None, unit=unit or "", warn=self.warn)
        for tile in tiles:
            self.stdout.write(
                f"{tile}: cells of {tile.resolution_m:.0f} m, heights from {tile.lowest_m:.0f} "
                f"to {tile.highest_m:.0f} m, {tile.void_percent:.2f} % void"
            )
        if not tiles:
            self.stdout.write("These tiles are in use already.")
        for name, found in terrain_coverage():
            self.stdout.write(
                f"{name}: heights for {found.covered_km:.1f} of {found.land_km:.1f} km on land"
            )
            if found.gaps:
                self.warn(
                    f"{name}: {found.missing_km:.1f} km lie in no tile, {found.void_km:.1f} km in "
                    "voids. Paths that meet a gap are computed without terrain."
                )

"""A set of terrain tiles, in any coordinate systems."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from coordination.radio.geography import Geography
from coordination.radio.heights import HeightGrid
from coordination.radio.tiles import SUFFIXES, Tile, read_tile
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _


class Terrain:
    """Each path is a tile or a folder of tiles. Where tiles overlap, the finest is used."""

    def __init__(self, paths: Iterable[Path | str]) -> None:
        tiles: dict[str, Tile] = {}
        faults: list[Fault] = []
        for path in map(Path, paths):
            files = _tiles_in(path) if path.is_dir() else [path]
            if not files:
                faults.append(Fault(_("The folder holds no terrain tiles."), file=str(path)))
            for file in files:
                try:
                    tile = read_tile(file)
                    tiles[_identity(tile)] = tile
                except BadInput as error:
                    faults += error.faults
        if faults or not tiles:
            raise BadInput(faults or [Fault(_("No terrain tiles were given."))])
        self.tiles = tuple(
            sorted(tiles.values(), key=lambda tile: (tile.resolution_m, _identity(tile)))
        )
        self.digest = hashlib.sha256(" ".join(sorted(tiles)).encode()).hexdigest()

    def heights(self, geography: Geography) -> HeightGrid:
        return _grid(self.tiles, geography)


def _identity(tile: Tile) -> str:
    """With its corner, because the place of an .hgt file is in its name, not its content."""
    return f"{tile.digest}@{tile.west:.3f},{tile.south:.3f}"


def _tiles_in(folder: Path) -> list[Path]:
    files = (path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    return sorted(path for path in files if not path.name.startswith("."))


# One grid a process, so that its memory bound is the process's.
_grid = lru_cache(maxsize=1)(HeightGrid)

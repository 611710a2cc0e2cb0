"""A set of terrain tiles, in any coordinate systems."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from coordination.radio.downloads import Download
from coordination.radio.geography import Geography
from coordination.radio.heights import HeightGrid
from coordination.radio.tiles import Tile, read_tile
from coordination.rules.faults import BadInput, Fault
from coordination.rules.text import gettext as _

NAMES_SHOWN = 6


class Terrain:
    """Where tiles overlap, the finest is used.

    Each path is a tile, or a folder or an archive of them; masks and previews are left out.
    `unit_m` overrules what the files say of their unit. A `Tile` is taken as it is.
    """

    def __init__(self, paths: Iterable[Path | str | Tile], unit_m: float | None = None) -> None:
        self._download = Download()
        tiles: dict[str, Tile] = {}
        faults: list[Fault] = []
        for path in paths:
            found = [path] if isinstance(path, Tile) else self._read(Path(path), unit_m, faults)
            tiles |= {_identity(tile): tile for tile in found}
        if faults or not tiles:
            cause = _("These are masks or previews, not heights: %(names)s.")
            names = ", ".join(self._download.left_out[:NAMES_SHOWN])
            none = cause % {"names": names} if names else _("No terrain tiles were given.")
            raise BadInput(faults or [Fault(none)])
        self.tiles = tuple(
            sorted(tiles.values(), key=lambda tile: (tile.resolution_m, _identity(tile)))
        )
        self.digest = hashlib.sha256(" ".join(sorted(tiles)).encode()).hexdigest()

    def heights(self, geography: Geography) -> HeightGrid:
        return _grid(self.tiles, geography)

    def left_out(self) -> str:
        """A sentence on the masks and previews that came with the tiles, or ""."""
        if not (names := self._download.left_out):
            return ""
        shown = ", ".join(names[:NAMES_SHOWN]) + (", …" if len(names) > NAMES_SHOWN else "")
        note = _("Masks and previews hold no heights, and were left out (%(count)d): %(names)s")
        return note % {"count": len(names), "names": shown}

    def _read(self, path: Path, unit_m: float | None, faults: list[Fault]) -> list[Tile]:
        tiles, met = [], len(self._download.left_out)
        try:
            files = list(self._download.tiles_in(path))
        except BadInput as error:
            faults += error.faults
            return []
        if not files and len(self._download.left_out) == met:
            faults.append(Fault(_("The folder holds no terrain tiles."), file=str(path)))
        for file in files:
            try:
                tiles.append(read_tile(file, unit_m))
            except BadInput as error:
                faults += error.faults
        return tiles


def _identity(tile: Tile) -> str:
    """With its corner, because the place of an .hgt file is in its name, not its content."""
    unit = "" if tile.unit_m == 1 else f"*{tile.unit_m:.9g}"
    return f"{tile.digest}@{tile.west:.3f},{tile.south:.3f}{unit}"


# One grid a process, so that its memory bound is the process's.
_grid = lru_cache(maxsize=1)(HeightGrid)

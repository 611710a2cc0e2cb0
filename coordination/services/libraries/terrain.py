"""The terrain tiles in use."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.files import StoredFile
from coordination.models.terrain import TerrainTile, terrain_of, tiles_in_use
from coordination.radio.height_units import UNITS_M
from coordination.radio.terrain import Terrain
from coordination.radio.tile_doubts import doubt_about
from coordination.radio.tiles import TileSurvey, survey_tile
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services.files import put_in_storage
from coordination.services.libraries.terrain_check import check_terrain
from coordination.services.libraries.terrain_sets import TerrainEvent, put_in_use, tile_row
from coordination.services.record import writing

LONGEST_NAME_BYTES = 200

Warn = Callable[[str], object]


def upload_tiles(
    uploads: Sequence[tuple[str, bytes]],
    *,
    by: User | None,
    unit: str = "",
    warn: Warn | None = None,
) -> list[TerrainTile]:
    with TemporaryDirectory() as scratch:
        paths = []
        for number, (name, content) in enumerate(uploads):
            # The name says what kind of file it is and, for an .hgt, where it lies.
            path = Path(scratch, str(number), _short(name))
            path.parent.mkdir()
            path.write_bytes(content)
            paths.append(path)
        return load_tiles(paths, by=by, unit=unit, warn=warn)


def load_tiles(
    paths: Iterable[Path], *, by: User | None, unit: str = "", warn: Warn | None = None
) -> list[TerrainTile]:
    """From files, archives or folders, all or none. Returns the tiles that were not in use already.

    Implausible heights are refused until a person names their `unit`, a key of `UNITS_M`; then
    `warn` hears of them, as it does of the masks left out. A tile replaces one of the same name or
    content and the same place, since two alike would be chosen by chance.
    """
    terrain = Terrain(paths, UNITS_M[unit] if unit else None)
    surveys, doubts = _surveys(terrain, is_unit_named=bool(unit))
    offered = [tile_row(survey, _stored(survey.tile.path)) for survey in surveys]
    check_terrain()
    # Reads every file once now, so that the transaction need not.
    terrain_of([*tiles_in_use(), *offered])
    with writing():
        present = list(tiles_in_use())
        known = {_reading(tile) for tile in present if not tile.doubt}
        if new := [tile for tile in offered if _reading(tile) not in known]:
            for tile in new:
                tile.file.save()
                tile.save()
            taken = {alias for tile in new for alias in _aliases(tile)}
            kept = [tile for tile in present if taken.isdisjoint(_aliases(tile))]
            put_in_use([*kept, *new], TerrainEvent.LOADED, new, by)
    for warning in (terrain.left_out(), *map(str, doubts)):
        if warning and warn:
            warn(warning)
    return new


def retire_tiles(tiles: Sequence[TerrainTile], *, by: User | None) -> None:
    """Their files stay, for the evidence that was made with them."""
    check_terrain()
    # By their files, because the check puts a new row in the place of each that it looks at.
    files = {tile.file_id for tile in tiles}
    terrain_of([tile for tile in tiles_in_use() if tile.file_id not in files])
    with writing():
        present = list(tiles_in_use())
        retired = [tile for tile in present if tile.file_id in files]
        if not retired:
            raise Refusal(_("None of these tiles is in use."))
        put_in_use(
            [tile for tile in present if tile not in retired], TerrainEvent.RETIRED, retired, by
        )


def _surveys(terrain: Terrain, *, is_unit_named: bool) -> tuple[list[TileSurvey], list[Fault]]:
    """With the doubts that naming the unit has overruled."""
    surveys: list[TileSurvey] = []
    faults: list[Fault] = []
    doubts: list[Fault] = []
    question = _("If it does hold heights, name their unit and load it again.")
    for tile in terrain.tiles:
        try:
            if (doubt := doubt_about(tile)) and not is_unit_named:
                faults.append(Fault(f"{doubt} {question}", file=tile.path.name))
                continue
            surveys.append(survey_tile(tile.path, tile.unit_m))
            doubts += [Fault(doubt, file=tile.path.name)] if doubt else []
        except BadInput as error:
            faults += error.faults
    if faults:
        raise BadInput(faults)
    return surveys, doubts


def _reading(tile: TerrainTile) -> tuple[object, ...]:
    return tile.file.sha256, tile.bounds, tile.unit_m or 1


def _aliases(tile: TerrainTile) -> set[tuple[object, ...]]:
    return {(tile.file.name, tile.bounds), (tile.file.sha256, tile.bounds)}


def _stored(path: Path) -> StoredFile:
    with path.open("rb") as stream:
        return put_in_storage(_short(path.name), stream)


def _short(name: str) -> str:
    """Within what any file system takes, and with its ending."""
    return Path(name).name.encode(errors="replace")[-LONGEST_NAME_BYTES:].decode(errors="ignore")

"""The terrain tiles in use."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.terrain import TerrainSet, TerrainTile, terrain_of, tiles_in_use
from coordination.radio.terrain import Terrain
from coordination.radio.tiles import TileSurvey, survey_tile
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services.files import put_in_storage
from coordination.services.record import record, writing
from coordination.services.register.judging import judge_all_again

LONGEST_NAME_BYTES = 200


class TerrainEvent(TextChoices):
    LOADED = "terrain.loaded", gettext_lazy("Terrain tiles loaded")
    RETIRED = "terrain.retired", gettext_lazy("Terrain tiles retired")


def upload_tiles(uploads: Sequence[tuple[str, bytes]], *, by: User | None) -> list[TerrainTile]:
    with TemporaryDirectory() as scratch:
        paths = []
        for number, (name, content) in enumerate(uploads):
            # The name says what kind of file it is and, for an .hgt, where it lies.
            path = Path(scratch, str(number), _short(name))
            path.parent.mkdir()
            path.write_bytes(content)
            paths.append(path)
        return load_tiles(paths, by=by)


def load_tiles(paths: Iterable[Path], *, by: User | None) -> list[TerrainTile]:
    """From files or folders, all or none. Returns the tiles that were not in use already.

    A tile replaces one of the same name and place, since two alike would be chosen by chance.
    """
    offered = [_unsaved(survey) for survey in _surveys(paths)]
    # Reads every file once now, so that the transaction need not.
    terrain_of([*tiles_in_use(), *offered])
    with writing():
        present = list(tiles_in_use())
        known = {(tile.file.sha256, tile.bounds) for tile in present}
        new = [tile for tile in offered if (tile.file.sha256, tile.bounds) not in known]
        if not new:
            return []
        for tile in new:
            tile.file.save()
            tile.save()
        taken = {(tile.file.name, tile.bounds) for tile in new}
        kept = [tile for tile in present if (tile.file.name, tile.bounds) not in taken]
        _put_in_use([*kept, *new], TerrainEvent.LOADED, new, by)
    return new


def retire_tiles(tiles: Sequence[TerrainTile], *, by: User | None) -> None:
    """Their files stay, for the evidence that was made with them."""
    terrain_of([tile for tile in tiles_in_use() if tile not in tiles])
    with writing():
        present = list(tiles_in_use())
        retired = [tile for tile in present if tile in tiles]
        if not retired:
            raise Refusal(_("None of these tiles is in use."))
        _put_in_use(
            [tile for tile in present if tile not in tiles], TerrainEvent.RETIRED, retired, by
        )


def _surveys(paths: Iterable[Path]) -> list[TileSurvey]:
    surveys: list[TileSurvey] = []
    faults: list[Fault] = []
    for tile in Terrain(paths).tiles:
        try:
            surveys.append(survey_tile(tile.path))
        except BadInput as error:
            faults += error.faults
    if faults:
        raise BadInput(faults)
    return surveys


def _unsaved(survey: TileSurvey) -> TerrainTile:
    tile = survey.tile
    with tile.path.open("rb") as stream:
        file = put_in_storage(_short(tile.path.name), stream)
    return TerrainTile(
        file=file,
        crs=tile.crs,
        west=tile.west,
        south=tile.south,
        east=tile.east,
        north=tile.north,
        resolution_m=tile.resolution_m,
        lowest_m=survey.lowest_m,
        highest_m=survey.highest_m,
        void_percent=survey.void_percent,
    )


def _short(name: str) -> str:
    """Within what any file system takes, and with its ending."""
    return Path(name).name.encode(errors="replace")[-LONGEST_NAME_BYTES:].decode(errors="ignore")


def _put_in_use(
    tiles: list[TerrainTile], event: TerrainEvent, changed: list[TerrainTile], by: User | None
) -> None:
    terrain = terrain_of(tiles)
    in_use = TerrainSet.objects.create(digest=terrain.digest if terrain else "")
    in_use.tiles.set(tiles)
    record(
        event,
        by=by,
        text=", ".join(map(str, changed)),
        data={"digest": in_use.digest},
        files=[tile.file for tile in changed],
    )
    judge_all_again("The terrain changed")

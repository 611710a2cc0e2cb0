"""Putting a set of terrain tiles in use, on the record."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.files import StoredFile
from coordination.models.terrain import TerrainSet, TerrainTile, terrain_of
from coordination.radio.tiles import TileSurvey
from coordination.services.record import record
from coordination.services.register.judging import judge_all_again


class TerrainEvent(TextChoices):
    LOADED = "terrain.loaded", gettext_lazy("Terrain tiles loaded")
    RETIRED = "terrain.retired", gettext_lazy("Terrain tiles retired")
    CHECKED = "terrain.checked", gettext_lazy("Terrain tiles checked")
    CORRECTED = "terrain.corrected", gettext_lazy("Terrain corrected")


def tile_row(survey: TileSurvey, file: StoredFile) -> TerrainTile:
    """Unsaved."""
    tile = survey.tile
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
        unit_m=tile.unit_m,
    )


def put_in_use(
    tiles: list[TerrainTile],
    event: TerrainEvent,
    changed: list[TerrainTile],
    by: User | None,
    text: str = "",
) -> None:
    """Call inside `writing()`."""
    terrain = terrain_of(tiles)
    in_use = TerrainSet.objects.create(digest=terrain.digest if terrain else "")
    in_use.tiles.set(tiles)
    record(
        event,
        by=by,
        text=text or ", ".join(map(str, changed)),
        data={"digest": in_use.digest},
        files=[tile.file for tile in changed],
    )
    if event != TerrainEvent.CHECKED:
        judge_all_again("The terrain changed")

"""Checks the tiles that were loaded before masks and units were told apart, and corrects them.

Nothing stored changes: corrected tiles are new rows in a new set, so old evidence keeps its own.
"""

from django.utils import translation

from coordination.models.terrain import TerrainTile, terrain_of, tiles_in_use
from coordination.radio.tile_doubts import doubt_about
from coordination.radio.tiles import read_tile, survey_tile
from coordination.services.libraries.terrain_sets import TerrainEvent, put_in_use, tile_row
from coordination.services.record import writing

TILES_A_SWEEP = 40


def check_some_terrain() -> None:
    """The sweep's step, which must be short."""
    check_terrain(TILES_A_SWEEP)


def check_terrain(most: int | None = None) -> None:
    """Retires masks, converts heights whose file names another unit, and notes what is doubtful."""
    with translation.override("en"):
        checked = {tile: _checked(tile) for tile in tiles_in_use().filter(unit_m=None)[:most]}
    if not checked:
        return
    # Reads every file once now, so that the transaction need not.
    terrain_of(list(tiles_in_use()))
    with writing():
        present = list(tiles_in_use())
        # Someone may have retired a tile meanwhile, or another worker have checked it.
        checked = {old: new for old, new in checked.items() if old in present}
        if not checked:
            return
        for new in filter(None, checked.values()):
            new.save()
        tiles = [kept for old in present if (kept := checked.get(old, old))]
        changes = {old: text for old, new in checked.items() if (text := _change(old, new))}
        event = TerrainEvent.CORRECTED if changes else TerrainEvent.CHECKED
        put_in_use(tiles, event, list(changes or checked), None, " ".join(changes.values()))


def _checked(tile: TerrainTile) -> TerrainTile | None:
    if tile.is_side_file:
        return None
    read = read_tile(tile.local_path())
    if read.unit_m == 1:
        checked = TerrainTile.objects.get(pk=tile.pk)
        checked.pk, checked._state.adding, checked.unit_m = None, True, 1
    else:
        checked = tile_row(survey_tile(read.path), tile.file)
    checked.doubt = doubt_about(read)
    return checked


def _change(old: TerrainTile, new: TerrainTile | None) -> str:
    if new is None:
        return f"{old} is a mask or a preview, and was retired."
    if new.unit_m != 1:
        return f"{old} was read as metres, but its unit is {new.unit_m:.4g} m."
    return ""

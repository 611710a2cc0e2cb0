"""The terrain tiles that an office has loaded, and the set that is in use."""

import os
import shutil
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import models
from django.utils import timezone

from coordination.models.base import AppendOnly
from coordination.models.files import StoredFile
from coordination.radio.downloads import is_side_file
from coordination.radio.terrain import Terrain
from coordination.radio.tiles import read_tile


class TerrainTile(AppendOnly):
    """A file of heights. Its bounds are in WGS84 degrees."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    crs = models.TextField()
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()
    resolution_m = models.FloatField()
    lowest_m = models.FloatField()
    highest_m = models.FloatField()
    void_percent = models.FloatField()
    # The metres in the unit of its heights. Null for a tile that was never checked for its unit or
    # for being a mask: it is read as metres, and the evidence made with it rests on that.
    unit_m = models.FloatField(null=True)
    # Why the heights of such a tile were doubted when it came to be checked.
    doubt = models.TextField(blank=True, default="")
    loaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.file.name

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.west, self.south, self.east, self.north

    @property
    def is_side_file(self) -> bool:
        return is_side_file(PurePath(self.file.name))

    def local_path(self) -> Path:
        """GDAL needs a local file under its own name, and storage may offer neither."""
        folder = Path(settings.DATA_DIR) / "cache" / "terrain" / self.file.sha256
        path = folder / self.file.name
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            # Another process may be reading already, so the file appears only when whole.
            with TemporaryDirectory(dir=folder) as scratch:
                self._copy_to(Path(scratch) / "tile").replace(path)
        return path

    def _copy_to(self, path: Path) -> Path:
        storage, name = self.file.content.storage, str(self.file.content.name)
        try:
            os.link(storage.path(name), path)
        except (NotImplementedError, OSError):
            with storage.open(name) as source, path.open("wb") as copy:
                shutil.copyfileobj(source, copy)
        return path


class TerrainSet(AppendOnly):
    """The tiles in use at one time. The newest set is in force; old evidence names older ones."""

    tiles = models.ManyToManyField(TerrainTile, related_name="sets")
    # Empty once the last tile is retired.
    digest = models.CharField(max_length=64, db_index=True, blank=True)

    def __str__(self) -> str:
        return self.digest


def tiles_in_use() -> models.QuerySet[TerrainTile]:
    return _tiles_of(TerrainSet.objects.all())


def terrain_of(tiles: list[TerrainTile]) -> Terrain | None:
    read = [read_tile(tile.local_path(), tile.unit_m or 1) for tile in tiles]
    return Terrain(read) if read else None


def terrain_in_use() -> Terrain | None:
    """Tiles that await their check are read as it will leave them: no masks, and in their unit."""
    tiles = [tile for tile in tiles_in_use() if tile.unit_m or not tile.is_side_file]
    return Terrain(read_tile(tile.local_path(), tile.unit_m) for tile in tiles) if tiles else None


def kept_terrain(digest: str) -> Terrain | None:
    if not digest:
        return None
    if tiles := list(_tiles_of(TerrainSet.objects.filter(digest=digest))):
        return terrain_of(tiles)
    # The set that the check is about to store.
    awaited = terrain_in_use()
    return awaited if awaited and awaited.digest == digest else None


def _tiles_of(sets: models.QuerySet[TerrainSet]) -> models.QuerySet[TerrainTile]:
    newest = models.Subquery(sets.order_by("-pk").values("pk")[:1])
    return TerrainTile.objects.filter(sets=newest).select_related("file").order_by("file__name")

"""Writes an office, database and files, into one zip archive."""

import json
import logging
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.utils import timezone

from coordination import __version__
from coordination.rules.faults import Refusal
from coordination.services.backups import tables

logger = logging.getLogger(__name__)

MANIFEST = "borderdesk-backup.json"
TABLE_MEMBER = "tables/{}.jsonl"
FILE_MEMBER = "files/{}"


@dataclass(frozen=True)
class Manifest:
    version: str
    made_at: str
    migrations: list[tables.Migration]
    rows: dict[str, int]
    files: list[str]

    def __str__(self) -> str:
        return f"{sum(self.rows.values())} rows and {len(self.files)} files as of {self.made_at}"


def back_up(path: Path) -> Manifest:
    """Safe while the service runs. `path` appears whole or not at all, for its owner alone."""
    if path.is_dir():
        raise Refusal(f"{path} is a folder. Name the archive, such as {path / 'borderdesk.zip'}.")
    if path.exists() and not (path.is_file() and _is_replaceable(path)):
        raise Refusal(f"{path} exists and is not a Borderdesk backup, so it was left alone.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
            draft = Path(folder, path.name)
            draft.touch(0o600)
            with draft.open("wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                    manifest = _fill(archive)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise Refusal(f"The backup to {path} failed: {error}") from error
    return manifest


def safety_backup(before: str) -> Path:
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    path = folder / f"before-{before}-{timezone.now():%Y%m%d-%H%M%S}.zip"
    back_up(path)
    logger.info("Backed up to %s before the %s.", path, before)
    return path


def _is_replaceable(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return path.stat().st_size == 0
    with zipfile.ZipFile(path) as archive:
        return MANIFEST in archive.namelist()


def _fill(archive: zipfile.ZipFile) -> Manifest:
    made_at = f"{timezone.now():%Y-%m-%d %H:%M:%S} UTC"
    rows = {}
    with tables.snapshot() as database:
        migrations = tables.applied_migrations(database)
        if not migrations:
            raise Refusal(f"There is no office to back up (data folder: {settings.DATA_DIR}).")
        for table in tables.lasting(tables.tables_after(migrations)):
            name = table._meta.db_table
            with archive.open(TABLE_MEMBER.format(name), "w", force_zip64=True) as member:
                rows[name] = tables.dump(table, database, member)
    # A file is stored before the row that names it, so copying files last misses none.
    files = sorted(_stored_files(""))
    for name in files:
        with (
            default_storage.open(name) as source,
            archive.open(FILE_MEMBER.format(name), "w", force_zip64=True) as member,
        ):
            shutil.copyfileobj(source, member)
    manifest = Manifest(__version__, made_at, migrations, rows, files)
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest


def _stored_files(prefix: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(prefix)
    except FileNotFoundError:  # Nothing has been stored yet.
        return
    yield from (prefix + name for name in files)
    for folder in folders:
        yield from _stored_files(f"{prefix}{folder}/")

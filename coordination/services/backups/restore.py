"""Puts an office back from its archive, onto either database."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.exceptions import SuspiciousFileOperation, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.files.utils import validate_file_name
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder

from coordination.rules.faults import Refusal
from coordination.services.backups import tables
from coordination.services.backups.archive import (
    FILE_MEMBER,
    MANIFEST,
    TABLE_MEMBER,
    Manifest,
    safety_backup,
)
from coordination.services.backups.upgrade import migrate

FILLED_BY_MIGRATE = {"contenttypes.ContentType", "auth.Permission"}
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError),
    *(KeyError, TypeError, ValueError, ValidationError, SuspiciousFileOperation),
)


def restore(path: Path, *, overwrite: bool = False) -> Manifest:
    """The database changes in one transaction. An office that is replaced is backed up first."""
    try:
        with _reading(path), zipfile.ZipFile(path) as archive:
            manifest = _check(archive)
        with zipfile.ZipFile(path) as archive:
            _replace_office(archive, manifest, overwrite)
    except OSError as error:
        raise Refusal(f"Could not restore {path}: {error}") from error
    migrate()  # It may be an older version's.
    return manifest


@contextmanager
def _reading(path: object) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise Refusal(f"{path} is damaged, or is not a Borderdesk backup: {error}") from error


def _check(archive: zipfile.ZipFile) -> Manifest:
    """Reads the whole archive before anything is touched."""
    fields = json.loads(archive.read(MANIFEST))
    fields["migrations"] = [tuple(each) for each in fields["migrations"]]
    manifest = Manifest(**fields)
    ours = {each for each in manifest.migrations if each[0] == "coordination"}
    if ours - tables.known_migrations():
        raise Refusal(
            f"{archive.filename} is from a later Borderdesk ({manifest.version}). Upgrade first."
        )
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} fails its checksum")
    for name in manifest.files:
        archive.getinfo(FILE_MEMBER.format(name))
        validate_file_name(name, allow_relative_path=True)
    return manifest


def _replace_office(archive: zipfile.ZipFile, manifest: Manifest, overwrite: bool) -> None:
    applied = tables.applied_migrations(connections["default"])
    present = tables.tables_after(applied)
    if _hold_data(present):
        if not overwrite:
            raise Refusal(
                "This database already holds an office. Restore into an empty one, "
                "or stop Borderdesk and add --overwrite to replace it."
            )
        safety_backup("restore")
    # SQLite can change its schema inside a transaction only if these checks were off beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if applied != manifest.migrations:
            _rebuild_schema(present, manifest.migrations)
        with _reading(archive.filename):
            _load_tables(archive, manifest)
        for name in manifest.files:
            with archive.open(FILE_MEMBER.format(name)) as member:
                default_storage.delete(name)  # Or `save` would pick another name.
                default_storage.save(name, File(member))


def _hold_data(present: list[tables.Table]) -> bool:
    return any(
        table._meta.label not in FILLED_BY_MIGRATE and table._base_manager.exists()
        for table in tables.lasting(present)
    )


def _rebuild_schema(present: list[tables.Table], migrations: list[tables.Migration]) -> None:
    """Leaves the tables in the shape that they had when the archive was made."""
    with connection.schema_editor() as editor:
        for table in present:
            name = editor.quote_name(table._meta.db_table)
            editor.execute(editor.sql_delete_table % {"table": name})
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.flush()
    executor = MigrationExecutor(connection)
    nodes = executor.loader.graph.node_map
    known = {each for each in migrations if each in nodes}
    # Name only the last of each line: an earlier one would be read as a step back to it.
    executor.migrate([each for each in sorted(known) if not nodes[each].children & known])


def _load_tables(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    every_table = tables.tables_after(manifest.migrations)
    names = [table._meta.db_table for table in every_table]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
    connection.check_constraints()  # On PostgreSQL this defers those a migration made immediate.
    for table in tables.lasting(every_table):
        name = table._meta.db_table
        try:
            with archive.open(TABLE_MEMBER.format(name)) as lines:
                count = tables.load(table, lines)
        except (DataError, IntegrityError) as error:
            raise Refusal(f"Nothing was restored. Table {name} was refused: {error}") from error
        if count != manifest.rows[name]:
            raise ValueError(f"{name} has {count} rows of {manifest.rows[name]}")
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise Refusal(
            f"Nothing was restored. A row refers to one that is missing: {error}"
        ) from error
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), every_table):
            cursor.execute(statement)

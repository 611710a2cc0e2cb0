"""Tables to lines of JSON and back, value for value, on either database.

Django's dumpdata will not do: it cuts times to milliseconds, which breaks the hash chain, and it
knows only today's models, while an upgrade must back up yesterday's tables.
"""

import json
import sqlite3
import tempfile
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from itertools import islice
from typing import IO, Any

from django.conf import settings
from django.db import connection, connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

Table = type[models.Model]
Migration = tuple[str, str]

PASSING_APPS = {"django_q", "sessions"}  # Queues and sign-ins: nothing in them is owed.
BATCH_ROWS = 500


@contextmanager
def snapshot() -> Iterator[BaseDatabaseWrapper]:
    """A connection that sees the database at one instant while others go on writing."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield connections["default"]
        return
    # On SQLite a reader blocks all writers, so read from a page copy, which takes a moment.
    with tempfile.NamedTemporaryFile(dir=settings.DATA_DIR, prefix="snapshot-") as file:
        connection.ensure_connection()
        with closing(sqlite3.connect(file.name)) as target:
            connection.connection.backup(target)
        copy = connections["snapshot"] = connection.copy("snapshot")
        copy.settings_dict["NAME"] = file.name
        try:
            yield copy
        finally:
            copy.close()
            del connections["snapshot"]


def applied_migrations(database: BaseDatabaseWrapper) -> list[Migration]:
    return sorted(MigrationLoader(database).applied_migrations)


def known_migrations() -> set[Migration]:
    loader = MigrationLoader(None)
    squashed = (old for new in loader.replacements.values() for old in new.replaces)
    return {*loader.graph.nodes, *squashed}


def tables_after(migrations: Iterable[Migration]) -> list[Table]:
    """The tables that these migrations leave, as bare models without managers or `save()`."""
    loader = MigrationLoader(None)
    state = loader.project_state([each for each in migrations if each in loader.graph.nodes])
    return [
        model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    ]


def lasting(tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if table._meta.app_label not in PASSING_APPS]


def dump(table: Table, database: BaseDatabaseWrapper, out: IO[bytes]) -> int:
    """Writes one JSON object a row, and returns how many."""
    fields = _stored_fields(table)
    names = [field.column for field in fields]
    # JSON travels as its text, which keeps numbers as written and JSON null apart from SQL NULL.
    values = [Cast(f.attname, models.TextField()) if _is_json(f) else f.attname for f in fields]
    rows = table._base_manager.using(database.alias).order_by("pk").values_list(*values)
    count = 0
    for row in rows.iterator(BATCH_ROWS):
        line = json.dumps(dict(zip(names, row, strict=True)), default=_as_text, ensure_ascii=False)
        out.write(f"{line}\n".encode())
        count += 1
    return count


def load(table: Table, lines: Iterable[bytes]) -> int:
    """Inserts by plain SQL, since the ORM would stamp `auto_now` fields with the present."""
    fields = _stored_fields(table)
    quote = connection.ops.quote_name
    columns = ", ".join(quote(field.column) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quote(table._meta.db_table)} ({columns}) VALUES ({places})"
    rows = ([_for_database(f, row[f.column]) for f in fields] for row in map(json.loads, lines))
    count = 0
    with connection.cursor() as cursor:
        while batch := list(islice(rows, BATCH_ROWS)):
            cursor.executemany(insert, batch)
            count += len(batch)
    return count


def _stored_fields(table: Table) -> list[Any]:
    return [field for field in table._meta.local_concrete_fields if not field.generated]


def _is_json(field: models.Field) -> bool:
    return field.get_internal_type() == "JSONField"


def _as_text(value: object) -> str:
    """The forms that each field's `to_python` reads back without loss."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    return str(value)


def _for_database(field: models.Field, value: object) -> Any:
    if value is None or _is_json(field):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)

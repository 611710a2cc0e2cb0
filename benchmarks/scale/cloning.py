"""Copies the rows that a piece of work left in the database, far quicker than doing it again."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection
from django.db.models import Field, IntegerField, Max, Model

from coordination.models.events import ChainHead, Event
from coordination.services.record import writing

Table = type[Model]
Row = list[Any]


@dataclass(frozen=True)
class Variation:
    """How one copy differs from its original."""

    serial: int
    earlier_by: timedelta
    # What stands in place of each of the original's names.
    names: Mapping[str, str]
    # The values of whole columns, wherever a table has them.
    columns: Mapping[str, Any]


class Original:
    """The rows that `work` adds."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._before = _last_ids()
        work()
        self._after = _last_ids()
        added = {table: _rows_after(table, self._before[_owner(table)]) for table in _tables()}
        self.rows = {table: rows for table, rows in added.items() if rows}

    def values_of(self, table: Table, column: str) -> list[Any]:
        at = [field.column for field in table._meta.local_concrete_fields].index(column)
        return [row[at] for row in self.rows.get(table, [])]

    def copy(self, how: Variation, last_ids: dict[Table, int]) -> Iterator[tuple[Table, Row]]:
        """Numbers the new rows on from `last_ids`, which it moves forward."""
        shifts = {table: last - self._before[table] for table, last in last_ids.items()}
        for table in last_ids:
            last_ids[table] = self._after[table] + shifts[table]
        for table, rows in self.rows.items():
            fields = table._meta.local_concrete_fields
            changes = [self._change(field, how, shifts) for field in fields]
            for row in rows:
                yield table, [v if v is None else f(v) for f, v in zip(changes, row, strict=True)]

    def _change(self, field: Field, how: Variation, shifts: dict[Table, int]) -> Callable:
        if field.primary_key or field.is_relation:
            owner = _owner(field.related_model or field.model)
            before, shift = self._before[owner], shifts[owner]
            return lambda pk: pk + shift if pk > before else pk
        if field.column in how.columns:
            return lambda _value: how.columns[field.column]
        return lambda value: _varied(value, how, field.unique)


def add(copies: Sequence[tuple[Original, Variation]]) -> None:
    """The events of a copy keep their digests, so the record no longer passes `verify`."""
    with writing(), connection.cursor() as cursor:
        last_ids, rows = _last_ids(), defaultdict(list)
        for original, how in copies:
            for table, row in original.copy(how, last_ids):
                rows[table].append(row)
        for table, new in rows.items():
            _insert(cursor, table, new)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(rows)):
            cursor.execute(statement)
        ChainHead.objects.update(number=last_ids[Event])


def _varied(value: Any, how: Variation, must_differ: bool) -> Any:
    if isinstance(value, date):
        return value - how.earlier_by
    if not isinstance(value, str):
        return value
    text = value
    for old, new in how.names.items():
        text = text.replace(old, new)
    return f"{how.serial:08x}{text}"[: len(text)] if must_differ and text == value else text


def _tables() -> list[Table]:
    models = apps.get_app_config("coordination").get_models(include_auto_created=True)
    return [each for each in models if isinstance(_owner(each)._meta.pk, IntegerField)]


def _owner(table: Table) -> Table:
    """The table that hands out its IDs: a request has that of its case."""
    parent = table._meta.pk.related_model
    return _owner(parent) if parent else table


def _last_ids() -> dict[Table, int]:
    owners = dict.fromkeys(map(_owner, _tables()))
    return {each: each._base_manager.aggregate(last=Max("pk"))["last"] or 0 for each in owners}


def _columns(table: Table) -> str:
    return ", ".join(f'"{field.column}"' for field in table._meta.local_concrete_fields)


def _rows_after(table: Table, pk: int) -> list[Row]:
    name, key = table._meta.db_table, table._meta.pk.column
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT {_columns(table)} FROM {name} WHERE "{key}" > %s', [pk])
        return cursor.fetchall()


def _insert(cursor: Any, table: Table, rows: list[Row]) -> None:
    into = f"{table._meta.db_table} ({_columns(table)})"
    if connection.vendor == "postgresql":
        with cursor.copy(f"COPY {into} FROM STDIN") as stream:
            for row in rows:
                stream.write_row(row)
    else:
        cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(rows[0]))})", rows)

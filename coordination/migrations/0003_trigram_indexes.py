"""Lets PostgreSQL find part of a word without reading a whole table. SQLite has no such index."""

from django.db import migrations

# Each expression is the one that Django writes for `contains` or `icontains`.
INDEXES = {
    "case_by_words": ("coordination_case", "search_text"),
    "case_by_part_of_reference": ("coordination_case", "UPPER(reference)"),
    "event_by_words": ("coordination_event", "UPPER(text)"),
    "register_by_words": ("coordination_registeredcell", "search_text"),
}


def add(apps, editor):
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        for name, (table, expression) in INDEXES.items():
            editor.execute(f"CREATE INDEX {name} ON {table} USING gin ({expression} gin_trgm_ops)")


def remove(apps, editor):
    for name in INDEXES:
        editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("coordination", "0002_indexes_for_a_large_office")]
    operations = [migrations.RunPython(add, remove)]

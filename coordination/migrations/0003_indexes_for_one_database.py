"""Indexes that only one of the databases can hold, and that therefore cannot stand on the models."""

from django.db import migrations

INDEXES = {
    "postgresql": {
        # To find part of a word. Each expression is the one behind `contains` or `icontains`.
        "case_by_words": "coordination_case USING gin (search_text gin_trgm_ops)",
        "case_by_part_of_reference": "coordination_case USING gin (UPPER(reference) gin_trgm_ops)",
        "event_by_words": "coordination_event USING gin (UPPER(text) gin_trgm_ops)",
        "register_by_words": "coordination_registeredcell USING gin (search_text gin_trgm_ops)",
        # Read backwards, `register_by_margin` would put the cells without figures first.
        "register_by_falling_margin": "coordination_registeredcell (margin_db DESC NULLS LAST, id)",
    },
    # A search reads this in place of the whole record. PostgreSQL refuses keys so long.
    "sqlite": {"event_by_words": "coordination_event (text, number)"},
}


def add(apps, editor):
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    for name, definition in INDEXES[editor.connection.vendor].items():
        editor.execute(f"CREATE INDEX {name} ON {definition}")


def remove(apps, editor):
    for name in INDEXES[editor.connection.vendor]:
        editor.execute(f"DROP INDEX IF EXISTS {name}")


class Migration(migrations.Migration):
    dependencies = [("coordination", "0002_indexes_for_a_large_office")]
    operations = [migrations.RunPython(add, remove)]

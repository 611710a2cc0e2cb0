"""Search the record by folded text, so that case and accents do not matter on either database."""

from anyascii import anyascii
from django.db import migrations, models

INDEXES = {
    "postgresql": "coordination_event USING gin (search_text gin_trgm_ops)",
    # A search reads this in place of the whole record. PostgreSQL refuses keys so long.
    "sqlite": "coordination_event (search_text, number)",
}
FORMER_INDEXES = {
    "postgresql": "coordination_event USING gin (UPPER(text) gin_trgm_ops)",
    "sqlite": "coordination_event (text, number)",
}


def indexing(definitions):
    def index(apps, editor):
        editor.execute("DROP INDEX IF EXISTS event_by_words")
        if definitions:
            editor.execute(f"CREATE INDEX event_by_words ON {definitions[editor.connection.vendor]}")

    return index


def fold(apps, editor):
    rows = apps.get_model("coordination", "Event").objects.exclude(text="")
    folded = [
        (" ".join(anyascii(text).lower().split()), number)
        for number, text in rows.values_list("number", "text").iterator()
    ]
    with editor.connection.cursor() as cursor:
        cursor.executemany("UPDATE coordination_event SET search_text = %s WHERE number = %s", folded)
        if editor.connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # Or the index could not be made.


class Migration(migrations.Migration):
    dependencies = [("coordination", "0003_indexes_for_one_database")]
    operations = [
        migrations.RunPython(indexing(None), indexing(FORMER_INDEXES)),
        migrations.AddField("event", "search_text", models.TextField(blank=True, default="")),
        migrations.RunPython(fold, migrations.RunPython.noop),
        migrations.RunPython(indexing(INDEXES), indexing(None)),
    ]

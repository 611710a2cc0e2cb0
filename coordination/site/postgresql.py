"""What each new connection to PostgreSQL is told."""

from typing import Any

# The default, 4, is for spinning disks. With it the planner reads whole tables that have an index.
_CHEAP_RANDOM_READS = """
    SELECT set_config(name, '1.1', false) FROM pg_settings
    WHERE name = 'random_page_cost' AND source = 'default'
"""


def tune(connection: Any, **_: Any) -> None:
    """A value that the database's administrator has set is left alone."""
    if connection.vendor == "postgresql":
        connection.connection.execute(_CHEAP_RANDOM_READS)

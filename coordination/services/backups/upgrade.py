"""Brings the database up to this version of Borderdesk."""

from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from coordination.services.backups.archive import safety_backup
from coordination.services.register.positions import compare_owed


def upgrade() -> Path | None:
    """Migrates if need be. A SQLite office is backed up first, and that backup is returned."""
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return None
    in_use = connection.vendor == "sqlite" and executor.loader.applied_migrations
    backup = safety_backup("upgrade") if in_use else None
    migrate()
    return backup


def migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0)
    # A migration may leave cells to be settled by today's rules, which it cannot call itself.
    compare_owed()

from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection

from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.services import consequences


class Command(BaseCommand):
    """Bad input ends in a message and a non-zero exit, never a traceback."""

    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OSError as error:
            if error.filename is None:
                raise
            raise CommandError(f"{Path(error.filename)}: {error.strerror}") from error

    def warn(self, message: object) -> None:
        self.stderr.write(f"Warning: {message}", self.style.WARNING)

    def write_table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Padded here: a table library takes longer over a network than assessing it does."""
        lines = [header, *(["-" if each is None else str(each) for each in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            self.stdout.write("  ".join(map(str.ljust, line, widths)).rstrip())


class OfficeCommand(Command):
    """A command that needs `setup` to have run."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        if not is_set_up():
            raise CommandError("The office is not set up yet. Run the setup command first.")
        return super().execute(*args, **options)


class ActingCommand(OfficeCommand):
    """A command that changes cases. With `--dry-run` it only prints what it would cause."""

    def act(self, *args: Any, **options: Any) -> None:
        raise NotImplementedError

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="only print the outcomes and letters that would follow: save and send nothing",
        )

    def handle(self, *args: Any, dry_run: bool = False, **options: Any) -> None:
        if not dry_run:
            self.act(**options)
            return
        with consequences.dry_run() as found:
            self.act(**options)
        self.stdout.write("\n".join(found.lines()) or "No outcome would change, and no letter go.")


def is_set_up() -> bool:
    try:
        tables = connection.introspection.table_names()
    except DatabaseError as error:
        raise CommandError(f"The database cannot be opened: {error}") from error
    return Office._meta.db_table in tables and Office.objects.exists()

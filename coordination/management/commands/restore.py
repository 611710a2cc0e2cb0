from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from coordination.management import base
from coordination.services.backups.restore import restore
from coordination.services.credentials import key_problem


class Command(base.Command):
    help = "Restores an archive written by `backup`, onto SQLite or PostgreSQL. Needs no `setup`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--overwrite",
            action="store_true",
            help="replace the office that is there, after backing it up",
        )

    def handle(self, *, file: Path, overwrite: bool, **_: Any) -> None:
        manifest = restore(file, overwrite=overwrite)
        self.stdout.write(f"Restored {manifest}. Check the record with `verify`.")
        if problem := key_problem():
            self.warn(problem)

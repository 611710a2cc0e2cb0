from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from coordination.management import base
from coordination.services.backups.archive import back_up


class Command(base.Command):
    help = "Writes the database and all stored files into one archive. Borderdesk may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("-o", "--output", type=Path, required=True, help="the zip to write")

    def handle(self, *, output: Path, **_: Any) -> None:
        self.stdout.write(f"Backed up {back_up(output)} to {output}.")

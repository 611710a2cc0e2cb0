from argparse import ArgumentParser
from typing import Any

from coordination.management import base
from coordination.services.backups.upgrade import upgrade
from coordination.services.office import TIME_ZONES, set_up


class Command(base.Command):
    help = "Create or upgrade the database, and record the office. Safe to repeat."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--home", required=True, type=str.upper, choices=list(TIME_ZONES))
        parser.add_argument("--email", required=True, help="the office's own address")
        parser.add_argument("--partner-email", required=True, help="where requests go")
        parser.add_argument("--name", default="", help="the office's name, for letters and PDFs")

    def handle(self, *args: Any, **options: Any) -> None:
        if backup := upgrade():
            self.stderr.write(f"Backed up to {backup} before upgrading.", self.style.NOTICE)
        office = set_up(
            options["home"], options["email"], options["partner_email"], name=options["name"]
        )
        self.stdout.write(f"Set up for {office.name}.")

from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.services import consequences
from coordination.services.sweep import sweep
from coordination.services.timekeeping import doubts


class Command(base.OfficeCommand):
    help = "One pass over the mailbox, the deadlines and the outbox."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--confirm-date",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="first end a doubt about the clock, by stating today's date",
        )
        parser.add_argument(
            "--dry-run",
            action="store_true",
            help="only say what is due on requests: read no mail, save and send nothing",
        )

    def handle(self, *args: Any, confirm_date: date | None = None, **options: Any) -> None:
        if options.get("dry_run"):
            self.stdout.writelines(f"{each}\n" for each in consequences.of_the_sweep().lines())
            return
        if confirm_date:
            doubts.confirm(confirm_date, by=None)
        if problems := sweep():
            raise CommandError("\n".join(problems))

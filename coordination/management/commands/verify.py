from argparse import ArgumentParser
from itertools import chain
from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.models.events import ChainHead
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from coordination.services import verification


class Command(base.OfficeCommand):
    help = "Check the chain of events, files, decisions, evidence and arrangements."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            action="append",
            default=[],
            help="a head printed on a decision, which must be in the chain; may be repeated",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        head = ChainHead.current()
        printed = map(verification.check_printed_head, options["head"])
        found = 0
        for finding in chain(*printed, verification.findings()):
            self.stdout.write(finding)
            found += 1
        if found:
            raise CommandError(f"The record does not verify. Findings: {found}.")
        self.stdout.write(
            f"The record verifies. Events: {head.number}. Files: {StoredFile.objects.count()}. "
            f"Evidence: {Evidence.objects.count()}. Given heads found: {len(options['head'])}."
        )
        self.stdout.write(f"Head: {head}")

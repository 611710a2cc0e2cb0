from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.models.cases import Case
from coordination.services.downloads import case_file


class Command(base.OfficeCommand):
    help = "Write out a case as a zip: letters, mail, decisions, evidence, timeline and checksums."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("reference")
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.zip")

    def handle(self, *args: Any, reference: str, output: Path, **options: Any) -> None:
        case = Case.objects.filter(reference__iexact=reference.strip()).first()
        if case is None:
            raise CommandError(f"No case has the reference {reference}.")
        output.write_bytes(case_file(case.pk)[1])

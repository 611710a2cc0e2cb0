from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from coordination.management import base
from coordination.models.requests import Request
from coordination.services.requests.decisions import issue_if_owed


class Command(base.OfficeCommand):
    help = "Write out the decision that was issued on a request."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("reference")
        parser.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.pdf")

    def handle(self, *args: Any, reference: str, output: Path, **options: Any) -> None:
        request = Request.objects.filter(reference__iexact=reference).first()
        if request is None:
            raise CommandError(f"No request has the reference {reference}.")
        issue_if_owed(request.pk)
        decision = request.decisions.last()
        if decision is None:
            raise CommandError(f"{request} has no decision. Its status is: {request.status}.")
        output.write_bytes(decision.file.read())

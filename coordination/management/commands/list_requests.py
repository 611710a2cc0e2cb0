import json
from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder

from coordination.formats.spreadsheets import write_csv
from coordination.management import base
from coordination.models.requests import Request
from coordination.web.api.request_schemas import RequestOut, requests_with_cells

COLUMNS = (
    "reference",
    "direction",
    "status",
    "received_on",
    "reply_due_on",
    "final_day",
    "reminder_sent_on",
)


class Command(base.OfficeCommand):
    help = "List every request with its dates and outcomes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--format", choices=["table", "csv", "json"], default="table")

    def handle(self, *args: Any, **options: Any) -> None:
        requests = requests_with_cells()
        if options["format"] == "json":
            listed = [RequestOut.from_orm(each).model_dump() for each in requests]
            self.stdout.write(json.dumps(listed, cls=DjangoJSONEncoder, indent=2))
            return
        header, rows = [*COLUMNS, "cells"], [_as_row(each) for each in requests]
        if options["format"] == "csv":
            self.stdout.write(write_csv(header, rows).decode("utf-8-sig"), ending="")
        else:
            self.write_table(header, rows)


def _as_row(request: Request) -> list[Any]:
    counts = Counter(cell.outcome for cell in request.cells.all())
    outcomes = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    return [*(getattr(request, column) for column in COLUMNS), outcomes]

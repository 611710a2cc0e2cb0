import json
from argparse import ArgumentParser
from collections import Counter
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Prefetch

from coordination.formats.spreadsheets import write_csv
from coordination.management import base
from coordination.models.requests import Request, RequestedCell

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
        cells = RequestedCell.objects.select_related("evidence").defer("evidence__result")
        requests = Request.objects.order_by("pk").prefetch_related(Prefetch("cells", cells))
        if options["format"] == "json":
            listed = [_as_json(each) for each in requests]
            self.stdout.write(json.dumps(listed, cls=DjangoJSONEncoder, indent=2))
            return
        header, rows = [*COLUMNS, "cells"], [_as_row(each) for each in requests]
        if options["format"] == "csv":
            self.stdout.write(write_csv(header, rows).decode("utf-8-sig"), ending="")
        else:
            self.write_table(header, rows)


def _as_json(request: Request) -> dict[str, Any]:
    cells = [
        {"cell_id": cell.evidence.cell_id, "outcome": cell.outcome, "outcome_on": cell.outcome_on}
        for cell in request.cells.all()
    ]
    return {column: getattr(request, column) for column in COLUMNS} | {"cells": cells}


def _as_row(request: Request) -> list[Any]:
    counts = Counter(cell.outcome for cell in request.cells.all())
    outcomes = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    return [*(getattr(request, column) for column in COLUMNS), outcomes]

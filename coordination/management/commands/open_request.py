from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from coordination.management import base
from coordination.management.column_option import add_column_option
from coordination.services.requests.opening import open_from_file


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date in the form YYYY-MM-DD") from None


class Command(base.ActingCommand):
    help = (
        "Record a request that is already under way, or apply its notices, and print its reference."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="a cell list or T12 file")
        parser.add_argument("--received", required=True, type=iso_date, metavar="YYYY-MM-DD")
        parser.add_argument("--reminded", type=iso_date, metavar="YYYY-MM-DD")
        parser.add_argument("--reference", default="", help="the one that both offices use")
        parser.add_argument(
            "--neighbour", default="", type=str.upper, help="where the office has several"
        )
        add_column_option(parser)
        super().add_arguments(parser)

    def act(self, file: Path, **options: Any) -> None:
        request, warnings = open_from_file(
            file.name,
            file.read_bytes(),
            options["received"],
            reminded_on=options["reminded"],
            reference=options["reference"],
            neighbour=options["neighbour"],
            mapping=dict(options["column"]),
            by=None,
        )
        for warning in warnings:
            self.warn(warning)
        if request:
            self.stdout.write(request.reference)

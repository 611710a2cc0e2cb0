from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from coordination.formats.cell_list import read_cells
from coordination.formats.reading import Reading
from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.writer import write_t12
from coordination.formats.terms import parse_country
from coordination.management import base
from coordination.management.column_option import add_column_option
from coordination.models.office import Office
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.radio.setting import Setting
from coordination.rules.faults import Refusal
from coordination.services.assessments import current_assessor
from coordination.services.intake.completion import complete


class Command(base.Command):
    help = "Converts a cell list (CSV, xlsx, xls, ods or T12) to T12, CSV or xlsx."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--to", required=True, choices=["t12", "csv", "xlsx"])
        parser.add_argument("-o", "--output", required=True, type=Path)
        add_column_option(parser)
        parser.add_argument("--administration", help="the T12 sender (default: the cells' country)")
        parser.add_argument("--email", help="the T12 sender's address (default: the office's)")

    def handle(self, *args: Any, file: Path, to: Any, output: Path, **options: Any) -> None:
        if output.exists() and output.samefile(file):
            raise Refusal(f"{output} is the file being converted. Give the result another name.")
        reading = read_cells(file.read_bytes(), file.name, mapping=dict(options["column"]))
        complete(reading, _setting(reading))
        for warning in reading.warnings:
            self.warn(warning)
        reading.raise_if_faulty()
        if to == "t12":
            content = _as_t12(reading, options["administration"], options["email"])
        else:
            content = write_cells(reading.rows, to)
        output.write_bytes(content)
        self.stderr.write(f"Cells written to {output}: {len(reading.rows)}.", str)


def _setting(reading: Reading) -> Setting:
    """The office is needed only for its antenna library."""
    if "antenna_model" in reading.columns and base.is_set_up():
        return current_assessor().setting
    return Assessor([], bundled_geography()).setting


def _as_t12(reading: Reading, administration: str | None, email: str | None) -> bytes:
    office = Office.current() if base.is_set_up() else None
    countries = {cell.country for cell in reading.cells} - {""}
    sender = parse_country(administration or reading.administration)
    if not sender and len(countries) == 1:
        sender = countries.pop()
    if not sender:
        raise Refusal("The cells are not of one country. Name the sender with --administration.")
    our_email = office.email if office and office.country == sender else ""
    today = office.today() if office else timezone.localdate()
    return write_t12(reading.rows, administration=sender, email=email or our_email, sent_on=today)

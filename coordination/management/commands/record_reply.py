from argparse import ArgumentParser
from collections import Counter
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from coordination.management import base
from coordination.management.commands.open_request import iso_date
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.services.requests import answers, reply_sheets
from coordination.services.requests.events import RequestEvent
from coordination.services.requests.settling import standing_answers
from coordination.services.sweep import follow_up


class Command(base.ActingCommand):
    help = "Record a reply from a table with a cell and an answer in each row."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("reference")
        parser.add_argument("file", type=Path, help="a reply sheet, as a workbook or CSV")
        parser.add_argument(
            "--dated",
            required=True,
            type=iso_date,
            metavar="YYYY-MM-DD",
            help="the date that the reply bears, which decides whether it is in time",
        )
        super().add_arguments(parser)

    def act(self, reference: str, file: Path, dated: date, **options: Any) -> None:
        request = Request.objects.filter(reference__iexact=reference.strip()).first()
        if request is None:
            raise Refusal(f"No request has the reference {reference}.")
        upload = file.name, file.read_bytes()
        found = reply_sheets.read(request, [upload])
        for warning in found.warnings:
            self.warn(warning)
        new = {cell: each for cell, each in found.rulings.items() if _is_new(cell, each, dated)}
        if not new:
            known = "This reply is already on record." if found.rulings else "No cell is answered."
            self.stdout.write(f"{known} Nothing was changed.")
            self._warn_of_prevailing(request, found.rulings, dated)
            return
        event = answers.record_reply(request, new, dated, by=None, uploads=[upload])
        if event.kind == RequestEvent.REPLIED_LATE:
            self.warn("The reply is dated after the final day. It is filed, and changes nothing.")
        for cell, ruling in new.items():
            if ruling.has_limits or ruling.outcome is Outcome.AGREED_WITH_CONDITIONS:
                self.stdout.write(f"{cell}: {ruling.outcome}: {ruling.terms}")
        self._warn_of_prevailing(request, found.rulings, dated)
        follow_up(request)
        tally = Counter(request.cells.values_list("outcome", flat=True))
        self.stdout.write(f"{request}: " + ", ".join(f"{n} {each}" for each, n in tally.items()))

    def _warn_of_prevailing(self, request: Request, rulings: answers.Rulings, dated: date) -> None:
        """Names each cell whose outcome or legal date still comes from another reply."""
        for cell in request.cells_with_evidence():
            if cell not in rulings or cell.outcome not in REPLIES:
                continue
            if cell.ruling != replace(rulings[cell], dated=dated):
                self.warn(
                    f"{cell} stays {cell.outcome}: the reply dated {cell.outcome_on} prevails. "
                    "If that one was recorded wrongly, correct it on the request's page."
                )


def _is_new(cell: RequestedCell, ruling: Ruling, dated: date) -> bool:
    return replace(ruling, dated=dated) not in standing_answers(cell)

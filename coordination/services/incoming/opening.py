"""Acting on the neighbour's notices, once a person has confirmed them."""

from datetime import date

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.inbox import IncomingMessage
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.services.inbox import filing
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.notices import Contents
from coordination.services.record import writing
from coordination.services.requests import opening
from coordination.services.requests.history import AlreadyRecorded, is_same_data

_IS_THE_REQUEST = "It is the request."


def act_on(
    message: IncomingMessage,
    contents: Contents,
    received_on: date,
    reference: str,
    *,
    by: User,
    was_answered: bool = False,
) -> Request | None:
    """Does all that the notices ask, or nothing. Returns the new request, if they make one."""
    if any(each.is_uncertain for each in contents.notices):
        raise Refusal(_("Say which cell each notice means."))
    if not contents.asked and not any(each.targets for each in contents.changes):
        raise Refusal(_("No notice names a cell that is on file, so there is nothing to do."))
    received = opening.assess_notices(
        contents.notices, received_on, contents.neighbour, contents.choices
    )
    with writing():
        if made := recorded_as(message, contents):
            raise AlreadyRecorded(made)
        done = opening.record_notices(
            received,
            f"By the neighbour's notice, received on {received_on}.",
            by=by,
            reference=reference,
            uploads=contents.files,
            suppressed_as=IncomingEvent.SUPPRESSED,
            was_answered=was_answered,
        )
        for request in done.concerned:
            filed = filing.file(message, request, by=by)
            filing.mark_read(filed, "It withdraws or suppresses cells.", by=by)
        if done.request:
            filing.mark_read(filing.file(message, done.request, by=by), _IS_THE_REQUEST, by=by)
            filing.gather_strays(done.request)
        elif not message.filings.exists() and message.state == IncomingMessage.State.TRAY:
            # Cells that were coordinated before Borderdesk have no case to file it on.
            filing.dismiss([message], "Its notices are applied in the register.", by=by)
    return done.request


def recorded_as(message: IncomingMessage, contents: Contents) -> Request | None:
    """The request that was made from this message's cells, or that holds them pending."""
    made = message.filings.filter(read_event__text__endswith=_IS_THE_REQUEST)
    made_from_it = set(made.values_list("case", flat=True))
    asked = {row.cell.cell_id: row.cell for row in contents.asked}
    filed = RequestedCell.objects.filter(request__filings__message=message)
    for each in filed.select_related("evidence"):
        if (cell := asked.get(each.evidence.cell_id)) is None:
            continue
        # Not by its data, which may have been completed since.
        if each.request_id in made_from_it and _same_operator(each, cell.operator):
            return each.request
        if each.is_pending and is_same_data(each.evidence.cell, cell):
            return each.request
    return None


def _same_operator(cell: RequestedCell, name: str) -> bool:
    return not name or cell.evidence.operator in ("", name)

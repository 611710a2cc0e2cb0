"""Acting on the neighbour's notices, once a person has confirmed them."""

from collections import defaultdict
from datetime import date

from django.utils.translation import gettext as _

from coordination.formats.notices import Action
from coordination.models.accounts import User
from coordination.models.evidence import Evidence
from coordination.models.inbox import IncomingMessage
from coordination.models.register import Coordination, RegisteredCell
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.services.inbox import filing
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.notices import Contents
from coordination.services.record import record, writing
from coordination.services.register import standing
from coordination.services.requests import answers, opening


def act_on(
    message: IncomingMessage, contents: Contents, received_on: date, reference: str, *, by: User
) -> Request | None:
    """Does all that the notices ask, or nothing. Returns the new request, if they make one."""
    if not contents.asked and not any(each.targets for each in contents.changes):
        raise Refusal(_("No notice names a cell that is on file, so there is nothing to do."))
    cells = [row.cell for row in contents.asked]
    assessed = opening.assess_under_way(cells, received_on, contents.neighbour) if cells else None
    with writing():
        _withdraw(message, contents, by)
        _suppress(message, contents, by)
        if assessed is None:
            return None
        if made := _request_made_from(message, assessed.evidence):
            raise Refusal(_("These cells are already recorded, as %(case)s.") % {"case": made})
        modified = _last_requests(_named_by(contents, Action.MODIFY))
        request = opening.record_under_way(
            assessed, by=by, reference=reference, uploads=contents.files
        )
        request.follows.add(*modified)
        filing.mark_read(filing.file(message, request, by=by), "It is the request.", by=by)
        filing.gather_strays(request)
    return request


def _request_made_from(message: IncomingMessage, evidence: list[Evidence]) -> Request | None:
    """Guards against a second click, and a second officer."""
    cells = [each.cell for each in evidence]
    filed = RequestedCell.objects.filter(request__filings__message=message)
    same = (each for each in filed.select_related("evidence") if each.evidence.cell in cells)
    return next((each.request for each in same if each.is_pending), None)


def _withdraw(message: IncomingMessage, contents: Contents, by: User) -> None:
    by_request: dict[int, dict[RequestedCell, None]] = defaultdict(dict)
    for notice in contents.changes:
        for cell in notice.pending:
            by_request[cell.request_id][cell] = None
    for request in Request.objects.filter(pk__in=by_request):
        filed = filing.file(message, request, by=by)
        reason = f"By the neighbour's notice, received on {message.arrived_on}."
        answers.withdraw(
            request, list(by_request[request.pk]), reason, by=by, dated=message.arrived_on
        )
        filing.mark_read(filed, "It withdraws cells.", by=by)


def _suppress(message: IncomingMessage, contents: Contents, by: User) -> None:
    named = [cell.pk for cell in _named_by(contents, Action.SUPPRESS)]
    cells = list(RegisteredCell.objects.current().filter(pk__in=named).select_related("evidence"))
    source = f"The neighbour's notice, received on {message.arrived_on}."
    standing.suppress_cells(cells, by=by, source=source)
    for request in _last_requests(cells):
        filed = filing.file(message, request, by=by)
        own = [cell.cell_id for cell in cells if request in _last_requests([cell])]
        record(IncomingEvent.SUPPRESSED, case=request, by=by, text=", ".join(own))
        filing.mark_read(filed, "It suppresses cells.", by=by)
    # Cells that were coordinated before Borderdesk have no case to file it on.
    if cells and not contents.asked and not message.filings.exists():
        filing.dismiss([message], "Its cells are suppressed in the register.", by=by)


def _named_by(contents: Contents, action: Action) -> list[RegisteredCell]:
    return [c for each in contents.changes if each.row.action is action for c in each.registered]


def _last_requests(cells: list[RegisteredCell]) -> list[Request]:
    asked = Coordination.objects.filter(registered__in=cells, requested__isnull=False)
    last = dict(asked.order_by("requested").values_list("registered", "requested__request"))
    return list(Request.objects.filter(pk__in=last.values()))

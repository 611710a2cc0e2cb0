"""Taking in the items that a request lacked. Its clock runs on from the first receipt."""

from django.utils.translation import gettext as _

from coordination.formats import twins
from coordination.models.accounts import User
from coordination.models.inbox import IncomingMessage
from coordination.models.incoming import PreparedRuling
from coordination.models.requests import Request, RequestedCell
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.services import assessments, files
from coordination.services.inbox import filing
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.letters import check_answerable
from coordination.services.incoming.notices import Contents
from coordination.services.record import record
from coordination.services.register import standing
from coordination.services.requests.events import names_of
from coordination.services.requests.settling import updating


def complete(request: Request, message: IncomingMessage, contents: Contents, *, by: User) -> None:
    """Only blanks are filled: a changed cell belongs in a new request, with a new clock."""
    check_answerable(request)
    completed = _completed(request, contents)
    evidence = [
        next((each for each in found if each.version_id == request.version_id), found[0])
        for found in assessments.assess(completed.values(), on=request.received_on)
    ]
    with updating(request):
        filed = filing.file(message, request, by=by)
        assessments.keep(evidence)
        record(
            IncomingEvent.DATA_COMPLETED,
            case=request,
            by=by,
            text=f"{names_of(completed)}. The clock runs on from {request.received_on}.",
            data={
                "evidence": [each.digest for each in evidence],
                "replaces": [cell.evidence.digest for cell in completed],
            },
            files=[files.store(name, content) for name, content in contents.files],
        )
        standing.replace_evidence(request, dict(zip(completed, evidence, strict=True)), by=by)
        # An answer prepared on the old figures must be thought through again.
        PreparedRuling.objects.filter(cell__in=list(completed)).delete()
        filing.mark_read(filed, "It completes the request's data.", by=by)


def _completed(request: Request, contents: Contents) -> dict[RequestedCell, CellData]:
    cells = request.cells_with_evidence()
    index = twins.CellIndex([cell.evidence.cell for cell in cells])
    unknown = _("This cell is not in the request. A further cell needs a new request.")
    changed = _("The request gives another value. A changed cell needs a new request.")
    completed, faults = {}, []
    for row in contents.asked:
        if (at := index.take(row.cell)) is None:
            faults.append(row.place(Fault(unknown, "cell_id")))
            continue
        before = cells[at].evidence.cell
        faults += (row.place(Fault(changed, each)) for each in twins.clashes(before, row.cell))
        after = twins.filled(before, row.cell)
        if after != before and cells[at].is_pending:
            completed[cells[at]] = after
    if faults:
        raise BadInput(faults)
    if not completed:
        raise Refusal(_("These files add nothing to the cells that are still pending."))
    return completed

"""Records the neighbour's replies, our own answers and withdrawals of requested cells."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from coordination.formats.notices import Action, Notice, Target
from coordination.models.accounts import Role, User
from coordination.models.events import Event
from coordination.models.incoming import PreparedRuling
from coordination.models.office import Office
from coordination.models.requests import Letter, Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling
from coordination.services import files, letters
from coordination.services.cases import check_approver, check_not_future
from coordination.services.requests.events import RequestEvent, names_of
from coordination.services.requests.rulings import (
    Rulings,
    check_ruling,
    describe,
    file_rulings,
    file_withdrawal,
    undecided_on,
)
from coordination.services.requests.sending import notices_file
from coordination.services.requests.settling import updating
from coordination.services.requests.timing import running_clock

__all__ = [
    "Rulings",
    "answer",
    "check_may_withdraw",
    "check_ruling",
    "check_rulings",
    "describe",
    "record_reply",
    "undecided_on",
    "withdraw",
]


def record_reply(
    request: Request,
    rulings: Rulings,
    dated: date,
    *,
    by: User | None,
    correction: str = "",
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Event:
    """File a reply under the date that it bears, which decides whether it counts.

    `correction` is the reason for putting this in place of what was recorded for these cells
    before; only then may a cell go back to pending.
    """
    clock = running_clock(request)
    check_not_future(dated, "dated")
    if dated < clock.received_on:
        message = _("A reply cannot come before the request was received, on %(date)s.")
        raise Refusal(message % {"date": clock.received_on}, field="dated")
    if by and not request.is_outgoing:
        _check_may_answer(request, by)
    check_rulings(request, rulings, (*REPLIES, Outcome.PENDING) if correction else REPLIES)
    if correction:
        _check_not_withdrawn_by_us(request, rulings)
        kind = RequestEvent.REPLY_CORRECTED
    elif clock.has_run_out(dated) and all(cell.is_covered for cell in rulings):
        kind = RequestEvent.REPLIED_LATE
    else:
        kind = RequestEvent.REPLIED
    with updating(request):
        return file_rulings(request, kind, rulings, dated, by, correction, uploads)


def answer(request: Request, rulings: Rulings, *, by: User) -> Event:
    """Our own answer to the neighbour's request. It goes out with its decision."""
    if request.is_outgoing:
        raise Refusal(_("Only the neighbour can answer our request."))
    _check_may_answer(request, by)
    check_rulings(request, rulings)
    today, clock = Office.current().today(), running_clock(request)
    if clock.has_run_out(today) and any(cell.is_covered for cell in rulings):
        message = _("The final day was %(date)s, so these cells are coordinated tacitly.")
        raise Refusal(message % {"date": clock.final_day})
    with updating(request):
        return file_rulings(request, RequestEvent.ANSWERED, rulings, today, by)


def withdraw(
    request: Request,
    cells: Sequence[RequestedCell],
    reason: str,
    *,
    by: User,
    dated: date | None = None,
) -> Event:
    """The asking office no longer wants these cells. If that is us, the neighbour is told.

    `dated` is the day on which the neighbour's notice arrived. Like a reply, one that came in
    time displaces a tacit outcome.
    """
    check_may_withdraw(request, by)
    dated = dated or Office.current().today()
    rulings = dict.fromkeys(cells, Ruling(Outcome.WITHDRAWN, text=reason))
    check_rulings(request, rulings, (Outcome.WITHDRAWN,))
    with updating(request):
        if decided := request.cells.filter(pk__in=[cell.pk for cell in cells]).exclude(
            undecided_on(dated)
        ):
            message = _("Only pending cells can be withdrawn, and these are not: %(cells)s.")
            raise Refusal(message % {"cells": names_of(decided)})
        event = file_withdrawal(request, cells, reason, dated, by)
        if request.is_outgoing and request.received_on:
            _tell_neighbour(request, cells, reason, event)
    return event


def check_may_withdraw(request: Request, by: User) -> None:
    if request.is_outgoing and request.received_on:
        letters.check_may_send(Letter.WITHDRAWAL, request, by)


def _check_may_answer(request: Request, by: User) -> None:
    """Recording our own reply decides the neighbour's request just as sending it does."""
    if not by.has_role(Role.APPROVER):
        raise Refusal(_("Only an approver can answer the neighbour's request."))
    prepared = PreparedRuling.objects.filter(cell__request=request).order_by("prepared_at")
    check_approver(request, by, prepared.values_list("prepared_by", flat=True))


def _check_not_withdrawn_by_us(request: Request, rulings: Rulings) -> None:
    """The neighbour has been told, or never saw the cell: its silence would mean nothing."""
    withdrawn = [cell for cell in rulings if cell.outcome == Outcome.WITHDRAWN]
    if request.is_outgoing and withdrawn:
        message = _("We withdrew these cells, so they need a new request: %(cells)s.")
        raise Refusal(message % {"cells": names_of(withdrawn)})


def check_rulings(request: Request, rulings: Rulings, allowed: Sequence[Outcome] = REPLIES) -> None:
    if not rulings:
        raise Refusal(_("Choose at least one cell."), field="cells")
    for cell, ruling in rulings.items():
        if cell.request_id != request.pk or ruling.outcome not in allowed:
            raise Refusal(_("%(cell)s cannot be given that outcome here.") % {"cell": cell})
        check_ruling(cell, ruling)


def _tell_neighbour(
    request: Request, cells: Sequence[RequestedCell], reason: str, event: Event
) -> None:
    notices = notices_file(
        Notice(cell.evidence.cell, Action.WITHDRAW, Target.of(cell.evidence.cell)) for cell in cells
    )
    enclosed = [files.store(request.file_name("-withdrawal-t12.txt"), notices)]
    facts = {"cells": cells, "reason": reason}
    letters.write(
        Letter.WITHDRAWAL, request, event.number, by=event.author, enclosed=enclosed, **facts
    )

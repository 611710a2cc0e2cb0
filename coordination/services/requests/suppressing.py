"""Suppressing cells on our own word or an operator's, with whatever request still holds them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Fault, Refusal
from coordination.services.record import writing
from coordination.services.register.standing import suppress_one
from coordination.services.requests import answers, earlier_forms, notices
from coordination.services.requests.aiming import Notice

# It goes to the neighbour, so it is not the officer's own note.
_REASON = "The cell is out of service."


def suppress(cell: RegisteredCell, reason: str, *, by: User) -> None:
    """Withdraws it from any request too. If that is ours and has gone, the neighbour is told."""
    today = Office.current().today()
    with writing():
        forms = earlier_forms.undecided(earlier_forms.versions_of([cell])[cell.pk], today)
        sent = [each for each in forms if _was_sent_by_us(each)]
        _withdraw_by_letter(sent, by)
        others = [each for each in forms if each not in sent]
        earlier_forms.take_off_the_clock(others, today, _REASON, by=by)
        suppress_one(cell, reason, by=by)


def suppress_as_listed(listed: Sequence[Notice], source: str, *, by: User | None) -> list[Fault]:
    """Applies a list's SUPPRESS rows, inside `writing()`, and says what became of each."""
    sent = [each for notice in listed for each in notice.pending if _was_sent_by_us(each)]
    left: list[RequestedCell] = []
    try:
        with writing():
            _withdraw_by_letter(sent, by)
    except Refusal:
        left = sent
    unsent = [replace(n, pending=[c for c in n.pending if c not in sent]) for n in listed]
    notices.end_cells(unsent, Office.current().today(), source, by=by)
    owed = _("%(cell)s is still pending in %(request)s. An approver must withdraw it there.")
    remarks = []
    for notice in listed:
        remarks += replace(notice, pending=[c for c in notice.pending if c not in left]).remarks
        remarks += (
            notice.row.place(Fault(owed % {"cell": each, "request": each.request}))
            for each in notice.pending
            if each in left
        )
    return remarks


def _was_sent_by_us(cell: RequestedCell) -> bool:
    return cell.request.is_outgoing and cell.request.received_on is not None


def _withdraw_by_letter(cells: Sequence[RequestedCell], by: User | None) -> None:
    by_request = defaultdict(list)
    for cell in dict.fromkeys(cells):
        by_request[cell.request_id].append(cell)
    for request in Request.objects.filter(pk__in=by_request):
        if by is None:
            raise Refusal(_("This sends the neighbour a letter, so only an approver can do it."))
        answers.withdraw(request, by_request[request.pk], _REASON, by=by)

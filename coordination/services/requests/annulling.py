"""Annuls outcomes and reminders that a wrong system clock dated in the future."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.office import Office
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import REPLIES, Outcome, Ruling, Status
from coordination.services.cases import check_may_write
from coordination.services.record import record, writing
from coordination.services.requests import answers
from coordination.services.requests.events import names_of
from coordination.services.requests.settling import updating
from coordination.services.timekeeping import doubts

# A withdrawal stands whatever its date: the neighbour has stopped looking at those cells.
ANNULLABLE = (Outcome.TACIT, *REPLIES)


def misdated() -> QuerySet[Request]:
    today = Office.current().today()
    ahead = RequestedCell.objects.filter(
        request=OuterRef("pk"), outcome__in=ANNULLABLE, outcome_on__gt=today
    )
    may_hold_one = Q(closed_on__gt=today) | Q(status__in=(Status.OPEN, Status.HELD))
    return Request.objects.filter(Q(reminder_sent_on__gt=today) | (may_hold_one & Exists(ahead)))


def cells_ahead(cells: list[RequestedCell]) -> list[RequestedCell]:
    today = Office.current().today()
    return [c for c in cells if c.outcome in ANNULLABLE and c.outcome_on and c.outcome_on > today]


def reminder_is_ahead(request: Request) -> bool:
    sent_on = request.reminder_sent_on
    return sent_on is not None and sent_on > Office.current().today()


def check_misdated(request: Request) -> None:
    if not misdated().filter(pk=request.pk).exists():
        raise Refusal(_("Nothing in this request is dated in the future."))


def annul(request: Request, reason: str, *, by: User) -> None:
    """The clock runs on from day 0. Whoever was told of the outcome is sent the correction."""
    check_may_write(by)
    if not reason.strip():
        raise Refusal(_("Give the reason."), field="reason")
    # Otherwise a clock that is behind would make a true outcome look like one of these.
    doubts.check_date_is_trusted()
    with writing():
        check_misdated(request)
        cells, reminder = cells_ahead(request.cells_with_evidence()), reminder_is_ahead(request)
        undone = [f"The outcome of {names_of(cells)}."] if cells else []
        undone += [f"The reminder of {request.reminder_sent_on}."] if reminder else []
        with updating(request):  # Which works the tacit cells out anew, for today.
            text, data = "\n".join([*undone, reason]), {"reminder": reminder}
            record(doubts.ClockEvent.ANNULLED, case=request, by=by, text=text, data=data)
            if reminder:
                request.reminder_sent_on = None
        if replied := [cell for cell in cells if cell.outcome in REPLIES]:
            pending = dict.fromkeys(replied, Ruling(Outcome.PENDING))
            today = Office.current().today()
            answers.record_reply(request, pending, today, by=by, correction=reason)

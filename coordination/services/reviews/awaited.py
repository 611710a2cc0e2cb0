"""The answers that our operators owe us, and the one reminder that each gets."""

from datetime import date
from typing import Any, NamedTuple

from django.db.models import Q
from django.utils.translation import gettext_lazy

from coordination.models.cases import Case
from coordination.models.incoming import Consultation
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Direction
from coordination.rules.outcomes import Status
from coordination.services import letters, outbox
from coordination.services.letters import Addressee, Kind
from coordination.services.record import writing
from coordination.services.reviews import progress

REMINDER = "reviews/reminder"


class Awaited(NamedTuple):
    case: Case
    operator: Operator
    # The letter that asked.
    mail: OutgoingMail
    answer_by: date


def awaited() -> list[Awaited]:
    """Mended cells, views on the neighbour's requests, and consent to counter-proposals."""
    views = Consultation.objects.filter(answered_on=None).filter(
        Q(request__status=Status.DRAFT)
        | Q(request__status=Status.OPEN, request__direction=Direction.INCOMING)
    )
    return [
        *(Awaited(x.review, x.review.operator, x.mail, x.answer_by) for x in progress.unanswered()),
        *(
            Awaited(x.request, x.operator, x.mail, x.answer_by)
            for x in views.select_related("request", "operator", "mail")
        ),
    ]


def remind_operators() -> None:
    """A step of the sweep. None goes for a letter that never went, or while mail lies unread."""
    today, kept = Office.current().today(), []
    for each in awaited():
        if each.answer_by >= today or not (each.mail.sent_on and each.operator.email):
            continue
        if (
            each.mail.state == OutgoingMail.State.SENT
            and not each.case.filings.filter(read_event=None).exists()
        ):
            with writing():
                facts: dict[str, Any] = {"to": each.operator.email, "sent_on": each.mail.sent_on}
                kept += letters.write(
                    REMINDER, each.case, each.mail.pk, answer_by=each.answer_by, **facts
                )
    unsent = outbox.unsent().filter(purpose=REMINDER)
    outbox.cancel(unsent.exclude(pk__in=[mail.pk for mail in kept]))


letters.declare(
    Kind(
        REMINDER,
        gettext_lazy("Reminder to an operator"),
        Case,
        to=lambda case, facts: [Addressee(facts["to"])],
        for_operators=True,
        role=None,
    )
)

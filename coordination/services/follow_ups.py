"""Follow-ups: notes on a case that come back on a chosen day. They are kept as events alone."""

from datetime import date

from django.db.models import BigIntegerField, QuerySet
from django.db.models.fields.json import KT
from django.db.models.functions import Cast
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.rules.faults import Refusal
from coordination.services.cases import CaseEvent, check_not_past
from coordination.services.record import record, writing


def outstanding() -> QuerySet[Event]:
    """The follow-ups that are not done, the earliest first. `effective_on` is each one's day."""
    done = Event.objects.filter(kind=CaseEvent.FOLLOWED_UP)
    numbers = done.values_list(Cast(KT("data__follow_up"), BigIntegerField()))
    planned = Event.objects.filter(kind=CaseEvent.FOLLOW_UP_PLANNED)
    return planned.exclude(number__in=numbers).order_by("effective_on", "number")


def plan(case: Case, text: str, day: date, *, by: User) -> Event:
    """Have `text` come back on `day`. Asking twice gives one follow-up."""
    if not text.strip():
        raise Refusal(_("Say what is to be done."), field="text")
    check_not_past(day, "day")
    with writing():
        same = outstanding().filter(case=case, text=text, effective_on=day).first()
        kind = CaseEvent.FOLLOW_UP_PLANNED
        return same or record(kind, case=case, by=by, text=text, effective_on=day)


def finish(follow_up: Event, *, by: User) -> None:
    """Mark it as done, unless someone already has."""
    with writing():
        if outstanding().filter(pk=follow_up.pk).exists():
            record(
                CaseEvent.FOLLOWED_UP,
                case=follow_up.case,
                by=by,
                text=follow_up.text,
                data={"follow_up": follow_up.number},
            )

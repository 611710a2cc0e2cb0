"""Who looks after which case: owners, absences and handing over."""

from datetime import date

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.services.cases import CaseEvent
from coordination.services.record import record, writing


def possible_owners() -> QuerySet[User]:
    staff = User.objects.filter(is_active=True).exclude(role=Role.VIEWER)
    return staff.order_by("first_name", "last_name", "username")


def present(today: date) -> QuerySet[User]:
    """Those who can be relied on to see their own cases today."""
    return possible_owners().exclude(away_until__gte=today)


def assign(case: Case, owner: User | None, *, by: User) -> None:
    """Give the case to `owner`, or with None to the whole office."""
    _move(Case.objects.filter(pk=case.pk), owner, by)
    case.refresh_from_db()


def hand_over(giver: User, taker: User, *, by: User) -> int:
    """Give all of the giver's cases to the taker. Returns how many they were."""
    return _move(Case.objects.filter(owner=giver), taker, by)


def set_absence(user: User, last_day: date | None) -> None:
    """Until the end of `last_day` their cases show to everyone. None ends the absence."""
    if last_day and last_day < Office.current().today():
        raise Refusal(_("%(date)s lies in the past.") % {"date": last_day}, field="away_until")
    user.away_until = last_day
    user.save(update_fields=["away_until"])


def _move(cases: QuerySet[Case], owner: User | None, by: User) -> int:
    with writing():
        if owner and not possible_owners().filter(pk=owner.pk).exists():
            message = _("%(name)s cannot work on cases.")
            raise Refusal(message % {"name": owner}, field="owner")
        moving = cases.exclude(owner=owner)
        for case in moving.only("reference").order_by("pk"):
            kind = CaseEvent.ASSIGNED if owner else CaseEvent.UNASSIGNED
            record(
                kind, case=case, by=by, text=str(owner or ""), data={"owner": owner and owner.pk}
            )
        # A new edition, so that an act which read the case earlier cannot save the old owner back.
        return moving.update(owner=owner, edition=F("edition") + 1)

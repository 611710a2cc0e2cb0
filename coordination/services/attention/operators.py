"""Operator arrangements that wait for someone or are about to lapse, and expiring rights."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.db.models import Count, Exists, OuterRef, Q, prefetch_related_objects
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from coordination.models.accounts import Role
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.reassessments import Reassessment
from coordination.rules.consents import Answer, Stance, stance_of
from coordination.rules.validity import Standing
from coordination.services import letters
from coordination.services.attention.item import Item, Risk
from coordination.services.operator_arrangements.acts import ASKING
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.operators.expiry import expiring

# The warnings at 90 and 30 days are letters of their own; the digest takes the last week.
DIGEST_DAYS = 7


def items(today: date) -> Iterable[Item]:
    home = Office.current().country
    return [*_running(home, today), *_left_by_lapses(home), *_expiring_rights(today)]


def _running(home: str, today: date) -> Iterator[Item]:
    """Rights are loaded only for those that no longer await consent."""
    running = OperatorArrangement.objects.exclude(last_day__lt=today).exclude(ended_after__lt=today)
    asked = Event.objects.filter(case=OuterRef("pk"), kind=ArrangementEvent.ASKED)
    # A request for consent that is left for an approver has its line among the letters.
    submitted = letters.submitted(OperatorArrangement, ASKING).filter(pk=OuterRef("pk"))
    without_rights = running.prefetch_related(None).prefetch_related("version", "consents")
    answered = []
    for arrangement in without_rights.annotate(asked=Exists(asked) | Exists(submitted)):
        conditions = arrangement.conditions_but_rights
        if conditions.standing_on(today) is Standing.PROPOSED:
            yield from _next_step(arrangement, conditions.answers, home, arrangement.asked)
        else:
            answered.append(arrangement)
    prefetch_related_objects(answered, "participants__operator__rights")
    for arrangement in answered:
        conditions = arrangement.conditions
        if conditions.standing_on(today) is Standing.WITHOUT_RIGHTS:
            yield _lacking_rights(arrangement, today)
        elif lapses_on := conditions.coming_lapse(today):
            yield _lapsing(arrangement, lapses_on, today)


def _next_step(
    arrangement: OperatorArrangement, answers: Sequence[Answer], home: str, asked: bool
) -> Iterator[Item]:
    if arrangement.signed_text_id is None:
        action, route, role = _("Attach the signed text"), "text", Role.OFFICER
    elif not asked and stance_of(answers, arrangement.neighbour) is Stance.WAITING:
        action, route, role = _("Ask for the neighbour's consent"), "ask", Role.APPROVER
    elif stance_of(answers, home) is Stance.WAITING:
        action, route, role = _("Record our answer"), "answer", Role.APPROVER
    else:
        return
    yield Item(
        risk=Risk.ROUTINE,
        title=_("%(reference)s awaits consent") % {"reference": arrangement},
        detail=arrangement.title,
        action=action,
        url=reverse_lazy(f"operator-arrangement-{route}", args=[arrangement.pk]),
        role=role,
        case_id=arrangement.pk,
        author_id=arrangement.prepared_by_id,
    )


def _lacking_rights(arrangement: OperatorArrangement, today: date) -> Item:
    return Item(
        risk=Risk.HELD_UP,
        title=_("%(reference)s has both consents, but lacks a right") % {"reference": arrangement},
        detail=" ".join(arrangement.conditions.explained(today)),
        action=_("Check the rights of use"),
        url=arrangement.get_absolute_url(),
        case_id=arrangement.pk,
    )


def _lapsing(arrangement: OperatorArrangement, lapses_on: date, today: date) -> Item:
    return Item(
        risk=Risk.DEADLINE_NEAR,
        title=_("%(reference)s is about to lapse") % {"reference": arrangement},
        detail=" ".join(arrangement.conditions.obstacles_on(lapses_on)),
        action=_("See the cells that rely on it"),
        url=f"{arrangement.get_absolute_url()}#cells",
        due_on=lapses_on,
        case_id=arrangement.pk,
        in_digest=(lapses_on - today).days <= DIGEST_DAYS,
    )


def _left_by_lapses(home: str) -> Iterator[Item]:
    needy = Q(cells__country=home, cells__needs_request=True, cells__suppressed_on=None)
    lapses = Reassessment.objects.filter(became_valid=False).select_related("arrangement")
    for lapse in lapses.annotate(needy=Count("cells", filter=needy)).filter(needy__gt=0):
        detail = ngettext(
            "%(count)d cell that relied on it now needs coordination.",
            "%(count)d cells that relied on it now need coordination.",
            lapse.needy,
        )
        yield Item(
            risk=Risk.DEADLINE_NEAR,
            title=_("%(reference)s is no longer valid") % {"reference": lapse.arrangement},
            detail=detail % {"count": lapse.needy},
            action=_("Prepare a request"),
            url=f"{lapse.arrangement.get_absolute_url()}#cells",
            in_digest=True,
            case_id=lapse.arrangement_id,
        )


def _expiring_rights(today: date) -> Iterator[Item]:
    for right, lapses_on in expiring(today):
        yield Item(
            risk=Risk.ROUTINE,
            title=_("A right of use of %(operator)s is running out") % {"operator": right.operator},
            detail=_("No renewal of %(band)s is on file.") % {"band": right.transmit},
            action=_("Record the renewal"),
            url=reverse("right-add", args=[right.operator_id]),
            due_on=right.last_day,
            in_digest=(lapses_on - today).days <= DIGEST_DAYS,
        )

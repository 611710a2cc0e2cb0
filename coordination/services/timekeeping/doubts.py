"""Checks the system's date, and holds back irreversible work while it is in doubt."""

import logging
from contextlib import suppress
from datetime import date, timedelta

from django.db import Error as DatabaseFault
from django.db.models import TextChoices
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.heartbeats import LEEWAY
from coordination.models.office import Office
from coordination.models.timekeeping import SMALL_LEAP, Boot, ClockDoubt, Witness
from coordination.rules.faults import Refusal
from coordination.services import direct_mail
from coordination.services.record import record, writing
from coordination.services.timekeeping import machine, witnesses

logger = logging.getLogger(__name__)

State = ClockDoubt.State


class ClockEvent(TextChoices):
    PASSED = "clock.passed", gettext_lazy("The server's clock is right again")
    CONFIRMED = "clock.confirmed", gettext_lazy("Date confirmed")
    LAPSED = "clock.lapsed", gettext_lazy("A small leap of the server's clock has lapsed")
    ANNULLED = "request.annulled", gettext_lazy("Entry with a future date annulled")


def standing() -> ClockDoubt | None:
    """As last found. Whoever is about to act on the date calls `examine` instead."""
    return ClockDoubt.objects.filter(state=State.STANDING).first()


def examine() -> ClockDoubt | None:
    """Asks the witnesses now. Returns why the date cannot be trusted, if it cannot."""
    if doubt := standing():
        if witnesses.has_passed(doubt):
            _end(doubt, State.PASSED, ClockEvent.PASSED, by=None)
        elif (doubt := _as_it_is_now(doubt)).is_small and _has_stood_its_time(doubt):
            _overrule(doubt, ClockEvent.LAPSED, by=None)
        else:
            return doubt
    found = witnesses.contradiction()
    return found and _begin(found)


def check_date_is_trusted() -> None:
    if doubt := examine():
        message = _("This waits until the server's date is put right or confirmed. %(why)s")
        raise Refusal(message % {"why": doubt})


def confirm(today: date, *, by: User | None) -> None:
    """`today` comes from a person's own calendar, so that a click alone confirms nothing."""
    doubt = examine()
    if doubt is None:
        raise Refusal(_("The date is not in doubt, so there is nothing to confirm."))
    if today != (shown := Office.current().today()):
        message = _(
            "The server takes today for %(date)s, so its clock is wrong. "
            "Have it put right: the work then goes on."
        )
        raise Refusal(message % {"date": shown}, field="today")
    _overrule(doubt, ClockEvent.CONFIRMED, by=by)


def tell_administrators(doubt: ClockDoubt) -> None:
    """Once for each doubt, and past the outbox, which is held."""
    this = ClockDoubt.objects.filter(pk=doubt.pk)
    if not (direct_mail.is_possible() and this.filter(is_reported=False).update(is_reported=True)):
        return
    administrators = User.objects.filter(is_active=True, role=Role.ADMINISTRATOR).exclude(email="")
    unreached = addresses = sorted(set(administrators.values_list("email", flat=True)))
    for address in addresses:
        with suppress(Refusal):
            direct_mail.send("clock", {"doubt": doubt}, to=address)
            unreached = []
    if unreached:
        this.update(is_reported=False)


class Watch:
    """Lets a long-running process notice that its clock and the uptime have parted."""

    def __init__(self, leeway: timedelta = LEEWAY) -> None:
        self._leeway = leeway
        self._booted_at = timezone.now() - machine.uptime()

    def look(self) -> ClockDoubt | None:
        """Costs no query while they agree."""
        leap = timezone.now() - machine.uptime() - self._booted_at
        if abs(leap) <= self._leeway:
            return None
        try:
            found = witnesses.unless_confirmed(witnesses.doubt_of(Witness.UPTIME, leap))
            if found is None:
                self._booted_at += leap  # Or a later leap would be counted on top of this one.
            return found and _begin(found)
        except DatabaseFault as error:
            logger.error("The clock has leapt, and the database could not be told: %s", error)
            return None


def _begin(found: ClockDoubt) -> ClockDoubt:
    """No event yet: it would bear the doubtful date."""
    if already := standing():
        return already
    with writing():
        if already := standing():
            return already
        found.save()
    logger.error("Deadlines and mail are held. %s", found)
    return found


def _as_it_is_now(doubt: ClockDoubt) -> ClockDoubt:
    """Work goes on under a near doubt, so a further leap must not hide behind it."""
    found = witnesses.contradiction() if doubt.is_near else None
    if found is None or abs(found.leap - doubt.leap) <= LEEWAY:
        return doubt
    with writing():
        ClockDoubt.objects.filter(pk=doubt.pk, state=State.STANDING).update(state=State.PASSED)
        return _begin(found)


def _has_stood_its_time(doubt: ClockDoubt) -> bool:
    return timezone.now() - doubt.shown_at >= SMALL_LEAP


def _overrule(doubt: ClockDoubt, kind: ClockEvent, *, by: User | None) -> None:
    """Takes the clock as it stands for right."""
    with writing():
        Boot.objects.all().delete()
        _end(doubt, State.CONFIRMED, kind, by=by)
        # Or the database's clock would raise the same doubt again at once.
        second = witnesses.contradiction()
        if second and (second.is_small or kind is ClockEvent.CONFIRMED):
            second.state = State.CONFIRMED
            second.save()


def _end(doubt: ClockDoubt, state: ClockDoubt.State, kind: ClockEvent, *, by: User | None) -> None:
    """Its event becomes the newest, so that those with a wrong date bear witness no longer."""
    with writing(), translation.override("en"):
        if ClockDoubt.objects.filter(pk=doubt.pk, state=State.STANDING).update(state=state):
            record(kind, by=by, text=str(doubt))

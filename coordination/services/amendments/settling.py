"""Fixing an amendment's date, and the days on which each version is in force as a result."""

from datetime import date, timedelta

from django.db.models import Min
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.models.outbox import OutgoingMail
from coordination.rules.amendments import Measure, Progress, earliest_end
from coordination.rules.faults import Refusal
from coordination.services.amendments.events import AmendmentEvent
from coordination.services.arrangements import add_version, check_no_overlap, latest_version
from coordination.services.cases import changing
from coordination.services.record import record

BINDING = (Progress.SETTLED, Progress.IN_EFFECT)
A_DAY = timedelta(days=1)


def end_of(key: str) -> date | None:
    """The first day without the arrangement, if a cancellation has fixed one."""
    cancellations = Amendment.objects.filter(version__key=key, progress__in=BINDING).exclude(
        measure=Measure.REVISION
    )
    return cancellations.aggregate(first=Min("effective_on"))["first"]


def lawful_end(key: str, notified_on: date) -> date:
    """§5.2, by the months of the version in force when notice was given."""
    in_force = ArrangementVersion.objects.filter(key=key).in_force(notified_on).first()
    terms = (in_force or latest_version(key)).terms
    return earliest_end(notified_on, terms.periods.cancellation_notice_months)


def check_fits(amendment: Amendment, day: date) -> None:
    """Refuses what other amendments and arrangements leave no room for."""
    version = amendment.version
    if amendment.measure != Measure.NOTICE and (end := end_of(version.key)) and day >= end:
        message = _("The arrangement is cancelled as of %(date)s.")
        raise Refusal(message % {"date": end}, field="asked_for")
    follows = version if amendment.new_terms else _versions_of(version.key)[0]
    if day <= follows.in_force_from:
        message = _("The date must come after %(date)s, the first day of version %(number)d.")
        figures = {"date": follows.in_force_from, "number": follows.number}
        raise Refusal(message % figures, field="asked_for")
    if amendment.new_terms:
        if latest_version(version.key) != version:
            raise Refusal(_("This revises a version that is no longer the latest."))
        check_no_overlap(amendment.new_terms, day, version.last_day)


def settle(amendment: Amendment, day: date, *, by: User | None, text: str = "") -> None:
    """Call inside `changing(amendment)`. From here on the versions' dates hold, sweep or none."""
    amendment.progress, amendment.effective_on = Progress.SETTLED, day
    if amendment.new_terms:
        amendment.new_version = add_version(amendment.new_terms, day, by=by)
    amendment.save()
    lay_out(amendment.version.key)
    record(AmendmentEvent.SETTLED, case=amendment, by=by, effective_on=day, text=text)


def settle_notice(amendment: Amendment, notified_on: date, *, by: User | None) -> None:
    """Short notice is not void: it ends the arrangement on the earliest lawful date."""
    lawful = lawful_end(amendment.version.key, notified_on)
    amendment.notified_on = notified_on
    is_short = amendment.asked_for < lawful
    amendment.confirmation_owed = is_short or not amendment.is_ours
    text = f"Notice given on {notified_on} is too short for {amendment.asked_for}."
    settle(amendment, max(amendment.asked_for, lawful), by=by, text=text if is_short else "")


def notice_sent(mail: OutgoingMail) -> None:
    """Our notice runs from the day on which it went, not from the day on which it was written."""
    amendment = Amendment.objects.get(outgoing_mail=mail)
    assert mail.sent_on
    if amendment.is_undecided:
        with changing(amendment):
            settle_notice(amendment, mail.sent_on, by=None)


def notice_bounced(mail: OutgoingMail) -> None:
    """A notice that came back was never given. Sent again, it runs from that later day."""
    amendment = Amendment.objects.get(outgoing_mail=mail)
    if amendment.progress == Progress.SETTLED:
        with changing(amendment):
            amendment.progress, amendment.confirmation_owed = Progress.PROPOSED, False
            amendment.notified_on = amendment.effective_on = None
            amendment.save()
            lay_out(amendment.version.key)
            record(AmendmentEvent.NOT_GIVEN, case=amendment, by=None)


def lay_out(key: str) -> None:
    """Store the last day of each of the arrangement's versions."""
    for version, last_day in last_days_of(key).items():
        version.last_day = last_day
        version.save(update_fields=["last_day"])


def last_days_of(key: str) -> dict[ArrangementVersion, date | None]:
    """Each version lasts until the next one starts, or until the arrangement ends."""
    next_change = end_of(key)
    called_off = ArrangementVersion.objects.filter(key=key, made_by__isnull=False).exclude(
        made_by__progress__in=BINDING
    )
    void, last_days = set(called_off), dict[ArrangementVersion, date | None]()
    for version in reversed(_versions_of(key)):
        if version in void:
            last_days[version] = version.in_force_from - A_DAY
        else:
            last_days[version] = next_change and next_change - A_DAY
            next_change = min(version.in_force_from, next_change or date.max)
    return last_days


def _versions_of(key: str) -> list[ArrangementVersion]:
    return list(ArrangementVersion.objects.filter(key=key))

"""The deadlines as an iCalendar feed. The secret in its address stands in for signing in."""

from datetime import datetime, timedelta
from uuid import NAMESPACE_URL, uuid5

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from icalendar import Calendar, Event, Timezone, TimezoneStandard, vDuration

from coordination.models.office import Office
from coordination.models.tokens import Purpose
from coordination.services import tokens
from coordination.services.deadlines import Deadline, deadlines


@login_not_required
@never_cache
@require_safe
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    user = tokens.holder_of(secret, Purpose.CALENDAR)
    if user is None:
        return HttpResponseNotFound()
    with translation.override(user.language or settings.LANGUAGE_CODE):
        content = _calendar(Office.current()).to_ical()
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


def _calendar(office: Office) -> Calendar:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Borderdesk//Deadlines//EN")
    # RFC 7986's names, and the older ones that Outlook and Google read.
    for name in ("name", "x-wr-calname"):
        calendar.add(name, _("Borderdesk deadlines"))
    for name in ("refresh-interval", "x-published-ttl"):
        calendar.add(name, vDuration(timedelta(hours=1)), parameters={"value": "DURATION"})
    for deadline in deadlines(office.today()):
        calendar.add_component(_event(deadline, office))
    if not calendar.subcomponents:
        calendar.add_component(_utc())
    return calendar


def _utc() -> Timezone:
    """RFC 5545 §3.6 wants at least one component, and this one shows in nobody's calendar."""
    standard = TimezoneStandard()
    standard.add("dtstart", datetime.fromisoformat("1970-01-01"))
    for name in ("tzoffsetfrom", "tzoffsetto"):
        standard.add(name, timedelta())
    zone = Timezone(tzid="UTC")
    zone.add_component(standard)
    return zone


def _event(deadline: Deadline, office: Office) -> Event:
    url = settings.BASE_URL + deadline.url
    event = Event()
    event.add("uid", uuid5(NAMESPACE_URL, f"borderdesk:{office.country}/{deadline.key}"))
    event.add("dtstamp", timezone.now())
    event.add("dtstart", deadline.day)
    event.add("dtend", deadline.day + timedelta(days=1))
    event.add("summary", deadline.title)
    event.add("description", f"{deadline.detail}\n{url}")
    event.add("url", url)
    event.add("transp", "TRANSPARENT")  # A deadline leaves the day free for meetings.
    return event

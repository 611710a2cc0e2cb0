"""Filters for pages and PDFs. They are built in, so no template loads them."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from operator import attrgetter
from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import mark_safe
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.evidence import Evidence
from coordination.models.inbox import IncomingMessage
from coordination.rules import columns
from coordination.rules.cells import ITEMS, CellData
from coordination.rules.outcomes import Outcome, Status
from coordination.rules.phrases import worded
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.supplements import filled_in
from coordination.services.follow_ups import outstanding
from coordination.services.inbox import attachments
from coordination.services.reviews.standings import standings_of
from coordination.services.team import possible_owners, present
from coordination.web.paperwork import progress_of

_DATE = re.compile(r"\d{4}-\d\d-\d\d")

register = template.Library()

register.filter("as_verdict", lambda value: Verdict(value))
register.filter("as_outcome", lambda value: Outcome(value))
register.filter("as_status", lambda value: Status(value))
register.filter("column_label", columns.label_of)
register.simple_tag(standings_of)


register.filter(worded)


@register.filter
def badge(status: Any) -> str:
    """An enum member in words. The stylesheet colours it by its value."""
    return _badge_in(get_language(), status)


@lru_cache(maxsize=None, typed=True)
def _badge_in(language: str, status: Any) -> str:
    """Kept, since an enum's `label` translates the words of all its members."""
    return format_html('<span class="tag tag-{}">{}</span>', status.value, status.label)


@register.filter
def decibels(value: float | None) -> str:
    return "—" if value is None else f"{value:z.2f}".replace("-", "−")


@register.filter
def figure(value: object) -> str:
    """A declared value as it was given: 27, not 27.0."""
    if value is None or value == "":
        return "—"
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return f"{value:.10g}".replace("-", "−") if isinstance(value, float) else str(value)


@register.filter
def declared_items(cell: CellData) -> list[tuple[str, str]]:
    """Label and value, with its unit, of each item that a cell declares."""
    return [
        (columns.label_of(name), columns.with_unit(figure(getattr(cell, name)), name))
        for name in ITEMS
        if not cell.is_blank(name)
    ]


@register.filter
def given_by_staff(evidence: Evidence) -> list[str]:
    """The labels of the cell's items that are the office's word, and not its operator's."""
    return [columns.label_of(each.item) for each in filled_in(evidence.cell)] if evidence.pk else []


@register.filter
def tally(rows: Iterable[object], attribute: str) -> list[tuple[Any, int]]:
    """Each value of the attribute with its count, the commonest first."""
    return Counter(map(attrgetter(attribute), rows)).most_common()


@register.filter
def whole_dates(html: str) -> str:
    """A date broken at a hyphen is easily misread. Not for markup with dates in attributes."""
    return mark_safe(_DATE.sub(r'<span class="nowrap">\g<0></span>', conditional_escape(html)))


@register.filter
def has_role(user: User, role: str) -> bool:
    return user.has_role(Role(role))


@register.filter
def timeline(case: Case) -> Iterable[Event]:
    return case.events.prefetch_related("files").order_by("-number")


@register.filter
def follow_ups(case: Case) -> Iterable[Event]:
    return outstanding().filter(case=case)


@register.simple_tag
def has_colleagues() -> bool:
    """Whether more than one person works on cases, so that it matters whose a case is."""
    return possible_owners().count() > 1


@register.filter
def is_absent(owner: User | None) -> bool:
    return owner is not None and not present(timezone.localdate()).filter(pk=owner.pk).exists()


@register.filter
def unread_mail(case: Case) -> Iterable[IncomingMessage]:
    return IncomingMessage.objects.filter(filings__case=case, filings__read_event=None)


@register.filter
def days_left(last_day: date, today: date) -> str:
    days = (last_day - today).days
    if days == 0:
        return _("Last day today")
    if days < 0:
        return ngettext("%(days)d day over", "%(days)d days over", -days) % {"days": -days}
    return ngettext("%(days)d day left", "%(days)d days left", days) % {"days": days}


@register.inclusion_tag("paperwork/case.html")
def case_progress(case: Case) -> dict[str, Any]:
    return progress_of(case)


@register.filter
def signings(enclosures: list[attachments.Enclosure]) -> list[attachments.Signing]:
    return list(attachments.signings(enclosures))

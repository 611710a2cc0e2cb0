"""Records a message as a reply, a reminder or an operator's view, and marks it as read."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from coordination.formats.sheets.html_tables import html_tables
from coordination.formats.sheets.tables import read_tables
from coordination.mail.parsing import parse
from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.inbox import Filing, IncomingMessage, Nature
from coordination.models.requests import Request
from coordination.services.inbox.attachments import enclosures_of
from coordination.services.inbox.filing import mark_read
from coordination.services.record import writing
from coordination.services.requests import answers, reply_sheets, settling, timing

MOST_SHEETS = 5


def answers_in(message: IncomingMessage, request: Request) -> reply_sheets.Answers:
    """From its attached sheets, and the tables in its text. Raises as `reply_sheets.read`."""
    sheets = [each for each in enclosures_of(message) if each.is_sheet][:MOST_SHEETS]
    sources = [(each.name, read_tables(each.read(), each.name)) for each in sheets]
    if message.nature != Nature.FILE:
        name = _("Text of the message")
        sources.append((name, html_tables(parse(message.file.read()).html, name)))
    return reply_sheets.read_from(request, sources)


def record_as_reply(
    filing: Filing,
    request: Request,
    rulings: answers.Rulings,
    dated: date,
    *,
    by: User,
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Event:
    with writing():
        event = answers.record_reply(request, rulings, dated, by=by, uploads=uploads)
        mark_read(filing, "It is the reply.", by=by)
        _review_hold(filing)
    return event


def record_as_reminder(filing: Filing, request: Request, reminded_on: date, *, by: User) -> None:
    with writing():
        # The 20 days run from the first reminder: a further one gives us no more time.
        if reminded_on < (request.reminder_sent_on or date.max):
            timing.record_reminder(request, reminded_on, by=by)
        mark_read(filing, "It is the neighbour's reminder.", by=by)


def note_as_read(filing: Filing, note: str, *, by: User) -> None:
    """Nothing, or nothing more, is to be recorded from it."""
    with writing():
        mark_read(filing, f"It holds no reply that is yet to be recorded. {note}", by=by)
        _review_hold(filing)


def _review_hold(filing: Filing) -> None:
    if Request.objects.filter(pk=filing.case_id).exclude(hold="").exists():
        settling.advance(filing.case_id)

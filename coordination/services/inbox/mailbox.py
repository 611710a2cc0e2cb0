"""The sweep's first step: take in whatever has reached the mailbox."""

import time
from datetime import date, datetime, timedelta

from django.conf import settings
from django.db.models import Min
from django.utils import timezone

from coordination.mail import imap
from coordination.mail.account import Account, MailboxError
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import Bookmark, IncomingMessage
from coordination.models.office import Office
from coordination.models.requests import Direction, Request
from coordination.rules.outcomes import UNFINISHED
from coordination.services.inbox.intake import LARGEST_MESSAGE_MB, take_in
from coordination.services.record import writing

# Well over the 65 days, so that the first read finds every request that can still be answered.
FIRST_READ_GOES_BACK = timedelta(days=90)
# A backlog is shared among sweeps, so that it cannot make a reminder late.
LONGEST_READ_S = 40


def read_mailbox() -> None:
    if not settings.IMAP_URL:
        return
    # Mail that arrives during the read may be missed, so the read vouches only for its start.
    began_at = timezone.now()
    try:
        account = Account.from_url(settings.IMAP_URL)
        with imap.opened(account) as folder:
            bookmark = _bookmark(account, folder.uid_validity)
            if _read_on(folder, bookmark):
                _note_complete(bookmark, began_at)
    except MailboxError as error:
        Heartbeat.objects.filter(job=Heartbeat.MAILBOX).update(problem=str(error))
        raise


def _bookmark(account: Account, uid_validity: int) -> Bookmark:
    """Put back to the start if the UIDs mean something else now, or older mail is needed."""
    with writing():
        Bookmark.objects.exclude(mailbox=str(account)).delete()
        first_day = account.since or Office.current().today() - FIRST_READ_GOES_BACK
        bookmark, _new = Bookmark.objects.get_or_create(
            mailbox=str(account), defaults={"since": first_day, "uid_validity": uid_validity}
        )
        since = min(bookmark.since, first_day, _oldest_open_request())
        if (since, uid_validity) == (bookmark.since, bookmark.uid_validity):
            return bookmark
        # A new row, so that a sweep still reading under the old one cannot move it.
        bookmark.delete()
        return Bookmark.objects.create(mailbox=str(account), since=since, uid_validity=uid_validity)


def _oldest_open_request() -> date:
    ours = Request.objects.filter(direction=Direction.OUTGOING, status__in=UNFINISHED)
    return ours.aggregate(day=Min("received_on"))["day"] or date.max


def _read_on(folder: imap.Folder, bookmark: Bookmark) -> bool:
    """Returns whether it reached the end."""
    stop_at = time.monotonic() + LONGEST_READ_S
    for entry in folder.entries(bookmark.last_uid, bookmark.since):
        content, problem = _fetch(folder, entry, bookmark)
        take_in(content, entry.arrived_at, problem=problem)
        Bookmark.objects.filter(pk=bookmark.pk, last_uid__lt=entry.uid).update(last_uid=entry.uid)
        if time.monotonic() > stop_at:
            return False
    return True


def _fetch(folder: imap.Folder, entry: imap.Entry, bookmark: Bookmark) -> tuple[bytes, str]:
    """What cannot be had whole still gets its place in the tray."""
    too_large = entry.size > LARGEST_MESSAGE_MB * 1024**2
    if not too_large and (content := folder.fetch(entry)):
        return content, ""
    stand_in = f"Subject: Message {entry.uid} of {entry.arrived_at} in {bookmark}\n\n".encode()
    problem = IncomingMessage.Problem.TOO_LARGE if too_large else IncomingMessage.Problem.WITHHELD
    return folder.fetch(entry, only_header=True) or stand_in, problem


def _note_complete(bookmark: Bookmark, began_at: datetime) -> None:
    with writing():
        Bookmark.objects.filter(pk=bookmark.pk).update(has_caught_up=True)
        # A slower sweep that began earlier must not move it back; a clock set right may.
        last = Heartbeat.last(Heartbeat.MAILBOX)
        read_at = last if last and began_at < last <= timezone.now() else began_at
        Heartbeat.objects.update_or_create(
            job=Heartbeat.MAILBOX, defaults={"finished_at": read_at, "problem": ""}
        )

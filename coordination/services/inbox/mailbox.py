"""Reads new mail from each IMAP folder, and records when a read was complete."""

import time
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import chain

from django.conf import settings
from django.utils import timezone

from coordination.mail import imap
from coordination.mail.account import Account, MailboxError
from coordination.mail.parsing import parse
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import Bookmark, IncomingMessage
from coordination.services.inbox import bookmarks, filing
from coordination.services.inbox.intake import LARGEST_MESSAGE_MB, take_in
from coordination.services.inbox.sieve import Sieve
from coordination.services.record import writing

Problem, State = IncomingMessage.Problem, IncomingMessage.State

# A backlog is shared among sweeps, so that it cannot make a reminder late.
LONGEST_READ_S = 40
# Throttling passes. A message that is withheld for longer goes before a person.
WITHHELD_AT_MOST = timedelta(days=1)
# A server that refuses this many new messages of a folder is left in peace until the next sweep.
MOST_REFUSALS = 5


class _OutOfTime(Exception):
    """The next sweep reads on."""


def read_mailbox() -> None:
    if not settings.IMAP_URL:
        return
    # Mail that arrives during the read may be missed, so the read vouches only for its start.
    began_at = timezone.now()
    try:
        account = Account.from_url(settings.IMAP_URL)
        with imap.connected(account) as mailbox:
            began_at = _Read(mailbox, account, began_at).run()
    except _OutOfTime:
        bookmarks.fall_behind()
        return
    except MailboxError as error:
        bookmarks.fall_behind()
        Heartbeat.objects.filter(job=Heartbeat.MAILBOX).update(problem=str(error))
        raise
    _note_complete(began_at)


class _Read:
    def __init__(self, mailbox: imap.Mailbox, account: Account, began_at: datetime) -> None:
        self.mailbox, self.account, self.sieve = mailbox, account, Sieve()
        self.began_at, self.stop_at = began_at, time.monotonic() + LONGEST_READ_S
        self.round = bookmarks.take_round(account) or bookmarks.Round(began_at)

    def run(self) -> datetime:
        """Goes round the folders until nothing has changed in any. Returns when that round began.

        One round would miss a message that is moved meanwhile to a folder already visited.
        """
        while True:
            try:
                faults = self._finish_round()
            except Exception:
                bookmarks.keep_round(self.account, self.round)
                raise
            if faults:
                raise MailboxError(" ".join(faults[:5]))
            if not self.round.has_changed:
                visited = Bookmark.objects.filter(pk__in=self.round.visited.values())
                visited.filter(has_caught_up=False).update(has_caught_up=True)
                return self.round.began_at
            self.round = bookmarks.Round(self.began_at)

    def _finish_round(self) -> list[str]:
        """Returns the faults: a folder that fails does not stop the others."""
        main, others = (self.account.folder, None), self.mailbox.other_folders()
        bookmarks.keep_only(replace(self.account, folder=name) for name, _raw in (main, *others))
        left = [each for each in others if each[0] not in self.round.visited]
        faults: list[str] = []
        # The main folder and one other at the least, so that every read gets further.
        for number, (name, raw) in enumerate((main, *left)):
            if number > 1 and not faults and time.monotonic() > self.stop_at:
                raise _OutOfTime
            try:
                self._visit(name, raw)
            except MailboxError as error:
                faults.append(f"Folder {name}: {error}")
        return faults

    def _visit(self, name: str, raw: bytes | None) -> None:
        folder, account = self.mailbox.open(raw or name), replace(self.account, folder=name)
        bookmark = bookmarks.bookmark_in(folder, account, self.sieve, is_sifted=bool(raw))
        if (bookmark.sifted_as_of or 0) > self.sieve.as_of:
            self.sieve = Sieve()  # Another sweep has put it back for a newer request.
        self._take_all(folder, bookmark)
        if folder.uid_next != bookmark.uid_next:
            self.round.has_changed = True
            Bookmark.objects.filter(pk=bookmark.pk).update(uid_next=folder.uid_next)
        self.round.visited[name] = bookmark.pk

    def _take_all(self, folder: imap.Folder, bookmark: Bookmark) -> None:
        """New messages, then those that were withheld before."""
        owed = folder.listed(sorted(map(int, bookmark.withheld)))
        for gone in set(map(int, bookmark.withheld)) - {each.uid for each in owed}:
            bookmarks.move_past(bookmark, gone)
        refused = []
        for entry in chain(folder.entries(bookmark.last_uid, bookmark.since), owed):
            if not _is_put_off(entry, bookmark) and self._take(folder, entry, bookmark):
                if str(entry.uid) in bookmark.withheld:
                    _dismiss_stand_in(entry, bookmark)
                bookmarks.move_past(bookmark, entry.uid)
                self.round.has_changed = True
            elif not self._leave_owed(entry, bookmark):
                refused.append(entry.uid)
                if sum(uid > bookmark.last_uid for uid in refused) >= MOST_REFUSALS:
                    break
            if time.monotonic() > self.stop_at:
                raise _OutOfTime
        if refused:
            raise MailboxError(
                f"The mail server would not hand over message {refused[0]}, and may be "
                "throttling or too slow. It will be asked again."
            )

    def _take(self, folder: imap.Folder, entry: imap.Entry, bookmark: Bookmark) -> bool:
        too_large = entry.size > LARGEST_MESSAGE_MB * 1024**2
        try:
            content = folder.fetch(entry, only_header=too_large)
        except imap.BROKEN:
            # Too large for the link, it would end every read. So its pauses double, up to a day.
            self._leave_owed(entry, bookmark)
            now = timezone.now()
            pause = min(now - _withheld_since(entry, bookmark), WITHHELD_AT_MOST)
            bookmarks.put_off(bookmark, entry.uid, now + pause)
            raise
        if content:
            problem = Problem.TOO_LARGE if too_large else ""
            only_if = None if bookmark.sifted_as_of is None else self.sieve.keeps
            take_in(content, entry.arrived_at, problem=problem, only_if=only_if)
        return bool(content)

    def _leave_owed(self, entry: imap.Entry, bookmark: Bookmark) -> bool:
        """Returns whether it now has a stand-in in the tray, which holds silence in its place."""
        since = _withheld_since(entry, bookmark)
        bookmarks.move_past(bookmark, entry.uid, withheld_since=since)
        if is_overdue := timezone.now() - since > WITHHELD_AT_MOST:
            take_in(_stand_in(entry, bookmark), entry.arrived_at, problem=Problem.WITHHELD)
        return is_overdue


def _withheld_since(entry: imap.Entry, bookmark: Bookmark) -> datetime:
    now = timezone.now()
    return min(datetime.fromisoformat(bookmark.withheld.get(str(entry.uid), str(now))), now)


def _is_put_off(entry: imap.Entry, bookmark: Bookmark) -> bool:
    """A time further off than the longest pause was set by a wrong clock."""
    until, now = bookmark.put_off.get(str(entry.uid)), timezone.now()
    return until is not None and now < datetime.fromisoformat(until) <= now + WITHHELD_AT_MOST


def _stand_in(entry: imap.Entry, bookmark: Bookmark) -> bytes:
    return f"Subject: Message {entry.uid} of {entry.arrived_at} in {bookmark}\n\n".encode()


def _dismiss_stand_in(entry: imap.Entry, bookmark: Bookmark) -> None:
    """The message itself has come, and holds silence if it should."""
    fingerprint = parse(_stand_in(entry, bookmark)).fingerprint
    with writing():
        waiting = IncomingMessage.objects.filter(fingerprint=fingerprint, state=State.TRAY)
        filing.dismiss(waiting, "The mail server has now handed the message over.", by=None)


def _note_complete(began_at: datetime) -> None:
    with writing():
        # A slower sweep that began earlier must not move it back; a clock set right may.
        last = Heartbeat.last(Heartbeat.MAILBOX)
        read_at = last if last and began_at < last <= timezone.now() else began_at
        Heartbeat.objects.update_or_create(
            job=Heartbeat.MAILBOX, defaults={"finished_at": read_at, "problem": ""}
        )

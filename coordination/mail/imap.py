"""Reads the folders of an IMAP mailbox, and changes nothing in it."""

import imaplib
import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Any

from imap_tools import AND, BaseMailBox, ImapToolsError, UnexpectedCommandStatusError

from coordination.mail import folders
from coordination.mail.account import TIMEOUT_S, Account, MailboxError
from coordination.mail.budget import Budget
from coordination.mail.oauth import access_token, forget_tokens

# For the whole conversation, however much the server says.
BUDGET_S = 90
# What a command raises when the connection is cut or lost.
BROKEN = (imaplib.IMAP4.abort, OSError)

_LISTED_AT_ONCE = 200
_UID = re.compile(rb"UID (\d+)")
_SIZE = re.compile(rb"RFC822\.SIZE (\d+)")
_ARRIVAL = re.compile(rb'INTERNALDATE " ?(\d+)-(\w+)-([^"]+)"')


@dataclass(frozen=True)
class Entry:
    uid: int
    size: int
    # The server's INTERNALDATE, which the sender cannot choose.
    arrived_at: datetime


class Folder:
    def __init__(self, box: BaseMailBox, name: str | bytes) -> None:
        self._box = box
        box.folder.set(name, readonly=True)
        self.uid_validity = int(box.client.response("UIDVALIDITY")[1][-1] or 0)
        # It grows whenever a message enters the folder, even one that has left again.
        self.uid_next = int(box.client.response("UIDNEXT")[1][-1] or 0)

    def entries(self, after_uid: int, since: date) -> Iterator[Entry]:
        """In the order of their UIDs."""
        # SINCE counts days in the server's time zone, and "n:*" always includes the last message.
        wanted = AND(f"UID {after_uid + 1}:*", date_gte=since - timedelta(days=1))
        uids = sorted(uid for uid in self._search(wanted) if uid > after_uid)
        for start in range(0, len(uids), _LISTED_AT_ONCE):
            yield from self.listed(uids[start : start + _LISTED_AT_ONCE])

    def fetch(self, entry: Entry, *, only_header: bool = False) -> bytes | None:
        """None if the server will not hand it over. imap-tools' own fetch loses the raw bytes."""
        section = "HEADER" if only_header else ""
        parts = self._fetch([entry.uid], f"(BODY.PEEK[{section}])")
        return next((part[1] for part in parts if isinstance(part, tuple)), None)

    def listed(self, uids: list[int]) -> list[Entry]:
        """Those of them that are still in the folder."""
        lines = self._fetch(uids, "(UID RFC822.SIZE INTERNALDATE)") if uids else []
        entries = {entry.uid: entry for entry in map(_entry, lines) if entry}
        # One that was deleted meanwhile may be left out. Any other must not be skipped for good.
        absent = [str(uid) for uid in uids if uid not in entries]
        if absent and self._search(AND(uid=absent)):
            raise MailboxError(f"The mail server would not list message {absent[0]}.")
        return [entries[uid] for uid in uids if uid in entries]

    def _fetch(self, uids: list[int], items: str) -> list[Any]:
        """Nothing after a NO: what came before it may be cut short."""
        # imaplib keeps what came before an earlier NO, and would give it out as this answer.
        self._box.client.response("FETCH")
        status, parts = self._box.client.uid("FETCH", ",".join(map(str, uids)), items)
        return parts if status == "OK" else []

    def _search(self, criteria: AND) -> list[int]:
        status, lines = self._box.client.uid("SEARCH", str(criteria))
        if status != "OK":
            raise MailboxError(f"The mail server would not search it: {_said(lines)}")
        return [int(uid) for line in lines if line for uid in line.split()]


class Mailbox:
    """A connection that is signed in. Opening a folder closes the one before."""

    def __init__(self, box: BaseMailBox, account: Account) -> None:
        self._box, self._account = box, account

    def other_folders(self) -> list[tuple[str, bytes]]:
        """Each by its name, and by the server's spelling of that."""
        status, lines = self._box.client.list()
        if status != "OK":
            raise MailboxError(f"The mail server would not list its folders: {_said(lines)}")
        others = folders.besides_the_main_one(list(folders.listed(lines)), self._account)
        return [(each.name, each.raw) for each in others]

    def open(self, name: str | bytes) -> Folder:
        try:
            return Folder(self._box, name)
        except UnexpectedCommandStatusError as error:
            raise MailboxError(
                f"The mail server would not open it: {_said(error.command_result[1])} "
                "If no mail can lie there, leave it out with the option skip of IMAP_URL."
            ) from error


@contextmanager
def connected(account: Account) -> Iterator[Mailbox]:
    with Budget(BUDGET_S) as budget:
        try:
            box = _Box(account, budget)
            try:
                _sign_in(box, account)
                yield Mailbox(box, account)
                with suppress(ImapToolsError, imaplib.IMAP4.error, OSError):
                    box.logout()
            finally:
                with suppress(OSError):
                    box.client.shutdown()
        except (ImapToolsError, imaplib.IMAP4.error, OSError, UnicodeError) as error:
            forget_tokens()
            cause = budget.explain(error)
            raise MailboxError(f"The mailbox {account} could not be read: {cause}") from error


@contextmanager
def opened(account: Account) -> Iterator[Folder]:
    """The account's main folder alone."""
    with connected(account) as mailbox:
        yield mailbox.open(account.folder)


class _Client(imaplib.IMAP4):
    def __init__(self, account: Account, budget: Budget) -> None:
        self._budget, self._tls = budget, account.is_encrypted
        super().__init__(account.host, account.port, TIMEOUT_S)

    def _create_socket(self, timeout: float) -> socket.socket:
        return self._budget.connect(self.host, self.port, timeout, tls=self._tls)


class _Box(BaseMailBox):
    def __init__(self, account: Account, budget: Budget) -> None:
        self._client = _Client(account, budget)
        super().__init__()

    def _get_mailbox_client(self) -> imaplib.IMAP4:
        return self._client


def _said(lines: list[Any]) -> str:
    return b" ".join(each for each in lines if isinstance(each, bytes)).decode(errors="replace")


def _sign_in(box: BaseMailBox, account: Account) -> None:
    if token := access_token(account):
        box.xoauth2(account.user, token, initial_folder=None)
    elif (account.user + account.secret).isascii():
        box.login(account.user, account.secret, initial_folder=None)
    else:
        box.login_utf8(account.user, account.secret, initial_folder=None)


def _entry(line: bytes | None) -> Entry | None:
    """None for the lines in which a server tells of other clients' changes to flags."""
    uid, size, arrival = (each.search(line or b"") for each in (_UID, _SIZE, _ARRIVAL))
    if not (uid and size and arrival):
        return None
    moment = b" ".join(arrival.groups()).decode().replace("-0000", "+0000")
    return Entry(int(uid[1]), int(size[1]), parsedate_to_datetime(moment))

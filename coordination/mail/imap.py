"""Reads one folder of an IMAP mailbox, and changes nothing in it."""

import imaplib
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from email.utils import parsedate_to_datetime

from imap_tools import AND, BaseMailBox, ImapToolsError, MailBox, MailBoxUnencrypted

from coordination.mail.account import TIMEOUT_S, Account, MailboxError
from coordination.mail.oauth import access_token, forget_tokens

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
    def __init__(self, box: BaseMailBox, name: str) -> None:
        self._box = box
        box.folder.set(name, readonly=True)
        self.uid_validity = int(box.client.response("UIDVALIDITY")[1][-1] or 0)

    def entries(self, after_uid: int, since: date) -> Iterator[Entry]:
        """In the order of their UIDs."""
        # SINCE counts days in the server's time zone, and "n:*" always includes the last message.
        wanted = AND(f"UID {after_uid + 1}:*", date_gte=since - timedelta(days=1))
        uids = sorted(uid for uid in self._search(wanted) if uid > after_uid)
        for start in range(0, len(uids), _LISTED_AT_ONCE):
            yield from self._listed(uids[start : start + _LISTED_AT_ONCE])

    def fetch(self, entry: Entry, *, only_header: bool = False) -> bytes | None:
        """None if the server will not hand it over. imap-tools' own fetch loses the raw bytes."""
        section = "HEADER" if only_header else ""
        _status, parts = self._box.client.uid("FETCH", str(entry.uid), f"(BODY.PEEK[{section}])")
        return next((part[1] for part in parts if isinstance(part, tuple)), None)

    def _search(self, criteria: AND) -> list[int]:
        return [int(uid) for uid in self._box.uids(criteria, charset=None)]

    def _listed(self, uids: list[int]) -> list[Entry]:
        items = "(UID RFC822.SIZE INTERNALDATE)"
        _status, lines = self._box.client.uid("FETCH", ",".join(map(str, uids)), items)
        entries = {entry.uid: entry for entry in map(_entry, lines) if entry}
        # One that was deleted meanwhile may be left out. Any other must not be skipped for good.
        absent = [str(uid) for uid in uids if uid not in entries]
        if absent and self._search(AND(uid=absent)):
            raise MailboxError(f"The mail server would not list message {absent[0]}.")
        return [entries[uid] for uid in uids if uid in entries]


@contextmanager
def opened(account: Account) -> Iterator[Folder]:
    try:
        box = _connect(account)
        try:
            _sign_in(box, account)
            yield Folder(box, account.folder)
            with suppress(ImapToolsError, imaplib.IMAP4.error, OSError):
                box.logout()
        finally:
            with suppress(OSError):
                box.client.shutdown()
    except (ImapToolsError, imaplib.IMAP4.error, OSError) as error:
        forget_tokens()
        raise MailboxError(f"The mailbox {account} could not be read: {error}") from error


def _connect(account: Account) -> BaseMailBox:
    if not account.is_encrypted:
        return MailBoxUnencrypted(account.host, account.port, TIMEOUT_S)
    # Left to itself, imaplib accepts any certificate.
    return MailBox(account.host, account.port, TIMEOUT_S, ssl_context=ssl.create_default_context())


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

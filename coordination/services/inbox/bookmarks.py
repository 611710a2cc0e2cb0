"""Keeps the place in each folder of the mailbox, and puts it back when old mail is needed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import Min
from django.utils import timezone

from coordination.mail import imap
from coordination.mail.account import Account
from coordination.models.inbox import Bookmark
from coordination.models.office import Office
from coordination.services.inbox.sieve import Sieve
from coordination.services.record import writing

# Well over the 65 days, so that the first read finds every request that can still be answered.
FIRST_READ_GOES_BACK = timedelta(days=90)


@dataclass
class Round:
    """One visit to every folder. With many folders it takes several sweeps."""

    began_at: datetime
    has_changed: bool = False
    # The keys of their bookmarks, by the folders' names.
    visited: dict[str, int] = field(default_factory=dict)


def keep_round(account: Account, unfinished: Round) -> None:
    kept = asdict(unfinished) | {"began_at": unfinished.began_at.isoformat()}
    Bookmark.objects.filter(mailbox=_key(account)).update(unfinished_round=kept)


def take_round(account: Account) -> Round | None:
    """The round that the last read left unfinished, unless a wrong clock dated it."""
    row = Bookmark.objects.filter(mailbox=_key(account), unfinished_round__isnull=False)
    if not (kept := row.values_list("unfinished_round", flat=True).first()):
        return None
    row.update(unfinished_round=None)
    found = Round(**kept | {"began_at": datetime.fromisoformat(kept["began_at"])})
    return found if found.began_at <= timezone.now() else None


def keep_only(accounts: Iterable[Account]) -> None:
    """Forgets the folders that are gone, or no longer read."""
    Bookmark.objects.exclude(mailbox__in=[_key(each) for each in accounts]).delete()


def bookmark_in(
    folder: imap.Folder, account: Account, sieve: Sieve, *, is_sifted: bool
) -> Bookmark:
    """Put back if the UIDs mean something else now, or if mail that was passed over is needed."""
    old = Bookmark.objects.filter(mailbox=_key(account)).first()
    first_day = account.since or Office.current().today() - FIRST_READ_GOES_BACK
    since = min(first_day, _first_day_0(sieve) or date.max, old.since if old else date.max)
    new = Bookmark(
        mailbox=_key(account),
        since=since,
        uid_validity=folder.uid_validity,
        sifted_as_of=sieve.as_of if is_sifted else None,
    )
    if old and _reads_alike(old, new):
        if old.sifted_as_of is None or not (day_0 := _first_day_0(sieve, old.sifted_as_of)):
            return old
        # A clock has been set since, and the sieve may have passed over that request's reply.
        first = next(folder.entries(0, day_0), None)
        new.last_uid = min(old.last_uid, first.uid - 1) if first else old.last_uid
        new.uid_next, new.withheld = old.uid_next, old.withheld
    with writing():
        # A new row, so that a sweep still reading under the old one cannot move it.
        if old:
            old.delete()
        if another_sweeps := Bookmark.objects.filter(mailbox=new.mailbox).first():
            return another_sweeps
        new.save()
    return new


def move_past(bookmark: Bookmark, uid: int, *, withheld_since: datetime | None = None) -> None:
    """A message that was withheld stays owed, until it is passed again without that moment."""
    with writing():
        if row := Bookmark.objects.filter(pk=bookmark.pk).first():
            row.last_uid = max(row.last_uid, uid)
            row.withheld.pop(str(uid), None)
            if withheld_since:
                row.withheld[str(uid)] = withheld_since.isoformat()
            else:
                row.put_off.pop(str(uid), None)
            row.save()


def put_off(bookmark: Bookmark, uid: int, until: datetime) -> None:
    later = bookmark.put_off | {str(uid): until.isoformat()}
    Bookmark.objects.filter(pk=bookmark.pk).update(put_off=later)


def fall_behind() -> None:
    """A read has stopped short. Mail may lie unread, so no earlier read vouches for silence."""
    Bookmark.objects.filter(has_caught_up=True).update(has_caught_up=False)


def _key(account: Account) -> str:
    return str(account)[:500]


def _reads_alike(old: Bookmark, new: Bookmark) -> bool:
    is_sifted_alike = (old.sifted_as_of is None) == (new.sifted_as_of is None)
    return is_sifted_alike and (old.since, old.uid_validity) == (new.since, new.uid_validity)


def _first_day_0(sieve: Sieve, after_event: int = 0) -> date | None:
    requests = sieve.awaiting_reply.filter(clock_event__gt=after_event)
    return requests.aggregate(day=Min("received_on"))["day"]

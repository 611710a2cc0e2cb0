"""What the seed decides: each request's story, and what fails on which day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum, StrEnum, auto
from random import Random
from zoneinfo import ZoneInfo

ZONE = ZoneInfo("Europe/Riga")
# In the past, so that the queues, which keep real time, find every task due. The 70 days
# include the change to summer time.
FIRST_DAY = date(2025, 2, 20)
DAYS = 70
# A request sent by then has gone by the next calm day, in time to run out within the drill.
_LAST_DAY_TO_SEND = FIRST_DAY + timedelta(2)


class Fate(Enum):
    SILENCE = auto()
    # The neighbour answers by mail, and the officer records it once it is filed.
    REPLY = auto()
    # The same, but it lies unread until day 68.
    UNREAD_REPLY = auto()
    # A letter dated in time, which reaches the officer after the tacit decision.
    SLOW_POST = auto()
    # Moved in on its final day, while the mail server is down: its reminder must never go.
    LAST_MINUTE = auto()
    WE_ANSWER = auto()
    WE_ARE_SILENT = auto()


INCOMING = (Fate.WE_ANSWER, Fate.WE_ARE_SILENT)
ANSWERED_BY_MAIL = (Fate.REPLY, Fate.UNREAD_REPLY)
ANSWERED = (*ANSWERED_BY_MAIL, Fate.SLOW_POST, Fate.WE_ANSWER)

# The number of requests of each fate in 200.
_COUNTS = dict(zip(Fate, (60, 40, 30, 5, 5, 35, 25), strict=True))
_REPLY_DAYS = {Fate.REPLY: (41, 60), Fate.UNREAD_REPLY: (62, 65), Fate.SLOW_POST: (55, 65)}


class Fault(StrEnum):
    KILL = "workers killed at a random moment"
    KILL_SENDER = "workers killed as their message was accepted"
    DATABASE = "database outages at a random moment"
    DATABASE_UNDER_SENDER = "database outages as a message was accepted"
    STALL = "messages accepted, and the answer held back"
    QUEUE = "Redis flushes, each with beat killed"
    SMTP_DOWN = "days with SMTP down"
    SMTP_SLOW = "days with SMTP slow"
    SMTP_4XX = "days with SMTP answering 4xx"
    SMTP_5XX = "days with SMTP answering 5xx"
    IMAP_DOWN = "days with IMAP down"
    IMAP_SLOW = "days with IMAP slow"
    IMAP_REFUSING = "days with IMAP refusing"
    IMAP_THROTTLING = "days with IMAP throttling"
    IMAP_TALKATIVE = "days with IMAP talking and never answering"
    MOVE = "folders emptied into another during a sweep"
    CLOCK = "leaps of the clock, each undone after a sweep"


# These strike at the worst moment: the server has taken a message, and its sender does not know.
AIMED = (Fault.KILL_SENDER, Fault.DATABASE_UNDER_SENDER, Fault.STALL)

# Where a rule or a colleague puts the replies.
FOLDERS = ("INBOX", "Junk", "Archive", "Trash", "Igaunija/Pabeigtās")
_LEAPS = [timedelta(days) for days in (365, 40, -365)]


@dataclass(frozen=True)
class Story:
    number: int
    fate: Fate
    opened_on: date
    # None for a request that goes through `send`, whose clock the mail server starts.
    received_on: date | None
    # Counted from day 0 of the request.
    reply_day: int


@dataclass(frozen=True)
class Day:
    on: date
    smtp: Fault | None = None
    imap: Fault | None = None
    # For each of the day's two rounds of sweeps.
    blows: tuple[Sequence[Fault], Sequence[Fault]] = ((), ())
    # By how much the clock is wrong for a further round, after the first.
    leap: timedelta | None = None

    @property
    def is_calm(self) -> bool:
        return self == Day(self.on)


@dataclass(frozen=True)
class Plan:
    stories: list[Story]
    days: list[Day]
    random: Random
    # Whether the database, SMTP and a talkative IMAP server each keep a sweep a long while, once.
    has_long_waits: bool
    # Whether workers leave out the laying out of PDFs, which is most of a drill's work.
    has_plain_pdfs: bool = False


def make_plan(seed: int, *, short: bool, requests: int = 200, every: int = 1) -> Plan:
    random = Random(seed)
    days = _days(random, step=5 if short else every)
    share = 0 if short else requests / sum(_COUNTS.values())
    fates = [fate for fate, count in _COUNTS.items() for _ in range(round(count * share) or 1)]
    stories = [_story(number, fate, days, random) for number, fate in enumerate(fates)]
    ours = [each for each in stories if each.fate in (Fate.SILENCE, *ANSWERED_BY_MAIL)]
    early = [day.on for day in days if day.on <= _LAST_DAY_TO_SEND]
    for each in random.sample(ours, max(len(stories) // 10, 1)):
        stories[each.number] = replace(each, opened_on=random.choice(early), received_on=None)
    return Plan(stories, days, random, has_long_waits=not short)


def _story(number: int, fate: Fate, days: list[Day], random: Random) -> Story:
    opened_on, age = FIRST_DAY, random.randint(0, 40)
    if fate is Fate.LAST_MINUTE:
        opened_on, age = random.choice([day.on for day in days if day.smtp is Fault.SMTP_DOWN]), 65
    reply_day = random.randint(*_REPLY_DAYS.get(fate, (41, 50)))
    return Story(number, fate, opened_on, opened_on - timedelta(age), reply_day)


def _days(random: Random, step: int) -> list[Day]:
    """Every third day is calm, and by its end nothing may be outstanding."""
    smtp = _dealt(random, [*(each for each in Fault if each.name.startswith("SMTP")), None, None])
    imap = _dealt(random, [*(each for each in Fault if each.name.startswith("IMAP")), None])
    others = [*AIMED, Fault.DATABASE, Fault.QUEUE, Fault.MOVE, Fault.KILL, Fault.KILL]
    blows = _dealt(random, [[Fault.KILL, each] for each in others])
    leaps = _dealt(random, [*_LEAPS, None, None, None])
    dates = (FIRST_DAY + timedelta(number) for number in range(0, DAYS, step))
    return [
        Day(on, next(smtp), next(imap), (next(blows), next(blows)), next(leaps))
        if turn % 3
        else Day(on)
        for turn, on in enumerate(dates)
    ]


def _dealt(random: Random, cards: list) -> Iterator:
    """Shuffled but not drawn at random, so that even a short run meets each of them."""
    while True:
        yield from random.sample(cards, len(cards))

"""All that the checker is given: what the drill saw, and what the database holds at the end."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime

from benchmarks.fault_drill.plan import Story


@dataclass(frozen=True)
class Receipt:
    """A message as the mail server accepted it."""

    at: datetime
    sender: str
    answer: str
    to: str
    subject: str
    message_id: str
    written_on: date
    # The SHA-256 of each.
    attachments: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Death:
    """A worker that the drill killed in the middle of a sweep."""

    worker: str
    sweep_began_at: datetime


@dataclass(frozen=True)
class Entry:
    """An event on a request's timeline."""

    kind: str
    recorded_on: date
    text: str = ""
    message_id: str = ""


@dataclass
class CaseFile:
    story: Story
    reference: str
    received_on: date | None
    outcome: str
    outcome_on: date | None
    entries: list[Entry]
    # The SHA-256 of each PDF, oldest first.
    decisions: list[str]
    operator_letters: list[str]
    # How many replies to it reached the mailbox, in whichever folder, and how many are on file.
    replies_posted: int = 0
    replies_filed: int = 0

    def days_of(self, kind: str) -> list[date]:
        return [each.recorded_on for each in self.entries if each.kind == kind]

    def texts_of(self, kind: str) -> list[str]:
        return [each.text for each in self.entries if each.kind == kind]


@dataclass
class Facts:
    cases: list[CaseFile]
    receipts: list[Receipt]
    calm_days: list[date]
    deaths: list[Death] = field(default_factory=list)
    # The server's answers of acceptance that Borderdesk has on record.
    recorded_answers: set[str] = field(default_factory=set)
    unsent: list[str] = field(default_factory=list)
    verify_findings: list[str] = field(default_factory=list)
    # What the sweeps reported on days when nothing was made to fail.
    calm_day_problems: list[str] = field(default_factory=list)
    # What was recorded or sent while the clock was wrong, and each leap that went unreported.
    done_in_leaps: list[str] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)

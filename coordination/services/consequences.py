"""Previews an action: outcomes before and after, and the letters that it would send or cancel.

Nothing here knows any act. The act itself runs; before its transaction is saved, whatever it has
made due is rehearsed by the sweep's own code, and the result is compared with what was there.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction
from django.db.models import Max, Q
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.models.accounts import Role, User
from coordination.models.base import digest_of
from coordination.models.events import ChainHead, Event
from coordination.models.files import rehearsed_files
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Letter, Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling, Status
from coordination.services import outbox, watching
from coordination.services.cases import check_approver
from coordination.services.delivery import MailEvent
from coordination.services.letters.kinds import all_kinds
from coordination.services.operator_arrangements.turns import follow_validity
from coordination.services.record import writing
from coordination.services.register.standing import RegisterEvent
from coordination.services.requests import decisions, settling
from coordination.services.requests.events import RequestEvent

# Events that can make an operator arrangement valid, or end it.
_BEARS_ON_VALIDITY = ("operator.right_", "operator_arrangement.", "consent.", "amendment.")


class Change(NamedTuple):
    """One cell's outcome, before and after."""

    cell: RequestedCell
    before: Ruling
    after: Ruling

    @property
    def is_first_answer(self) -> bool:
        return self.before.outcome is Outcome.PENDING and self.after.outcome is not Outcome.TACIT

    def __str__(self) -> str:
        outcomes = f"{self.before.outcome.label} → {self.after.outcome.label}"
        return f"{self.cell.request}, {self.cell}: {outcomes}"


@dataclass
class Consequences:
    changes: list[Change] = field(default_factory=list)
    letters: list[OutgoingMail] = field(default_factory=list)
    # Letters that had yet to go, and now never will.
    cancelled: list[OutgoingMail] = field(default_factory=list)
    # The keys of the requests that the act itself puts on file.
    opened: set[int | None] = field(default_factory=set)
    suppresses_cells: bool = False

    @property
    def is_routine(self) -> bool:
        """It does what its author set out to do, and what always follows from a first answer."""
        kinds, answered = all_kinds(), {each.cell.request_id for each in self.changes}
        unasked = (
            each
            for each in self.letters
            if each.purpose in kinds and each.written_by_id is None and each.case_id not in answered
        )
        if self.suppresses_cells and any(m.purpose == Letter.WITHDRAWAL for m in self.letters):
            return False  # Its author set out to change the register, not to write abroad.
        are_first = all(each.is_first_answer for each in self.changes)
        return are_first and not self.cancelled and not any(unasked)

    @property
    def digest(self) -> str:
        """Stands for what was shown, so that nobody confirms something else."""
        changes = [[str(c.cell), c.before.outcome, c.after.outcome] for c in self.changes]
        mail = [[[m.purpose, m.to] for m in each] for each in (self.letters, self.cancelled)]
        return digest_of([changes, mail])

    def lines(self) -> Iterator[str]:
        yield from map(str, self.changes)
        yield from (f"Mail to {each.to}: {each.subject}" for each in self.letters)
        yield from (f"Cancelled, to {each.to}: {each.subject}" for each in self.cancelled)

    def check_may_cause(self, by: User) -> None:
        """Where the office separates its approver, side effects are the approver's to cause."""
        if self.is_routine or not Office.current().separate_approver:
            return
        if not by.has_role(Role.APPROVER):
            raise Refusal(_("This changes an outcome or a letter, so only an approver can do it."))
        for request in {each.cell.request for each in self.changes if not each.is_first_answer}:
            if request.pk not in self.opened:
                check_approver(request, by)


class Halted(Exception):
    """The act was rolled back so that its consequences can be shown first."""

    def __init__(self, consequences: Consequences) -> None:
        self.consequences = consequences


@contextmanager
def judged_by(judge: Callable[[Consequences], None]) -> Iterator[None]:
    """Has `judge` see the consequences of the act inside. If it raises, nothing is saved.

    The act is the first transaction that records an event. What comes after it, such as
    recording that a mail server took a message, must never be rolled back.
    """
    is_judged = False

    @contextmanager
    def watch(head: ChainHead) -> Iterator[None]:
        nonlocal is_judged
        if is_judged:
            yield
            return
        with _comparing(head) as compare:
            yield
            if events := list(Event.objects.filter(number__gt=head.number)):
                is_judged = True
                judge(compare(events))

    with watching.setting(watching.watcher, watch):
        yield


@contextmanager
def dry_run(check: Callable[[Consequences], None] | None = None) -> Iterator[Consequences]:
    """Runs the act inside as far as its record, keeps nothing, and fills in what it would cause."""
    found = Consequences()

    def halt(consequences: Consequences) -> None:
        if check:
            check(consequences)
        vars(found).update(vars(consequences))
        raise Halted(found)

    with _rehearsing(), judged_by(halt):
        try:
            yield found
        except Halted:
            return


def of_the_sweep() -> Consequences:
    """What the passing of time has made due on requests, as the mail that was read stands."""
    due = Q(next_due_on__lte=Office.current().today()) | Q(decision_owed_for__isnull=False)
    with _rehearsing(), writing() as head, _comparing(head) as compare:
        for pk in Request.objects.filter(due).values_list("pk", flat=True):
            settling.advance(pk)
            decisions.issue_if_owed(pk)
        return compare([])


@contextmanager
def _rehearsing() -> Iterator[None]:
    """Whatever is done inside is undone, and its files never reach storage."""
    with transaction.atomic(), watching.setting(rehearsed_files, rehearsed_files.get() or {}):
        yield
        transaction.set_rollback(True)


@contextmanager
def _comparing(head: ChainHead) -> Iterator[Callable[[list[Event]], Consequences]]:
    """Notes how things stand. The function that it gives says what has come of some events."""
    last_mail = OutgoingMail.objects.aggregate(last=Max("pk"))["last"] or 0
    unsent = list(outbox.unsent().values_list("pk", flat=True))

    def compare(events: list[Event]) -> Consequences:
        with _rehearsing(), translation.override("en"):
            _do_what_follows(events, since=head.number)
            mail = OutgoingMail.objects.defer("body").select_related("case")
            written = mail.filter(pk__gt=last_mail).exclude(state=OutgoingMail.State.CANCELLED)
            dropped = mail.filter(pk__in=unsent, state=OutgoingMail.State.CANCELLED)
            return _without_rewritings(_changes(changed or {}), written, dropped, events)

    with watching.setting(watching.changed_cells, {}) as changed:
        yield compare


def _do_what_follows(events: list[Event], since: int) -> None:
    kinds = [each.kind for each in events]
    touched = Q(pk__in={each.case_id for each in events if not each.kind.startswith("case.")})
    if any(kind.startswith("inbox.") for kind in kinds):
        touched |= Q(status=Status.HELD)  # A message in the tray holds cases that it is not on.
    requests = Request.objects.filter(touched)
    for pk in requests.filter(next_due_on__lte=Office.current().today()).values_list("pk"):
        settling.advance(*pk)
    for pk in Request.objects.filter(decision_owed_for__gt=since).values_list("pk"):
        decisions.issue_if_owed(*pk)
    if any(kind.startswith(_BEARS_ON_VALIDITY) for kind in kinds):
        follow_validity()


def _changes(changed: dict[int, tuple[Ruling, RequestedCell]]) -> list[Change]:
    return [
        Change(cell, before, cell.ruling)
        for _pk, (before, cell) in sorted(changed.items())
        if before != cell.ruling
    ]


def _without_rewritings(
    changes: list[Change],
    written: Iterable[OutgoingMail],
    dropped: Iterable[OutgoingMail],
    events: list[Event],
) -> Consequences:
    """A letter that takes the place of its own older form is no cancellation, and no news."""

    def sort_of(mail: OutgoingMail) -> tuple[object, ...]:
        return mail.case_id, mail.purpose

    new, old, kinds = set(map(sort_of, written)), set(map(sort_of, dropped)), all_kinds()
    was_meant = any(each.kind == MailEvent.CANCELLED for each in events)
    return Consequences(
        changes,
        [each for each in written if changes or each.written_by_id or sort_of(each) not in old],
        [
            each
            for each in dropped
            if not was_meant and each.purpose in kinds
            # A signature does not pass to the letter that takes its place.
            if each.signed_id or (kinds[each.purpose].role and sort_of(each) not in new)
        ],
        {each.case_id for each in events if each.kind == RequestEvent.RECORDED},
        any(each.kind == RegisterEvent.SUPPRESSED for each in events),
    )

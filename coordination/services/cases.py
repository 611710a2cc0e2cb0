"""What every kind of case shares: its reference, its guard against lost updates, its comments."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.office import Office
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.record import record, writing


class CaseEvent(TextChoices):
    """The office's own business on a case, which no outsider is shown."""

    COMMENTED = "case.commented", gettext_lazy("Comment")
    FILES_ATTACHED = "case.files_attached", gettext_lazy("Files attached")
    ASSIGNED = "case.assigned", gettext_lazy("New owner")
    UNASSIGNED = "case.unassigned", gettext_lazy("Left without an owner")
    FOLLOW_UP_PLANNED = "case.follow_up_planned", gettext_lazy("Follow-up")
    FOLLOWED_UP = "case.followed_up", gettext_lazy("Follow-up done")


class Outdated(Refusal):
    """The case changed after it was read."""


def next_reference(prefix: str) -> str:
    """`prefix` and the next free number. Unique only if used within the same `writing()`."""
    taken = Case.objects.filter(reference__regex=rf"^{re.escape(prefix)}[0-9]+$")
    numbers = (int(each[len(prefix) :]) for each in taken.values_list("reference", flat=True))
    return f"{prefix}{max(numbers, default=0) + 1:04d}"


@contextmanager
def changing(case: Case) -> Iterator[None]:
    """Change a case, and save it, unless someone else has done so since `case` was read."""
    with writing() as head:
        check_edition(case)
        yield
        case.edition += 1
        if case.events.filter(number__gt=head.number, author__isnull=False).exists():
            case.staff_edition = case.edition
        case.save()


def check_edition(case: Case) -> None:
    if not Case.objects.filter(pk=case.pk, edition=case.edition).exists():
        raise Outdated(
            _(
                "This case changed while you were working on it, so nothing was saved. "
                "Look at its timeline, then try again."
            )
        )


def check_approver(case: Case, by: User, others: Iterable[int | None] = ()) -> None:
    """Refuses the case's preparer, and the `others` who shaped it since: keys, the latest last."""
    if not Office.current().separate_approver:
        return
    staff = User.objects.filter(is_active=True)
    approvers = {each.pk for each in staff if each.has_role(Role.APPROVER)}
    barred = [each for each in (case.prepared_by_id, *others) if each in approvers | {by.pk}]
    # Where every approver had a hand in it, the last of them is checked by any other.
    if by.pk in (barred[-1:] if approvers <= set(barred) else barred):
        raise Refusal(_("You prepared this, so another approver must send it."))


def check_may_write(by: User) -> None:
    """For an act that any officer may do, except where it sends the neighbour a binding letter."""
    if not by.has_role(Role.APPROVER):
        raise Refusal(_("This sends the neighbour a letter, so only an approver can do it."))


def check_not_future(day: date, field: str) -> None:
    if day > Office.current().today():
        raise Refusal(_("%(date)s lies in the future.") % {"date": day}, field=field)


def check_not_past(day: date, field: str) -> None:
    if day < Office.current().today():
        raise Refusal(_("%(date)s lies in the past.") % {"date": day}, field=field)


def comment(case: Case, text: str, uploads: Sequence[tuple[str, bytes]] = (), *, by: User) -> Event:
    """`uploads` are file names with their content."""
    if not text.strip() and not uploads:
        raise Refusal(_("Write a comment or choose a file."), field="text")
    kind = CaseEvent.COMMENTED if text.strip() else CaseEvent.FILES_ATTACHED
    with writing():
        stored = [files.store(name, content) for name, content in uploads]
        return record(kind, case=case, by=by, text=text, files=stored)

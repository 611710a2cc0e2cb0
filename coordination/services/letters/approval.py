"""Who may send a letter, and the letters that wait for such a person."""

from typing import Any

from django.db.models import IntegerField, TextChoices, Value
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services.cases import check_approver, check_may_write
from coordination.services.letters.covers import submitted
from coordination.services.letters.kinds import Kind, all_kinds, kind_of
from coordination.services.letters.signing import hold_if_chosen
from coordination.services.record import record, writing


class LetterEvent(TextChoices):
    RELEASED = "letter.released", gettext_lazy("Letter approved for sending")


def check_may_send(purpose: str, case: Case, by: User) -> None:
    kind = kind_of(purpose)
    if kind.role == Role.APPROVER:
        check_may_write(by)
        if not kind.needs_second_look:
            submitter = case.covers.filter(purpose=purpose).values_list("submitted_by", flat=True)
            check_approver(case, by, [*kind.preparers(case), *submitter])


def must_wait(kind: Kind[Any], by: User | None) -> bool:
    """Whether the letter is held once it is written. One that nobody wrote never is."""
    return by is not None and kind.needs_second_look and Office.current().separate_approver


def release(mail: OutgoingMail, *, by: User) -> None:
    """Let a held letter go."""
    check_may_write(by)
    with writing():
        mail.refresh_from_db()
        if mail.state != OutgoingMail.State.HELD:
            raise Refusal(_("This letter no longer waits for an approver."))
        if mail.written_by == by and Office.current().separate_approver:
            raise Refusal(_("You prepared this, so another approver must send it."))
        kind_of(mail.purpose).check_still_true(mail)
        mail.state = OutgoingMail.State.WAITING
        mail.save()
        hold_if_chosen(mail)
        record(LetterEvent.RELEASED, case=mail.case, by=by, text=mail.subject)


def awaiting() -> list[tuple[int, str, int | None]]:
    """All that waits for an approver, in one query: the case's key, the purpose, the mail's key.

    A letter that is only drafted has no mail yet.
    """
    held = OutgoingMail.objects.filter(state=OutgoingMail.State.HELD)
    drafts = [
        (kind.drafted() if kind.drafted else submitted(kind.case, purpose))
        .order_by()
        .values_list("pk", Value(purpose), Value(None, IntegerField()))
        for purpose, kind in all_kinds().items()
        if kind.drafted or kind.event
    ]
    return list(held.order_by().values_list("case", "purpose", "pk").union(*drafts))

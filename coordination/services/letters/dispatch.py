"""Hands an approved letter to a worker, which makes its PDFs and queues it."""

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.rules.faults import Refusal
from coordination.services import background, paperwork
from coordination.services.cases import check_edition
from coordination.services.letters.approval import check_may_send
from coordination.services.letters.covers import check_not_being_made
from coordination.services.letters.kinds import Paper, kind_of
from coordination.services.letters.posting import send
from coordination.services.record import writing


def send_soon(purpose: str, case: Case, *, by: User) -> bool:
    """As `send`, but a worker does it if one runs and there are papers to make. Says if so."""
    kind = kind_of(purpose)
    if not (paperwork.has_workers() and any(isinstance(e, Paper) for e in kind.enclosures(case))):
        send(purpose, case, by=by)
        return False
    kind.check(case)
    check_may_send(purpose, case, by)
    with writing():
        check_edition(case)
        check_not_being_made(purpose, case)
        case.paperwork.filter(purpose=purpose).delete()
        approval = (purpose, case.pk, case.staff_edition, by.pk)
        paperwork.order(send_as_approved, *approval, by=by, case=case, purpose=purpose)
    return True


def send_as_approved(purpose: str, case_id: int, staff_edition: int, user_id: int) -> None:
    """The worker's task. Only what the approver saw may go."""
    case = kind_of(purpose).case.objects.get(pk=case_id)
    if case.staff_edition != staff_edition:
        raise Refusal(_("The case changed after the letter was approved."))
    send(purpose, case, by=User.objects.get(pk=user_id))
    background.sweep_soon()

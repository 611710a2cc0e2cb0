"""Our answer: an officer prepares it, and an approver checks and sends it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from coordination.models.accounts import Role, User
from coordination.models.incoming import PreparedRuling
from coordination.models.office import Office
from coordination.models.requests import Letter, Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import COORDINATED, Outcome, Ruling
from coordination.services import letters
from coordination.services.cases import changing, check_approver
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.letters import check_answerable
from coordination.services.incoming.study import study
from coordination.services.record import record, writing
from coordination.services.requests import answers
from coordination.services.requests.decisions import letter_context
from coordination.services.requests.events import names_of


@dataclass(frozen=True)
class Review:
    """The request as it would stand once the answer is sent."""

    cells: list[RequestedCell]
    to: str
    subject: str
    body: str
    warnings: list[str]
    letter: letters.Preview | None = None


def prepare(request: Request, rulings: answers.Rulings, *, by: User) -> None:
    """Replaces whatever was prepared before. Nothing is decided or sent.

    A ruling that is saved unchanged keeps its preparer, who would otherwise be free to approve it.
    """
    check_answerable(request)
    answers.check_rulings(request, rulings)
    with changing(request):
        before = prepared(request)
        kept = {
            cell for cell, new in rulings.items() if replace(new, dated=None) == before.get(cell)
        }
        PreparedRuling.objects.filter(cell__request=request).exclude(cell__in=kept).delete()
        PreparedRuling.objects.bulk_create(
            PreparedRuling(
                cell=cell,
                outcome=ruling.outcome,
                text=ruling.text,
                prepared_by=by,
                **PreparedRuling.limits_of(ruling),
            )
            for cell, ruling in rulings.items()
            if cell not in kept
        )
        record(IncomingEvent.ANSWER_PREPARED, case=request, by=by, text=names_of(rulings))


def prepared(request: Request) -> dict[RequestedCell, Ruling]:
    """For the cells that are still pending."""
    rows = PreparedRuling.objects.filter(cell__request=request, cell__outcome=Outcome.PENDING)
    return {row.cell: row.ruling for row in rows.select_related("cell__evidence")}


def check_prepared(request: Request) -> None:
    check_answerable(request)
    if not prepared(request):
        raise Refusal(_("No answer has been prepared yet."))


def review(request: Request) -> Review:
    office, rulings, cells = Office.current(), prepared(request), request.cells_with_evidence()
    for cell in cells:
        if cell in rulings:
            cell.ruling = replace(rulings[cell], dated=office.today())
    earlier = request.outgoing_mail.filter(purpose=Letter.DECISION)
    [letter] = letters.preview(
        Letter.DECISION, request, has_pdf=True, **letter_context(cells, earlier)
    )
    agreed = [cell for cell, ruling in rulings.items() if ruling.outcome in COORDINATED]
    warnings = list(_warnings(request, cells, agreed))
    return Review(cells, letter.to, letter.subject, letter.body, warnings, letter)


def check_may_send(request: Request, by: User) -> None:
    if not by.has_role(Role.APPROVER):
        raise Refusal(_("Only an approver can answer the neighbour's request."))
    rulings = PreparedRuling.objects.filter(cell__request=request).order_by("prepared_at")
    submitter = letters.cover_of(Letter.DECISION, request).submitted_by_id
    check_approver(request, by, [*rulings.values_list("prepared_by", flat=True), submitter])


def send(request: Request, *, by: User) -> None:
    """The decision is then issued, and mailed to the neighbour."""
    with writing():
        check_prepared(request)
        check_may_send(request, by)
        answers.answer(request, prepared(request), by=by)
        # One that was only previewed is nobody's word.
        covers = request.covers.filter(purpose=Letter.DECISION).exclude(submitted_by=None)
        covers.update(is_approved=True)
        PreparedRuling.objects.filter(cell__request=request).delete()


def _warnings(
    request: Request, cells: list[RequestedCell], agreed: list[RequestedCell]
) -> Iterator[str]:
    studies = study(agreed)
    awaited = request.consultations.filter(answered_on=None).select_related("operator")
    for message, concerned in (
        (
            _("These cells stay unanswered, and their clock runs on: %(names)s."),
            [cell for cell in cells if cell.is_pending],
        ),
        (
            _("You agree to cells whose code a home cell nearby also uses: %(names)s."),
            [each.cell for each in studies if each.clashes],
        ),
        (
            _("You agree to cells that lack Annex 6 items: %(names)s."),
            [each.cell for each in studies if each.missing],
        ),
        (_("These operators were consulted and have not answered: %(names)s."), list(awaited)),
    ):
        if concerned:
            yield message % {"names": ", ".join(map(str, concerned))}

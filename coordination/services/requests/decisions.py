"""Issues a request's decision PDF, and writes to the neighbour, operators and staff about it."""

import logging
import re
from collections import defaultdict
from copy import copy
from typing import Any

from django.db import Error as DatabaseFault
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy

from coordination.documents.decision import decision_pdf, operator_letter_pdf
from coordination.documents.pdf import PdfUnavailable
from coordination.documents.seal import office_seal, sealed
from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.decisions import Decision, OperatorLetter
from coordination.models.files import StoredFile, is_rehearsal
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Answer, Letter, Request, RequestedCell
from coordination.rules.outcomes import REPLIES, Outcome
from coordination.services import files, letters, outbox
from coordination.services.letters import Addressee, Kind
from coordination.services.record import record, writing
from coordination.services.register.finding import holders_of
from coordination.services.requests import reply_sheets
from coordination.services.requests.events import RequestEvent

logger = logging.getLogger(__name__)

ByOperator = dict[str, list[RequestedCell]]


def issue_if_owed(request_id: int) -> None:
    request = Request.objects.select_related("version").get(pk=request_id)
    if request.decision_owed_for_id is None:
        return
    cells = _cells_asked_for(request)
    previous = request.decisions.last()
    decision = Decision(
        request=request,
        number=previous.number + 1 if previous else 1,
        issued_on=Office.current().today(),
        cause_id=request.decision_owed_for_id,
    )
    by_operator = _operators_with_news(request, cells)
    try:
        pdf, pdfs = _draw(decision, cells, previous, by_operator)
    except DatabaseFault:
        raise  # No fault of the PDF, and no notice could be queued either.
    except Exception as error:
        announce_in_text(request_id)
        if isinstance(error, PdfUnavailable):
            raise
        logger.exception("The decision on %s could not be drawn", request.reference)
        raise PdfUnavailable(f"The PDF could not be made: {error!r}") from error
    with writing():
        if not _still_owed(request):
            return
        decision.file = files.store(request.file_name(f"-decision-{decision.number}.pdf"), pdf)
        decision.save()
        stored = [_keep_letter(decision, n, own, pdfs[n]) for n, own in by_operator.items()]
        text = f"It supersedes decision {previous.number}." if previous else ""
        record(
            RequestEvent.DECIDED, case=request, by=None, text=text, files=[decision.file, *stored]
        )
        Request.objects.filter(pk=request.pk).update(decision_owed_for=None)
        _announce(request, cells, decision.file)
        told = [
            addressee
            for (name, own), letter in zip(by_operator.items(), stored, strict=True)
            if (addressee := _operator_to_tell(request, name, own, letter))
        ]
        letters.write(Letter.OPERATOR, request, decision.cause_id, operators=told)
        # With nobody to tell it is left over, and must not reach another operator later.
        letters.set_covers_aside([Letter.OPERATOR], request, discard=True)


def announce_in_text(request_id: int) -> None:
    """Tell the outcome without waiting for its PDF. The decision stays owed, and follows."""
    with writing():
        request = Request.objects.select_related("version").get(pk=request_id)
        if request.decision_owed_for_id:
            _announce(request, _cells_asked_for(request), None)


def letter_context(cells: list[RequestedCell], earlier: QuerySet[OutgoingMail]) -> dict[str, Any]:
    """A letter is a correction only to those whom one of the `earlier` ones reached."""
    told = earlier.filter(state=OutgoingMail.State.SENT).last()
    return {
        "cells": cells,
        "has_tacit": any(cell.outcome == Outcome.TACIT for cell in cells),
        "told_on": told and told.sent_on,
    }


def _cells_asked_for(request: Request) -> list[RequestedCell]:
    """The neighbour never saw a cell that was withdrawn before the request went."""
    approval = request.events.filter(kind=RequestEvent.APPROVED).last()
    dropped = Answer.objects.filter(
        cell__request=request, outcome=Outcome.WITHDRAWN, event__lt=approval.pk if approval else 0
    )
    return list(request.cells.exclude(answers__in=dropped).select_related("evidence"))


def _still_owed(request: Request) -> bool:
    """While the PDF was drawn, another sweep may have issued it, or the facts may have changed."""
    return Request.objects.filter(
        pk=request.pk, edition=request.edition, decision_owed_for=request.decision_owed_for_id
    ).exists()


def _draw(
    decision: Decision, cells: list[RequestedCell], previous: Decision | None, operators: ByOperator
) -> tuple[bytes, dict[str, bytes]]:
    """The decision, and each operator's letter. A rehearsal needs only to know who gets one."""
    if is_rehearsal():
        return b"", dict.fromkeys(operators, b"")
    office_seal()  # One that cannot be used is found before the slow work.
    pdfs = {}
    for name, own in operators.items():
        earlier = _letters_to(decision.request, name).last()
        pdfs[name] = sealed(
            operator_letter_pdf(decision, own, earlier.decision if earlier else None, name)
        )
    return sealed(decision_pdf(decision, cells, previous)), pdfs


def _operators_with_news(request: Request, cells: list[RequestedCell]) -> ByOperator:
    """The home operators whose own outcomes differ from their last letter, each with its cells.

    A letter to any other would give away that a competitor's outcome had changed. Cells that
    name no operator may be anyone's, so nobody gets a letter about them.
    """
    alike: ByOperator = defaultdict(list)
    ours = cells if request.is_outgoing else []
    holders = holders_of(ours)
    for cell in ours:
        if name := str(holders.get(cell, cell.evidence.operator)):
            alike[name].append(_as_its_operator_sees_it(cell))
    return {
        name: own
        for name, own in alike.items()
        if not (told := _letters_to(request, name).last()) or told.outcomes != _outcomes_of(own)
    }


def _as_its_operator_sees_it(cell: RequestedCell) -> RequestedCell:
    """The reason for a withdrawal is written for the neighbour, and may be about a competitor."""
    seen = copy(cell)
    if seen.outcome == Outcome.WITHDRAWN:
        seen.outcome_text = ""
    return seen


def _outcomes_of(cells: list[RequestedCell]) -> list[list[object]]:
    return [
        [c.pk, c.outcome, str(c.outcome_on), c.outcome_text, c.max_erp_dbw]
        + ([c.conditions] if c.conditions else [])
        for c in cells
    ]


def _letters_to(request: Request, name: str) -> QuerySet[OperatorLetter]:
    """Under any name that the operator has had."""
    operator = Operator.named(Office.current().country, name)
    names = operator.all_names if operator else [name]
    own = {folded(each) for each in names}
    all_letters = OperatorLetter.objects.filter(decision__request=request)
    spellings = [
        each for each in all_letters.values_list("operator", flat=True) if folded(each) in own
    ]
    return all_letters.filter(operator__in=spellings).order_by("pk")


def _keep_letter(
    decision: Decision, operator: str, cells: list[RequestedCell], content: bytes
) -> StoredFile:
    name = decision.request.file_name(f"-letter-{decision.number}-{folded(operator)}.pdf")
    file = files.store(name, content)
    decision.letters.create(operator=operator, file=file, outcomes=_outcomes_of(cells))
    return file


def _announce(request: Request, cells: list[RequestedCell], pdf: StoredFile | None) -> None:
    outcomes = {cell.outcome for cell in cells}
    we_answered = not request.is_outgoing and not outcomes.isdisjoint(REPLIES)
    has_tacit, cause = Outcome.TACIT in outcomes, request.decision_owed_for_id
    earlier = request.outgoing_mail.filter(purpose=Letter.DECISION)
    if has_tacit or we_answered or earlier.exists():
        # The PDF that follows a notice in text says the same, and so revises nothing.
        in_text = earlier.filter(key__contains=f":{cause}/text:", state=OutgoingMail.State.SENT)
        sheets = [files.store(*reply_sheets.filled_in(request, cells))] if we_answered else []
        letters.write(
            Letter.DECISION,
            request,
            f"{cause}/{'pdf' if pdf else 'text'}",
            by=_sole_author_of_answer(request) if we_answered else None,
            enclosed=[pdf, *sheets] if pdf else sheets,
            # A person's answer must not look like a robot's to the neighbour's mailbox.
            automatic=not we_answered,
            has_pdf=bool(pdf),
            follows=in_text.last(),
            **letter_context(cells, earlier),
        )
    to_staff = request.outgoing_mail.filter(purpose=Letter.STAFF)
    if has_tacit or to_staff.exists():
        outbox.tell_staff(
            Letter.STAFF, letter_context(cells, to_staff), case=request, occasion=cause
        )


def _sole_author_of_answer(request: Request) -> User | None:
    """Whoever last entered our answer directly, where the office wants a second person on it."""
    last = Answer.objects.filter(cell__request=request, outcome__in=REPLIES).latest("pk").event
    is_unchecked = Office.current().separate_approver and last.kind != RequestEvent.ANSWERED
    return last.author if is_unchecked else None


def _answer_went(mail: OutgoingMail) -> None:
    """Its cover was kept in case the letter had to be written again."""
    request = Request.objects.get(outgoing_mail=mail)
    if request.decision_owed_for_id is None:
        request.covers.filter(purpose=Letter.DECISION, is_approved=True).delete()


def _operator_to_tell(
    request: Request, name: str, cells: list[RequestedCell], letter: StoredFile
) -> Addressee | None:
    operator = Operator.named(cells[0].evidence.country, name)
    earlier = request.outgoing_mail.filter(
        purpose=Letter.OPERATOR,
        attachments__in=_letters_to(request, name).values("file"),
    )
    # A correction goes wherever the first letter went, if the operator has no address now.
    to = (operator.email if operator else "") or earlier.values_list("to", flat=True).last()
    outbox.cancel(request.outgoing_mail.filter(pk__in=earlier.values("pk")))
    facts = letter_context(cells, earlier) | {"operator": name}
    return Addressee(to, facts, [letter], key=letter.pk) if to else None


def _newer_decision_is_owed(mail: OutgoingMail) -> bool:
    """The key of a letter about outcomes names the event that caused their decision."""
    owed = Request.objects.values_list("decision_owed_for", flat=True).get(outgoing_mail=mail)
    return owed is not None and not re.search(rf":{owed}[/:]", mail.key)


letters.declare(
    Kind(
        Letter.DECISION,
        gettext_lazy("Answer or decision on a request"),
        Request,
        role=None,
        needs_second_look=True,
        replaces=True,
        keeps_cover=True,
        sent=_answer_went,
        may_be_outdated=_newer_decision_is_owed,
        must_leave_by=lambda request: request.clock.earliest_final_day if request.clock else None,
        drafted=lambda: Request.objects.filter(
            cells__prepared__isnull=False, cells__outcome=Outcome.PENDING
        ),
    ),
    Kind(
        Letter.OPERATOR,
        gettext_lazy("Outcome for an operator"),
        Request,
        to=lambda request, facts: facts["operators"],
        for_operators=True,
        role=None,
        may_be_outdated=_newer_decision_is_owed,
    ),
)

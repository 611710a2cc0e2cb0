"""Replies, answers, withdrawals and the dates of a request's clock."""

from datetime import date
from typing import Literal

from django.shortcuts import get_object_or_404
from ninja import Field

from coordination.formats.conditions import parse_conditions
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import BadInput, Fault, Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.incoming import answering
from coordination.services.requests import answers, timing
from coordination.services.requests.opening import MOST_CELLS
from coordination.web.api.access import APPROVER, OFFICER, VIEWER, Call, Router
from coordination.web.api.cases import Action, ActionWithFiles, acting_on
from coordination.web.api.inputs import Id, Input, Reason, chosen
from coordination.web.api.request_schemas import RequestedCellOut, RequestOut
from coordination.web.api.requests import LetterPreview, get_request

router = Router(tags=["Requests"])

Limit = Literal["min_downtilt_deg", "azimuth_deg", "max_height_m", "codes", "until"]


class RulingIn(Input):
    id: Id = Field(description="The `id` of one of the request's `cells`.")
    outcome: Outcome = Field(
        description="`agreed`, `agreed_with_conditions` or `refused`; in a correction, `pending`."
    )
    text: str = Field("", max_length=2000, description="The conditions, or the reason to refuse.")
    max_erp_dbw: float | None = Field(None, ge=-60, strict=True)
    conditions: dict[Limit, str | float] = Field(
        {},
        description="As typed in the form, such as `330-30` or `0-83, 90`. With `refused`, "
        "these and `max_erp_dbw` are a counter-proposal.",
    )


class AnswerIn(Action):
    cells: list[RulingIn] = Field(max_length=MOST_CELLS)

    def rulings(self, case: Request) -> answers.Rulings:
        rulings, faults = {}, list[Fault]()
        named = _cells(case, [each.id for each in self.cells], "id")
        for row, (cell, given) in enumerate(zip(named, self.cells, strict=True), 1):
            try:
                conditions = parse_conditions({str(k): v for k, v in given.conditions.items()})
                rulings[cell] = Ruling(
                    given.outcome, None, given.text, given.max_erp_dbw, conditions
                )
                answers.check_ruling(cell, rulings[cell])
            except BadInput as error:
                faults += (each.at("", row) for each in error.faults)
            except Refusal as refusal:
                faults.append(Fault(str(refusal), refusal.field or "", row))
        if faults:
            raise BadInput(faults)
        return rulings


class ReplyIn(AnswerIn, ActionWithFiles):
    dated: date = Field(description="The date that the reply bears decides whether it is in time.")


class CorrectionIn(ReplyIn):
    correction: Reason = Field(description="What was wrong.")


class AnswerPreview(LetterPreview):
    cells: list[RequestedCellOut] = Field(description="As they would stand once it is sent.")


class WithdrawalIn(Action):
    cells: list[Id] = Field(max_length=MOST_CELLS, description="Each pending cell's `id`.")
    reason: Reason


class ReceiptIn(Action):
    received_on: date
    reason: Reason


class ExtensionIn(Action):
    until: date
    reason: Reason


class ReminderIn(Action):
    reminded_on: date


def _cells(case: Request, ids: list[int], field: str) -> list[RequestedCell]:
    return chosen(ids, {cell.pk: cell for cell in case.cells_with_evidence()}, field)


@router.post("/requests/{int:id}/reply", auth=OFFICER, response=RequestOut)
def record_reply(request: Call, id: int, data: ReplyIn) -> Request:
    """Cells left out stay as they are. A reply dated after the final day changes nothing.

    Only an approver can record our own reply to the neighbour's request.
    """
    with acting_on(Request, id, data) as case:
        arguments = data.arguments()
        del arguments["cells"]
        answers.record_reply(case, data.rulings(case), **arguments, by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/correct", auth=OFFICER, response=RequestOut)
def correct_reply(request: Call, id: int, data: CorrectionIn) -> Request:
    """Replaces all that was recorded for these cells. The earlier entries stay on the timeline."""
    return record_reply(request, id, data)


@router.post("/requests/{int:id}/answer", auth=OFFICER, response=RequestOut)
def prepare_answer(request: Call, id: int, data: AnswerIn) -> Request:
    """Our answer to the neighbour's request, in place of any prepared before. Nothing is sent."""
    with acting_on(Request, id, data) as case:
        answering.prepare(case, data.rulings(case), by=request.auth)
    return get_request(request, id)


@router.get("/requests/{int:id}/answer", auth=VIEWER, response=AnswerPreview)
def check_answer(request: Call, id: int) -> answering.Review:
    case = get_object_or_404(Request, pk=id)
    answering.check_prepared(case)
    return answering.review(case)


@router.post("/requests/{int:id}/answer/send", auth=APPROVER, response=RequestOut)
def send_answer(request: Call, id: int, data: Action) -> Request:
    """Decides as prepared, issues the decision, and mails it to the neighbour."""
    with acting_on(Request, id, data) as case:
        answering.send(case, by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/withdraw", auth=OFFICER, response=RequestOut)
def withdraw_cells(request: Call, id: int, data: WithdrawalIn) -> Request:
    """If our request has reached the neighbour, it is sent the reason: that needs an approver."""
    with acting_on(Request, id, data) as case:
        answers.withdraw(case, _cells(case, data.cells, "cells"), data.reason, by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/receipt", auth=OFFICER, response=RequestOut)
def set_day_of_receipt(request: Call, id: int, data: ReceiptIn) -> Request:
    """Correct or confirm day 0. Every other date follows from it, and so may a tacit outcome."""
    with acting_on(Request, id, data) as case:
        timing.set_receipt(case, **data.arguments(), by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/extend", auth=OFFICER, response=RequestOut)
def record_extension(request: Call, id: int, data: ExtensionIn) -> Request:
    """A later final day that both offices have agreed."""
    with acting_on(Request, id, data) as case:
        timing.extend(case, **data.arguments(), by=request.auth)
    return get_request(request, id)


@router.post("/requests/{int:id}/reminder", auth=OFFICER, response=RequestOut)
def record_reminder(request: Call, id: int, data: ReminderIn) -> Request:
    """The neighbour's reminder to us, or one of ours that went by another route."""
    with acting_on(Request, id, data) as case:
        timing.record_reminder(case, **data.arguments(), by=request.auth)
    return get_request(request, id)

"""Our own requests, one at each stage."""

from datetime import timedelta

from coordination.models.office import Office
from coordination.models.requests import Letter, Request
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import assessments, cases, follow_ups
from coordination.services.demo.stage import Stage
from coordination.services.letters import signing
from coordination.services.record import writing
from coordination.services.requests import answers, opening, sending, settling, timing
from coordination.services.sweep import follow_up


def populate(stage: Stage) -> None:
    answered = _sent(stage, 96, "L010-1", "L010-2", "L010-3")
    with stage.days_ago(71):
        rulings = [
            Ruling(Outcome.AGREED_WITH_CONDITIONS, text="Protect Ruhnu.", max_erp_dbw=24),
            Ruling(Outcome.AGREED),
            Ruling(
                Outcome.REFUSED, text="It would interfere with a cell on Saaremaa.", max_erp_dbw=18
            ),
        ]
        by_cell = dict(zip(answered.cells_with_evidence(), rulings, strict=True))
        answers.record_reply(answered, by_cell, Office.current().today(), by=stage.officer)
        follow_up(answered)

    tacit = _sent(stage, 72, "L001-1")
    _sweep_on(stage, tacit, 72 - 45, 72 - 66)
    _sweep_on(stage, _sent(stage, 58, "L003-2"), 58 - 45)

    waiting = _sent(stage, 12, "L003-3")
    with stage.days_ago(9):
        reason = "The neighbour's acknowledgement names this day."
        timing.set_receipt(waiting, Office.current().today(), reason, by=stage.officer)
        cases.comment(waiting, "The operator plans to start in June.", by=stage.officer)
    _draft(stage, "L007-3")
    in_a_week = Office.current().today() + timedelta(days=7)
    follow_ups.plan(waiting, "Ask how the study is going.", in_a_week, by=stage.officer)

    # Only this one waits for a signature, so that a visitor's own letters go at once.
    signing.choose_kinds([Letter.REQUEST], by=stage.administrator)
    _sent(stage, 0, "L005-1")
    signing.choose_kinds([], by=stage.administrator)


def _draft(stage: Stage, *cell_ids: str) -> Request:
    evidence = [found[0] for found in assessments.assess(stage.cells(*cell_ids))]
    with writing():
        assessments.keep(evidence)
        return opening.draft(evidence, by=stage.officer)


def _sent(stage: Stage, days_ago: int, *cell_ids: str) -> Request:
    with stage.days_ago(days_ago):
        request = _draft(stage, *cell_ids)
        sending.send(request, by=stage.approver)
        follow_up(request)
    request.refresh_from_db()
    return request


def _sweep_on(stage: Stage, request: Request, *days_ago: int) -> None:
    for days in days_ago:
        with stage.days_ago(days):
            settling.advance(request.pk)
            follow_up(request)

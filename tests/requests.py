"""Requests at the stage that a test needs, made through the real services."""

from datetime import date

from coordination.models.office import Contact
from coordination.models.requests import Letter, Request
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import assessments, outbox
from coordination.services.record import writing
from coordination.services.requests import answers, opening, sending
from coordination.services.requests.settling import updating
from coordination.services.sweep import follow_up, sweep
from tests.cells import sample


def _cells(cells):
    return [sample(each) if isinstance(each, str) else each for each in cells or ["L001-1"]]


def draft(*cells, by=None):
    """Each cell is a sample's ID or a CellData."""
    evidence = [found[0] for found in assessments.assess(_cells(cells))]
    with writing():
        assessments.keep(evidence)
    return opening.draft(evidence, by=by)


def approved(request):
    """Its letter, in the outbox. Without its enclosures, which are slow to draw."""
    to = Contact.addressee_in(request.neighbour).email
    with updating(request):
        request.is_draft = False
        return outbox.queue(Letter.REQUEST, {"cells": []}, case=request, to=to, occasion=1)


def sent(*cells, by):
    request = draft(*cells)
    sending.send(request, by=by)
    follow_up(request)
    return fresh(request)


def under_way(*cells, received="2027-02-20", **particulars):
    """Quicker than `sent`, since no PDF is drawn. Estonian cells make it incoming."""
    received_on = date.fromisoformat(received)
    return opening.open_under_way(_cells(cells), received_on, by=None, **particulars)


def reply(request, dated, *rulings, by, **particulars):
    """One ruling or outcome for each cell in order; None leaves a cell unanswered."""
    request.refresh_from_db()
    by_cell = {
        cell: Ruling(ruling) if isinstance(ruling, Outcome) else ruling
        for cell, ruling in zip(request.cells_with_evidence(), rulings, strict=True)
        if ruling
    }
    return answers.record_reply(request, by_cell, date.fromisoformat(dated), by=by, **particulars)


def fresh(request):
    return Request.objects.get(pk=request.pk)


def swept(request):
    assert sweep() == []
    return fresh(request)


def outcomes(request):
    return [
        (cell.outcome, cell.outcome_on and str(cell.outcome_on)) for cell in request.cells.all()
    ]

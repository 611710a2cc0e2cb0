"""The decision on a request, and each operator's letter about it."""

from collections import Counter, defaultdict
from typing import Any

from django.conf import settings

from coordination.documents.evidence import MOST_CELLS_IN_FULL, evidence_annex
from coordination.documents.pdf import render_pdf
from coordination.models.decisions import Decision
from coordination.models.events import ChainHead
from coordination.models.heartbeats import Heartbeat
from coordination.models.letters import Cover
from coordination.models.office import Contact, Office
from coordination.models.requests import Letter, Request, RequestedCell
from coordination.rules.arrangement import Party
from coordination.rules.countries import country_name
from coordination.rules.outcomes import Outcome


def decision_pdf(
    decision: Decision, cells: list[RequestedCell], previous: Decision | None
) -> bytes:
    request, common = decision.request, _common(decision, cells, previous)
    # The neighbour's own answer is not ours to decide.
    is_ours = not request.is_outgoing or common["has_tacit"]
    heading = "Decision on" if is_ours else "Record of the outcome of"
    return render_pdf(
        "pdf/decision.html",
        common
        | {
            "title": f"{heading} coordination request",
            "noun": "decision" if is_ours else "record",
            "alike": _alike(cells) if len(cells) > MOST_CELLS_IN_FULL else None,
            "cover": Cover.approved(request, Letter.DECISION) or Cover(),
            "request_mail": request.last_sent(Letter.REQUEST),
            "reminder_mail": request.last_sent(Letter.REMINDER),
            "mailbox_read_at": Heartbeat.last(Heartbeat.MAILBOX) if settings.IMAP_URL else None,
            "chain_head": ChainHead.current(),
            "annex": evidence_annex([cell.evidence for cell in cells]),
        },
    )


def operator_letter_pdf(
    decision: Decision,
    own_cells: list[RequestedCell],
    previous: Decision | None,
    operator: str = "",
) -> bytes:
    """Built from this operator's cells alone, so that nothing of a competitor's can show."""
    language = Office.current().language
    template = (
        "pdf/operator_letter.html" if language == "en" else f"pdf/operator_letter.{language}.html"
    )
    cover = Cover.approved(decision.request, Letter.OPERATOR) or Cover()
    return render_pdf(
        template,
        _common(decision, own_cells, previous)
        | {"cover": cover, "operator": operator or own_cells[0].evidence.operator},
        language,
    )


def _alike(cells: list[RequestedCell]) -> list[list[RequestedCell]]:
    """Groups one operator's cells whose outcome, date and limits are all the same."""
    groups = defaultdict(list)
    for cell in cells:
        evidence = cell.evidence
        codes = cell.code_limit, evidence.cell.code_column
        must_change = evidence.assessment.judgement.code_allowed is False
        key = evidence.operator, cell.ruling, cell.is_covered, codes[0] and (codes, must_change)
        groups[key].append(cell)
    return list(groups.values())


def _parties(request: Request) -> tuple[Party, Party]:
    """Ours first. With no arrangement to name them, as the office's settings do."""
    office, neighbour = Office.current(), request.neighbour
    if terms := request.terms:
        return terms.party(office.country), terms.party(neighbour)

    def party(country: str, name: str) -> Party:
        return Party(country=country, country_name=country_name(country), administration=name)

    contact = Contact.objects.filter(country=neighbour, is_addressee=True).first()
    theirs = contact.name if contact else country_name(neighbour)
    return party(office.country, office.name), party(neighbour, theirs)


def _common(
    decision: Decision, cells: list[RequestedCell], previous: Decision | None
) -> dict[str, Any]:
    request = decision.request
    ours, theirs = _parties(request)
    counts = Counter(Outcome(cell.outcome) for cell in cells)
    return {
        "case": request,
        "decision": decision,
        "previous": previous,
        "terms": request.terms,
        "clock": request.clock,
        "asking": ours if request.is_outgoing else theirs,
        "asked": theirs if request.is_outgoing else ours,
        "cells": cells,
        "counts": [(outcome, counts[outcome]) for outcome in Outcome if counts[outcome]],
        "has_tacit": Outcome.TACIT in counts,
    }

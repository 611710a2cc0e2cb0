"""Checks and sends our request (§3.3), and declares its reminder and withdrawal letters."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.documents.evidence import evidence_pdf
from coordination.formats.notices import Notice
from coordination.formats.spreadsheets import write_cells
from coordination.formats.t12.writer import write_t12
from coordination.mail.compose import render_letter
from coordination.models.accounts import User
from coordination.models.office import Contact, Office
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Letter, Request, RequestedCell
from coordination.rules.columns import label_of
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Status
from coordination.rules.verdict import Verdict
from coordination.services import letters
from coordination.services.letters import Kind, Paper
from coordination.services.requests import drafts, earlier_forms, reply_sheets, timing
from coordination.services.requests.events import RequestEvent, names_of
from coordination.services.requests.saving import check_basis
from coordination.services.requests.settling import updating

ENCLOSURES = ("t12.txt", "cells.xlsx", "evidence.pdf", "reply.xlsx")


@dataclass(frozen=True)
class Review:
    """What to check before sending. An obstacle stops the request; a warning does not."""

    cells: list[RequestedCell]
    to: str
    subject: str
    body: str
    obstacles: list[str]
    warnings: list[str]


def check_unsent(request: Request) -> None:
    if request.status not in (Status.DRAFT, Status.UNDELIVERED):
        raise Refusal(_("This request is no longer waiting to be sent."))


def review(request: Request) -> Review:
    cells, to = _cells_to_send(request), ""
    with suppress(Refusal):
        to = Contact.addressee_in(request.neighbour).email
    cover = letters.cover_of(Letter.REQUEST, request)
    context = {"case": request, "cells": cells, "cover": cover, "note": cover.note}
    subject, body = render_letter(Letter.REQUEST, context, Office.current())
    return Review(cells, to, subject, body, _obstacles(request), list(_warnings(request, cells)))


def enclosure(request: Request, which: str) -> tuple[str, bytes]:
    """The name and content of one of the ENCLOSURES."""
    cells = _cells_to_send(request)
    evidence = [cell.evidence for cell in cells]
    if which == "evidence.pdf":
        content = evidence_pdf(request, evidence)
    elif which == "reply.xlsx":
        content = reply_sheets.filled_in(request, cells)[1]
    elif which == "cells.xlsx":
        content = write_cells([each.cell for each in evidence], "xlsx")
    else:
        content = notices_file(earlier_forms.notices_of(request, cells))
    return request.file_name(f"-{which}"), content


def notices_file(notices: Iterable[Notice]) -> bytes:
    office = Office.current()
    return write_t12(
        notices, administration=office.country, email=office.email, sent_on=office.today()
    )


def send(request: Request, *, by: User, note: str = "") -> None:
    """Put the request in the outbox. Its clock starts only when the mail has gone."""
    letters.send(Letter.REQUEST, request, by=by, note=note)


def _check_can_go(request: Request) -> None:
    check_unsent(request)
    if obstacles := _obstacles(request):
        raise Refusal("\n".join(obstacles))


def _check_data_are_the_newest(mail: OutgoingMail) -> None:
    if obstacles := drafts.obstacles(Request.objects.get(outgoing_mail=mail)):
        raise Refusal("\n".join(obstacles))


def _preparers(request: Request) -> Iterable[int | None]:
    return request.events.filter(kind=drafts.DraftEvent.UPDATED).values_list("author", flat=True)


def _obstacles(request: Request) -> list[str]:
    obstacles = drafts.obstacles(request) + [
        _("%(cell)s lacks: %(items)s. Complete it in its list, and this page offers the new data.")
        % {"cell": cell, "items": ", ".join(map(label_of, missing))}
        for cell in _cells_to_send(request)
        if (missing := cell.evidence.cell.missing_for_request())
    ]
    try:
        data = [cell.evidence.cell for cell in _cells_to_send(request)]
        check_basis(request.version, data, request.neighbour)
        Contact.addressee_in(request.neighbour)
    except Refusal as refusal:
        obstacles.append(str(refusal))
    return obstacles


def _paper(request: Request, which: str) -> Paper:
    return Paper(request.file_name(f"-{which}"), lambda: enclosure(request, which)[1])


def _no_longer_a_draft(request: Request) -> None:
    request.is_draft = False


def _cells_to_send(request: Request) -> list[RequestedCell]:
    return [cell for cell in request.cells_with_evidence() if cell.outcome != Outcome.WITHDRAWN]


def _warnings(request: Request, cells: list[RequestedCell]) -> Iterable[str]:
    if awaited := request.consultations.filter(answered_on=None).select_related("operator"):
        message = _("These operators were consulted and have not answered: %(names)s.")
        yield message % {"names": ", ".join(map(str, awaited))}
    if request.terms is None:
        yield _("No arrangement covers these cells, so silence will never coordinate them.")
        return
    clauses = request.terms.clauses
    wrong_code = _(
        "These cells do not use a preferential code, although their field at the border "
        "requires one. Coordination does not lift that rule (%(clause)s): %(cells)s."
    )
    uncovered = _(
        "The arrangement does not cover these cells, so silence will never coordinate them "
        "(%(clause)s): %(cells)s."
    )
    needless = _("These cells need no coordination (%(clause)s): %(cells)s.")
    covered = [cell for cell in cells if cell.is_covered]
    for message, clause, concerned in (
        (
            wrong_code,
            clauses.all_codes,
            [cell for cell in covered if cell.evidence.assessment.judgement.code_allowed is False],
        ),
        (uncovered, clauses.periods, [cell for cell in cells if not cell.is_covered]),
        (
            needless,
            clauses.coordination,
            [cell for cell in covered if cell.evidence.verdict != Verdict.COORDINATE],
        ),
    ):
        if concerned:
            yield message % {"clause": clause, "cells": names_of(concerned)}


letters.declare(
    Kind(
        Letter.REQUEST,
        gettext_lazy("Coordination request"),
        Request,
        drafted=lambda: Request.objects.filter(status=Status.DRAFT),
        event=RequestEvent.APPROVED,
        check=_check_can_go,
        check_still_true=_check_data_are_the_newest,
        preparers=_preparers,
        facts=lambda request: {"cells": _cells_to_send(request)},
        enclosures=lambda request: [_paper(request, which) for which in ENCLOSURES],
        replaces=True,
        # Its cells were judged by this version, and must not arrive under another or none.
        last_day=lambda request: request.version.last_day if request.version else None,
        changing=updating,
        approved=_no_longer_a_draft,
        sent=timing.request_went,
        bounced=timing.request_bounced,
    ),
    Kind(
        Letter.REMINDER,
        gettext_lazy("Reminder"),
        Request,
        role=None,
        replaces=True,
        last_day=lambda request: request.final_day,
        sent=timing.reminder_went,
        bounced=timing.reminder_bounced,
    ),
    Kind(Letter.WITHDRAWAL, gettext_lazy("Withdrawal of cells"), Request),
)

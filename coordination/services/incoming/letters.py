"""Letters on the neighbour's request that decide nothing, and so move no date."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.spreadsheets import write_cells
from coordination.models.accounts import Role, User
from coordination.models.incoming import Consultation
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.services import files, letters
from coordination.services.cases import changing, check_not_future
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.nearby import NEARBY_KM
from coordination.services.incoming.study import Study, missing_items, study
from coordination.services.letters import Addressee, Kind, Paper
from coordination.services.letters.kinds import Facts
from coordination.services.record import record
from coordination.services.requests.timing import running_clock

ACKNOWLEDGEMENT = "incoming/acknowledgement"
MORE_DATA = "incoming/more-data"
CONSULTATION = "incoming/consultation"


def check_answerable(request: Request) -> None:
    if request.is_outgoing:
        raise Refusal(_("This is our own request, not the neighbour's."))
    if request.is_closed:
        raise Refusal(_("No cell of this request is pending."))


def pending_cells(request: Request) -> list[RequestedCell]:
    return [cell for cell in request.cells_with_evidence() if cell.is_pending]


def context_for(request: Request) -> dict[str, object]:
    """What the letters to the neighbour are written from."""
    cells = pending_cells(request)
    with translation.override("en"):
        gaps = [(cell, items) for cell in cells if (items := missing_items(cell))]
    return {"case": request, "cells": cells, "gaps": gaps}


def acknowledge(request: Request, note: str, *, by: User) -> None:
    letters.send(ACKNOWLEDGEMENT, request, by=by, note=note)


def ask_for_data(request: Request, note: str, *, by: User) -> None:
    if not note.strip() and not context_for(request)["gaps"]:
        raise Refusal(_("No Annex 6 item is missing, so say what you need."), field="note")
    letters.send(MORE_DATA, request, by=by, note=note)


def concerned_operators(request: Request) -> list[Operator]:
    """Those with a cell nearby on overlapping frequencies."""
    keys = {near.cell.operator_key for s in study(pending_cells(request)) for near in s.nearby}
    return list(Operator.objects.filter(country=Office.current().country, folded_name__in=keys))


def consult(
    request: Request, operators: Sequence[Operator], answer_by: date, note: str, *, by: User
) -> None:
    """Each gets the neighbour's cells and its own cells near them, never a competitor's."""
    check_answerable(request)
    check_consultation(request, operators, answer_by)
    sheet = _sheet(request)
    content = sheet.make()
    with changing(request):
        for operator in operators:
            text = f"{operator}, to answer by {answer_by}. {note}".strip()
            event = record(IncomingEvent.CONSULTED, case=request, by=by, text=text)
        written = letters.write(
            CONSULTATION,
            request,
            event.number,
            by=by,
            enclosed=[files.store(sheet.name, content)],
            operators=operators,
            answer_by=answer_by,
            note=note,
        )
        for operator, mail in zip(operators, written, strict=True):
            afresh = {"mail": mail, "answer_by": answer_by, "answered_on": None, "view": ""}
            request.consultations.update_or_create(operator=operator, defaults=afresh)


def record_view(
    request: Request, consultation: Consultation, answered_on: date, view: str, *, by: User
) -> None:
    check_not_future(answered_on, "answered_on")
    with changing(request):
        consultation.answered_on, consultation.view = answered_on, view
        consultation.save()
        text = f"{consultation.operator}: {view}"
        record(IncomingEvent.VIEW_GIVEN, case=request, by=by, text=text, effective_on=answered_on)


def _sheet(request: Request) -> Paper:
    cells = [cell.evidence.cell for cell in pending_cells(request)]
    return Paper(request.file_name("-cells.xlsx"), lambda: write_cells(cells, "xlsx"))


def _consulted(request: Request, facts: Facts) -> list[Addressee]:
    studies = study(pending_cells(request))
    return [
        Addressee(each.email, {"studies": [_as_seen_by(each, s) for s in studies]}, key=each.pk)
        for each in facts["operators"]
    ]


def check_consultation(request: Request, operators: Sequence[Operator], answer_by: date) -> None:
    office, last_day = Office.current(), running_clock(request).earliest_final_day
    if not operators:
        raise Refusal(_("Choose at least one operator."), field="operators")
    for each in operators:
        if each.country != office.country or not each.email:
            message = _("%(operator)s is not a home operator with an e-mail address on file.")
            raise Refusal(message % {"operator": each}, field="operators")
    if not office.today() <= answer_by <= last_day:
        message = _("Choose a day from today to %(date)s, when our own answer must be out.")
        raise Refusal(message % {"date": last_day}, field="answer_by")


def _as_seen_by(operator: Operator, whole: Study) -> Study:
    own = [each for each in whole.nearby if each.cell.operator_key == operator.folded_name]
    return Study(whole.cell, own)


_to_neighbour = partial(Kind, role=Role.OFFICER, check=check_answerable, facts=context_for)
letters.declare(
    _to_neighbour(
        ACKNOWLEDGEMENT,
        gettext_lazy("Acknowledgement of a request"),
        Request,
        event=IncomingEvent.ACKNOWLEDGED,
    ),
    _to_neighbour(
        MORE_DATA, gettext_lazy("Request for more data"), Request, event=IncomingEvent.DATA_ASKED
    ),
    Kind(
        CONSULTATION,
        gettext_lazy("Consultation of an operator"),
        Request,
        to=_consulted,
        for_operators=True,
        role=Role.OFFICER,
        facts=lambda request: {"within_km": NEARBY_KM},
        enclosures=lambda request: [_sheet(request)],
    ),
)

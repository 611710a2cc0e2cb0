"""Letters on the neighbour's request that decide nothing, and so move no date."""

from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from textwrap import shorten

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.replies.sheet import ENDING as REPLY_ENDING
from coordination.formats.replies.sheet import write_reply_sheet
from coordination.formats.spreadsheets import write_cells
from coordination.models.accounts import Role, User
from coordination.models.files import StoredFile
from coordination.models.incoming import Consultation, OperatorView
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.requests import Request, RequestedCell
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import UNDECIDED
from coordination.services import files, letters
from coordination.services.cases import changing, check_not_future
from coordination.services.incoming.events import IncomingEvent
from coordination.services.incoming.impact import Reached, fields_on, strength
from coordination.services.incoming.nearby import NEARBY_KM
from coordination.services.incoming.study import Study, missing_items, study
from coordination.services.letters import Addressee, Kind
from coordination.services.record import record
from coordination.services.requests.rulings import Rulings, describe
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
    studies = study(pending_cells(request))
    seen = {each: [_as_seen_by(each, whole) for whole in studies] for each in operators}
    sheets = {each: _sheet_for(own) for each, own in seen.items()}
    data = write_cells([each.cell.evidence.cell for each in studies], "xlsx")
    with changing(request):
        addressees = {
            operator: Addressee(
                operator.email,
                {
                    "cell_count": len(own),
                    "near_count": len({near.cell.pk for each in own for near in each.nearby}),
                    "clash_count": sum(bool(each.clashes) for each in own),
                },
                [files.store(request.file_name(REPLY_ENDING), sheets[operator])],
                key=operator.pk,
            )
            for operator, own in seen.items()
        }
        enclosed = [files.store(request.file_name("-cells.xlsx"), data)]
        ask_operators(CONSULTATION, request, addressees, answer_by, note, by=by, enclosed=enclosed)


def ask_operators(
    purpose: str,
    request: Request,
    addressees: Mapping[Operator, Addressee],
    answer_by: date,
    note: str = "",
    *,
    by: User,
    enclosed: Sequence[StoredFile] = (),
) -> None:
    """Writes to each, and from then on awaits its view. Call it in the act's transaction."""
    for operator in addressees:
        text = f"{operator}, to answer by {answer_by}. {note}".strip()
        event = record(IncomingEvent.CONSULTED, case=request, by=by, text=text)
    facts = {"addressees": list(addressees.values()), "answer_by": answer_by, "note": note}
    written = letters.write(purpose, request, event.number, by=by, enclosed=enclosed, **facts)
    for operator, mail in zip(addressees, written, strict=True):
        afresh = {"mail": mail, "answer_by": answer_by, "answered_on": None, "view": ""}
        asked, _is_new = request.consultations.update_or_create(operator=operator, defaults=afresh)
        asked.cell_views.all().delete()


def record_view(
    request: Request,
    consultation: Consultation,
    answered_on: date,
    view: str,
    *,
    by: User,
    rulings: Rulings | None = None,
    uploads: Sequence[tuple[str, bytes]] = (),
) -> None:
    """`rulings` are from the operator's returned sheet, and replace those of an earlier one."""
    check_not_future(answered_on, "answered_on")
    if not (view.strip() or rulings):
        raise Refusal(_("Write what it says, or give a sheet with its answers."), field="view")
    with changing(request):
        consultation.answered_on, consultation.view = answered_on, view
        consultation.save()
        if rulings:
            consultation.cell_views.all().delete()
            OperatorView.objects.bulk_create(
                OperatorView(
                    consultation=consultation,
                    cell=cell,
                    outcome=ruling.outcome,
                    text=ruling.text,
                    **OperatorView.limits_of(ruling),
                )
                for cell, ruling in rulings.items()
            )
        record(
            IncomingEvent.VIEW_GIVEN,
            case=request,
            by=by,
            text="\n".join([f"{consultation.operator}: {view}", *describe(rulings or {})]),
            effective_on=answered_on,
            files=[files.store(name, content) for name, content in uploads],
        )


def _sheet_for(studies: Sequence[Study]) -> bytes:
    """A blank reply sheet, with one operator's cells beside each of the neighbour's."""
    reached = [sorted(fields_on(each), key=strength, reverse=True) for each in studies]
    fields = [own[0].field_dbuv_m if own else None for own in reached]
    with translation.override(Office.current().language):
        more: dict[str, Sequence[object]] = {
            _("Your cells nearby"): [_names(own) for own in reached],
            _("Highest field at them, dB(µV/m)"): [db and round(db, 1) for db in fields],
            _("Code clash"): [_names([x for x in own if x.clashing]) for own in reached],
        }
        return write_reply_sheet([(each.cell.evidence.cell, UNDECIDED) for each in studies], more)


def _names(reached: Sequence[Reached]) -> str:
    return shorten(", ".join(each.home.cell_id for each in reached), 1000, placeholder=" …")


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
        to=lambda request, facts: facts["addressees"],
        for_operators=True,
        role=Role.OFFICER,
        facts=lambda request: {"within_km": NEARBY_KM},
    ),
)

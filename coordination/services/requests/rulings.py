"""Records what an office said of some cells: one event, and an Answer for each cell."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from django.db.models import Q
from django.utils import translation
from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.requests import Answer, Letter, Request, RequestedCell
from coordination.rules.conditions import highest_code
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import files, outbox
from coordination.services.record import record
from coordination.services.requests.events import RequestEvent, names_of

Rulings = Mapping[RequestedCell, Ruling]


def file_rulings(
    request: Request,
    kind: RequestEvent,
    rulings: Rulings,
    dated: date,
    by: User | None,
    correction: str = "",
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Event:
    """Call it inside `settling.updating`, which works out what follows."""
    event = record(
        kind,
        case=request,
        by=by,
        text="\n".join([*describe(rulings), correction]).strip(),
        effective_on=dated,
        files=[files.store(name, content) for name, content in uploads],
    )
    Answer.objects.bulk_create(
        Answer(
            cell=cell,
            event=event,
            outcome=ruling.outcome,
            dated=dated,
            text=ruling.text,
            voids_earlier=bool(correction),
            **Answer.limits_of(ruling),
        )
        for cell, ruling in rulings.items()
    )
    return event


def file_withdrawal(
    request: Request,
    cells: Sequence[RequestedCell],
    reason: str,
    dated: date,
    by: User | None,
    uploads: Sequence[tuple[str, bytes]] = (),
) -> Event:
    """Files the cells as withdrawn, inside `settling.updating`. It writes to nobody."""
    if request.received_on is None:
        # The letter that has not gone still lists these cells: it must be approved anew.
        outbox.cancel(request.outgoing_mail.filter(purpose=Letter.REQUEST))
        request.is_draft = True
    rulings = dict.fromkeys(cells, Ruling(Outcome.WITHDRAWN, text=reason))
    return file_rulings(request, RequestEvent.WITHDRAWN, rulings, dated, by, uploads=uploads)


def check_ruling(cell: RequestedCell, ruling: Ruling) -> None:
    asked = cell.evidence.cell.erp_dbw
    names = {"cell": cell, "erp": asked}
    has_conditions = ruling.outcome is Outcome.AGREED_WITH_CONDITIONS
    if ruling.outcome is Outcome.REFUSED and not ruling.text.strip():
        raise Refusal(_("Give the reason for refusing %(cell)s.") % names, field="text")
    if has_conditions and not ruling.text.strip() and not ruling.has_limits:
        message = _("Give the conditions for %(cell)s, or a lower e.r.p.")
        raise Refusal(message % names, field="text")
    if ruling.has_limits and not (has_conditions or ruling.is_counter_proposal):
        if ruling.max_erp_dbw is None:
            raise Refusal(
                _("A limit is a condition: choose “Agreed with conditions”."), field="outcome"
            )
        message = _("A lower e.r.p. is a condition: choose “Agreed with conditions”.")
        raise Refusal(message, field="max_erp_dbw")
    if asked is not None and ruling.max_erp_dbw is not None and not ruling.max_erp_dbw <= asked:
        raise Refusal(_("%(cell)s asks for only %(erp).10g dBW.") % names, field="max_erp_dbw")
    if codes := ruling.conditions.codes:
        if (highest := highest_code(cell.evidence.cell)) is None:
            raise Refusal(_("%(cell)s is a GSM cell, which has no code.") % names, field="text")
        if max(last for _first, last in codes) > highest:
            message = _("The codes of %(cell)s run from 0 to %(highest)d.")
            raise Refusal(message % {"cell": cell, "highest": highest}, field="text")
    if ruling.conditions.until and ruling.conditions.has_ended(
        cell.request.received_on or date.min
    ):
        raise Refusal(_("The last day for %(cell)s lies before the request.") % names, field="text")


def describe(rulings: Rulings) -> list[str]:
    alike = defaultdict(list)
    for cell, ruling in rulings.items():
        alike[replace(ruling, dated=None)].append(cell)
    with translation.override("en"):
        return [
            f"{ruling.outcome.label}: {names_of(cells)}. {ruling.terms}".strip()
            for ruling, cells in alike.items()
        ]


def undecided_on(day: date) -> Q:
    """The requested cells that no office has answered, and that had not turned tacit by then."""
    return Q(outcome=Outcome.PENDING) | Q(outcome=Outcome.TACIT, outcome_on__gt=day)

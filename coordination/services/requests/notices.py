"""Applies MODIFY, SUPPRESS and WITHDRAW notices to the cells and requests on file.

Call each of these inside `writing()`, with notices that were aimed in the same transaction.
"""

from collections.abc import Sequence
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.notices import Action
from coordination.models.accounts import User
from coordination.models.register import Coordination, RegisteredCell
from coordination.models.requests import Request
from coordination.rules.cells import CellData
from coordination.rules.faults import BadInput, Fault
from coordination.rules.outcomes import Outcome
from coordination.services.record import record
from coordination.services.register import doubles, naming, standing
from coordination.services.register.batches import batches
from coordination.services.requests import earlier_forms
from coordination.services.requests.aiming import Choices, Notice, aim


class NoticeEvent(TextChoices):
    SUPPRESSED = "request.suppressed", gettext_lazy("Cells suppressed")
    AGREEMENT_ENDED = "request.agreement_ended", gettext_lazy("Agreed cells withdrawn")


def check_certain(notices: Sequence[Notice]) -> None:
    """A MODIFY can be recorded as a cell of its own and merged later. These two cannot wait."""
    advice = _("Name its operator, or record the file from the inbox, which asks.")
    doubted = [each for each in notices if each.is_uncertain and not each.row.action.carries_data]
    if doubted:
        raise BadInput(n.row.place(Fault(f"{n.remarks[0].cause} {advice}")) for n in doubted)


def aim_again(aimed: Sequence[Notice], day: date, choices: Choices, neighbour: str) -> list[Notice]:
    """Under the lock, since a reply or a second click may have come between."""
    found = (each for n in aimed for each in (*n.registered, *n.candidates, *n.unmoved))
    countries = {each.country for each in found}
    countries |= {cell.evidence.country for each in aimed for cell in each.pending}
    countries |= {version.registered.country for each in aimed for version in each.agreed}
    return aim([each.row for each in aimed], day, countries, neighbour=neighbour, choices=choices)


def end_cells(
    notices: Sequence[Notice],
    day: date,
    source: str,
    *,
    by: User | None,
    uploads: Sequence[tuple[str, bytes]] = (),
    suppressed_as: TextChoices = NoticeEvent.SUPPRESSED,
) -> list[Request]:
    """Applies each SUPPRESS and WITHDRAW. Returns the requests whose cells that concerns."""
    ending = [each for each in notices if not each.row.action.carries_data]
    pending = [cell for each in ending for cell in each.pending]
    concerned = earlier_forms.take_off_the_clock(pending, day, source, by=by, uploads=uploads)

    agreed = list(dict.fromkeys(version for each in ending for version in each.agreed))
    standing.end_agreements(agreed, day, by=by, source=source)
    concerned += _note_on_requests(agreed, NoticeEvent.AGREEMENT_ENDED, day, by)

    named = list({cell.pk for each in ending for cell in each.registered})
    rows = RegisteredCell.objects.filter(suppressed_on=None).select_related("evidence")
    cells = [cell for pks in batches(named) for cell in rows.filter(pk__in=pks)]
    standing.suppress_cells(cells, by=by, source=source, day=day)
    latest = [versions[0] for versions in earlier_forms.versions_of(cells).values()]
    concerned += _note_on_requests(latest, suppressed_as, day, by)
    return list(dict.fromkeys(concerned))


def remember_names(notices: Sequence[Notice], *, by: User | None) -> None:
    """So that a changed cell joins its own row, and an answered question is not repeated."""
    named = [each for each in notices if each.row.action is Action.MODIFY and each.registered]
    holders = naming.holders_named((each.row.cell for each in named), by=by)
    for notice, holder in zip(named, holders, strict=True):
        for row in notice.registered:
            naming.remember_name(row, holder, notice.row.cell)
    for notice in notices:
        target = notice.row.target
        if notice.chosen and target and target.cell_id:
            naming.remember_name(notice.chosen, None, CellData(cell_id=target.cell_id))


def replace_modified(notices: Sequence[Notice], request: Request, *, by: User | None) -> None:
    """`request` holds the notices that carry data, in their order."""
    assert request.received_on
    asked = [each for each in notices if each.row.action.carries_data]
    forms = [cell for each in asked for cell in each.pending]
    # The same file may also have withdrawn one of them.
    live = Coordination.objects.filter(requested__in=forms).exclude(outcome=Outcome.WITHDRAWN.value)
    still = set(live.values_list("requested", flat=True))
    earlier_forms.replace([c for c in forms if c.pk in still], request, request.received_on, by)
    own = Coordination.objects.filter(requested__request=request).order_by("requested")
    for notice, row in zip(asked, own.values_list("registered", flat=True), strict=True):
        meant = notice.candidates if notice.is_uncertain else notice.registered
        doubles.ask_about((each.pk, row) for each in meant if each.pk != row)
        doubles.keep_apart((c.pk, row) for c in notice.candidates if c not in meant and c.pk != row)


def _note_on_requests(
    versions: Sequence[Coordination], kind: TextChoices, day: date, by: User | None
) -> list[Request]:
    """A case keeps its outcomes, and its timeline says what became of its cells since."""
    names: dict[Request, list[str]] = {}
    for each in versions:
        if each.requested:
            names.setdefault(each.requested.request, []).append(str(each.requested))
    for request, cells in names.items():
        record(kind, case=request, by=by, text=", ".join(cells), effective_on=day)
    return list(names)

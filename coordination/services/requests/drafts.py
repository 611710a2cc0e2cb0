"""Drafts our own request, and keeps its data up to date until it is sent."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db.models import QuerySet, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.evidence import Evidence
from coordination.models.office import Contact, Office
from coordination.models.register import Coordination
from coordination.models.requests import Direction, Letter, Request, RequestedCell
from coordination.radio.unassessed import REACH_KM
from coordination.rules.cells import CellData
from coordination.rules.changes import changed_items
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Status
from coordination.services import assessments, outbox
from coordination.services.record import record, writing
from coordination.services.register import standing
from coordination.services.requests import earlier_forms
from coordination.services.requests.events import RequestEvent, names_of
from coordination.services.requests.history import check_not_pending, earlier_cells
from coordination.services.requests.saving import (
    check_basis,
    check_count,
    contents_of,
    describe_cells,
    only_version,
    save_new,
)
from coordination.services.requests.settling import updating


class DraftEvent(TextChoices):
    UPDATED = "request.draft_updated", gettext_lazy("Draft given newer data")
    KEPT = "request.draft_kept", gettext_lazy("Draft's data kept, although newer are on file")


class Newer(NamedTuple):
    """A draft's cell, and what its operator has declared for it since."""

    cell: RequestedCell
    data: CellData

    @property
    def changes(self) -> list[tuple[str, Any, Any]]:
        """Each item with its value in the draft, and now."""
        drafted = self.cell.evidence.cell
        items = changed_items(drafted, self.data)
        return [(item, getattr(drafted, item), getattr(self.data, item)) for item in items]


def draft(evidence: Sequence[Evidence], *, by: User | None) -> Request:
    """A request for home cells, to be checked and then sent."""
    office = Office.current()
    check_count(evidence)
    [neighbour, *others] = {key[1]: None for key in _by_request(evidence)}
    version = only_version(evidence)
    if others:
        raise Refusal(_("These cells face different neighbours. Make one request for each."))
    check_basis(version, [each.cell for each in evidence], neighbour)
    with writing():
        request = Request(
            direction=Direction.OUTGOING,
            neighbour=neighbour,
            version=version,
            is_draft=True,
            prepared_by=by,
        )
        save_new(request, evidence, office.today().year)
        contents = contents_of(evidence, request.own_periods)
        record(RequestEvent.DRAFTED, case=request, by=by, **contents)
        standing.follow(request)
        # Only one form of a cell should wait to be sent.
        drafted = [each for each in earlier_forms.replaced_by(request) if each.request.is_draft]
        reason = f"Replaced by the newer draft {request.reference}."
        earlier_forms.take_off_the_clock(drafted, office.today(), reason, by=by)
    return request


def draft_for_each_arrangement(evidence: Sequence[Evidence], *, by: User | None) -> list[Request]:
    """A request has one neighbour and one clock. Makes all the drafts or none."""
    check_count(evidence)
    with writing():
        return [draft(part, by=by) for part in _by_request(evidence).values()]


def _by_request(evidence: Sequence[Evidence]) -> dict[tuple[int | None, str], list[Evidence]]:
    """By arrangement and neighbour. Cells in bands with no arrangement go together."""
    home = Office.current().country
    reachable = set(Contact.objects.filter(is_addressee=True).values_list("country", flat=True))
    parts = defaultdict(list)
    for each in evidence:
        if each.country != home or (each.version_id and not each.can_be_requested):
            message = _("%(cell)s is not a home cell within an arrangement's band.")
            raise Refusal(message % {"cell": each.cell_id})
        neighbour = each.neighbour if each.version_id else _whom_to_ask(each, reachable)
        parts[each.version_id, neighbour].append(each)
    return parts


def _whom_to_ask(evidence: Evidence, reachable: set[str]) -> str:
    """With no arrangement to say so, the nearest neighbour that the office can write to."""
    near = [border.country for border in evidence.borders_to_ask_across]
    if not near:
        message = _(
            "%(cell)s has no field on a border within %(km)d km to give as evidence. "
            "If it stands that near, complete its data and assess it again."
        )
        raise Refusal(message % {"cell": evidence.cell_id, "km": REACH_KM})
    return next((country for country in near if country in reachable), near[0])


def for_the_same_sites(request: Request) -> QuerySet[Request]:
    """The other drafts with a cell on one of this one's sites, such as those for other bands."""
    sites = request.cells.exclude(evidence__site_name="").values("evidence__site_name")
    alike = Request.objects.filter(status=Status.DRAFT, cells__evidence__site_name__in=sites)
    return alike.exclude(pk=request.pk).distinct().order_by("pk")


def newer_data(request: Request) -> list[Newer]:
    versions = _overtaken(request).order_by("requested")
    return [
        Newer(each.requested, each.registered.declared.cell)
        for each in versions.select_related("requested__evidence", "registered__declared")
        if each.requested and each.registered.declared
    ]


def is_judged_by_a_former_text(request: Request) -> bool:
    in_force = ArrangementVersion.objects.in_force(Office.current().today())
    return request.version_id is not None and not in_force.filter(pk=request.version_id).exists()


def obstacles(request: Request) -> list[str]:
    """Outdated data goes only once a person has said that it is meant."""
    cause = _("Newer data is on file for %(cells)s. Take it, or keep the draft as it is.")
    newer = newer_data(request)
    return [cause % {"cells": names_of(each.cell for each in newer)}] if newer else []


def check_outdated(request: Request) -> None:
    if request.received_on or request.is_closed:
        raise Refusal(_("This request is no longer waiting to be sent."))
    if not (newer_data(request) or is_judged_by_a_former_text(request)):
        raise Refusal(_("The draft already has the newest data."))


def take_newer_data(request: Request, *, by: User) -> None:
    """Assesses the draft's outdated cells again, with their newest data and under today's text."""
    check_outdated(request)
    data = {each.cell: each.data for each in newer_data(request)}
    if is_judged_by_a_former_text(request):
        pending = (cell for cell in request.cells_with_evidence() if cell.is_pending)
        data = {cell: cell.evidence.cell for cell in pending} | data
    fresh = {
        cell: under_its_arrangement(request, cell, found)
        for cell, found in zip(data, assessments.assess(data.values()), strict=True)
    }
    evidence = list(fresh.values())
    with updating(request):
        check_not_pending(_pending_elsewhere(evidence, request))
        assessments.keep(evidence)
        replaced = [cell.evidence.digest for cell in fresh]
        stated = {"evidence": [each.digest for each in evidence], "replaces": replaced}
        record(DraftEvent.UPDATED, case=request, by=by, text=names_of(fresh), data=stated)
        standing.replace_evidence(request, fresh, by=by)
        request.version = evidence[0].version
        describe_cells(request, [cell.evidence for cell in request.cells_with_evidence()])
        # What was approved is no longer what would go.
        outbox.cancel(request.outgoing_mail.filter(purpose=Letter.REQUEST))
        request.is_draft = True


def keep_drafted_data(request: Request, *, by: User) -> None:
    """The draft is meant as it is, as where it asks for more than the operator runs today."""
    check_outdated(request)
    with updating(request):
        if not (kept := names_of(each.cell for each in newer_data(request))):
            raise Refusal(_("The draft already has the newest data."))
        record(DraftEvent.KEPT, case=request, by=by, text=kept)
        _overtaken(request).update(is_overtaken=False)


def _overtaken(request: Request) -> QuerySet[Coordination]:
    return Coordination.objects.filter(
        requested__request=request, outcome=Outcome.PENDING.value, is_overtaken=True
    )


def under_its_arrangement(request: Request, cell: RequestedCell, found: list[Evidence]) -> Evidence:
    for each in found:
        if request.version is None:
            if any(border.country == request.neighbour for border in each.borders_to_ask_across):
                return each
        elif each.version and each.version.key == request.version.key and each.can_be_requested:
            return each
    message = _("%(cell)s no longer falls under this request's arrangement. Take it out first.")
    raise Refusal(message % {"cell": cell})


def _pending_elsewhere(evidence: list[Evidence], request: Request) -> dict[Evidence, RequestedCell]:
    return earlier_cells(evidence, request.neighbour, [Outcome.PENDING], besides=request)

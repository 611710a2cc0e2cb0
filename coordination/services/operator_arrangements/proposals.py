"""Putting an operator arrangement on file, while its terms are still open."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations

import shapely
from django.db.models import TextChoices
from django.forms import model_to_dict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.geography import current_geography
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.operators import Operator
from coordination.rules.arrangement import Arrangement
from coordination.rules.bands import Band
from coordination.rules.faults import Refusal
from coordination.rules.rights import check_range, check_term, check_transmit_side
from coordination.services import files
from coordination.services.cases import changing, next_reference
from coordination.services.record import record, writing


class ArrangementEvent(TextChoices):
    PROPOSED = "operator_arrangement.proposed", gettext_lazy("Operator arrangement proposed")
    CHANGED = "operator_arrangement.changed", gettext_lazy("Proposal changed")
    SIGNED_TEXT = "operator_arrangement.signed_text", gettext_lazy("Signed text attached")
    ASKED = "operator_arrangement.asked", gettext_lazy("Neighbour's consent asked for")
    ISSUED = "operator_arrangement.issued", gettext_lazy("Record of consent issued")
    WITHDRAWN = "operator_arrangement.withdrawn", gettext_lazy("Proposal withdrawn")
    ENDED = "operator_arrangement.ended", gettext_lazy("End of the arrangement recorded")
    WARNED = "operator_arrangement.warned", gettext_lazy("Staff warned of the coming lapse")
    BECAME_VALID = "operator_arrangement.became_valid", gettext_lazy("Became valid")
    LAPSED = "operator_arrangement.lapsed", gettext_lazy("No longer valid")
    REASSESSED = "operator_arrangement.reassessed", gettext_lazy("Cells assessed again")


@dataclass(frozen=True, kw_only=True)
class Proposal:
    title: str
    version: ArrangementVersion
    band: Band
    # Each operator with a transmit range that it takes part with.
    participants: Sequence[tuple[Operator, Band]]
    border_dbuv_m: float | None
    inner_dbuv_m: float | None
    first_day: date
    last_day: date | None = None
    area: shapely.Geometry | None = None


def propose(proposal: Proposal, *, by: User) -> OperatorArrangement:
    office = Office.current()
    _check(proposal, office.country)
    arrangement = OperatorArrangement(kind=Case.Kind.OPERATOR_ARRANGEMENT, prepared_by=by)
    with writing():
        arrangement.reference = next_reference(f"{office.country}-OA-{office.today().year}-")
        _save_with(arrangement, proposal, office.country)
        _record_terms(ArrangementEvent.PROPOSED, arrangement, by)
    return arrangement


def change(arrangement: OperatorArrangement, proposal: Proposal, *, by: User) -> None:
    home = Office.current().country
    _check(proposal, home)
    with changing(arrangement):
        check_open(arrangement)
        before = _substance(arrangement)
        arrangement.participants.all().delete()
        _save_with(arrangement, proposal, home)
        if _substance(arrangement) != before:
            # Whoever last shaped the terms is the one whom a second person must check.
            arrangement.prepared_by = by
            _record_terms(ArrangementEvent.CHANGED, arrangement, by)


def attach_signed_text(
    arrangement: OperatorArrangement, name: str, content: bytes, *, by: User
) -> None:
    with changing(arrangement):
        check_open(arrangement)
        arrangement.signed_text = text = files.store(name, content)
        record(ArrangementEvent.SIGNED_TEXT, case=arrangement, by=by, files=[text])


def is_open(arrangement: OperatorArrangement) -> bool:
    """Consent is to exact terms, so they are fixed once anyone has been asked or has answered."""
    return not (arrangement.ended_after or has_been_put_forward(arrangement))


def has_been_put_forward(arrangement: OperatorArrangement) -> bool:
    asked = arrangement.events.filter(kind=ArrangementEvent.ASKED)
    return arrangement.consents.exists() or asked.exists()


def check_open(arrangement: OperatorArrangement) -> None:
    if not is_open(arrangement):
        raise Refusal(_("These terms can no longer be changed. Propose a new arrangement."))


def _check(proposal: Proposal, home: str) -> None:
    terms = proposal.version.terms
    if home not in terms.countries:
        raise Refusal(_("This office is no party to that arrangement."), field="version")
    _check_within(proposal.band, terms.transmit_band_mhz, terms, "band")
    check_term(proposal.first_day, proposal.last_day)
    _check_levels(proposal, terms)
    _check_participants(proposal, terms)
    if proposal.area is not None:
        territories = current_geography().territories
        known = [territories[each] for each in terms.countries if each in territories]
        if known and not any(proposal.area.intersects(each) for each in known):
            message = _("The area lies in neither country. Give the latitude before the longitude.")
            raise Refusal(message, field="corners")


def _check_levels(proposal: Proposal, terms: Arrangement) -> None:
    """Under [levels] both are needed. Under rules, a line that is left blank keeps its limits."""
    levels = {"border_dbuv_m": proposal.border_dbuv_m, "inner_dbuv_m": proposal.inner_dbuv_m}
    lines = list(terms.by_line(*levels).values())
    for field, level in levels.items():
        if level is not None and field not in lines:
            raise Refusal(_("That arrangement has no such line. Leave this blank."), field=field)
    blank = [field for field in lines if levels[field] is None]
    if blank and (terms.levels or blank == lines):
        raise Refusal(_("Give the level that the operators agreed."), field=blank[0])


def _check_participants(proposal: Proposal, terms: Arrangement) -> None:
    if {operator.country for operator, _band in proposal.participants} != set(terms.countries):
        message = _("Name at least one operator of %(one)s and one of %(other)s, and no others.")
        raise Refusal(message % dict(zip(("one", "other"), terms.countries, strict=True)))
    for _operator, band in proposal.participants:
        _check_within(band, proposal.band, terms, "participants")
    for (one, its_band), (other, band) in combinations(proposal.participants, 2):
        if one.country == other.country and its_band.overlaps(band):
            message = _(
                "%(one)s and %(other)s take part with overlapping frequencies in one country, "
                "where only one right can be exclusive."
            )
            raise Refusal(message % {"one": one, "other": other})


def _check_within(band: Band, whole: Band, terms: Arrangement, field: str) -> None:
    check_range(band, field)
    if not whole.contains(band):
        check_transmit_side(band, terms, field)
        message = _("%(band)s does not lie within %(whole)s.")
        raise Refusal(message % {"band": band, "whole": whole}, field=field)


def _save_with(arrangement: OperatorArrangement, proposal: Proposal, home: str) -> None:
    arrangement.title, arrangement.version = proposal.title, proposal.version
    arrangement.neighbour = proposal.version.terms.neighbour_of(home)
    arrangement.low_mhz, arrangement.high_mhz = proposal.band
    arrangement.area_wkt = proposal.area.wkt if proposal.area else ""
    arrangement.border_dbuv_m = proposal.border_dbuv_m
    arrangement.inner_dbuv_m = proposal.inner_dbuv_m
    arrangement.first_day, arrangement.last_day = proposal.first_day, proposal.last_day
    operators = [operator for operator, _band in proposal.participants]
    arrangement.search_text = folded(arrangement.reference, proposal.title, *operators)
    arrangement.save()
    for operator, (low, high) in proposal.participants:
        arrangement.participants.create(operator=operator, low_mhz=low, high_mhz=high)


def _substance(arrangement: OperatorArrangement) -> tuple[object, ...]:
    """The terms as they are stored."""
    stored = OperatorArrangement.objects.get(pk=arrangement.pk)
    participants = set(stored.participants.values_list("operator", "low_mhz", "high_mhz"))
    return model_to_dict(stored, exclude=["search_text"]), participants


def _record_terms(kind: ArrangementEvent, arrangement: OperatorArrangement, by: User) -> None:
    term = f"to {arrangement.last_day}" if arrangement.last_day else "with no last day"
    lines = (
        f"{arrangement.title}: {arrangement.band}, from {arrangement.first_day} {term}.",
        " and ".join(
            f"{each.dbuv_m:g} dB(µV/m) {'on the inner line' if each.km else 'at the border'}"
            for each in arrangement.stated_levels
        )
        + ".",
        *map(str, arrangement.participants.all()),
    )
    record(
        kind, case=arrangement, by=by, text="\n".join(lines), data={"area": arrangement.area_wkt}
    )

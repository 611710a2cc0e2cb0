"""The arrangements on file."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.conf import settings
from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.arrangement_file import read_arrangement
from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.geography import current_geography
from coordination.models.office import Contact, Office
from coordination.rules.amendments import shared_technologies
from coordination.rules.arrangement import Arrangement
from coordination.rules.faults import Refusal
from coordination.services.background import sweep_soon
from coordination.services.record import record, writing

TEMPLATES = {
    "fdd": gettext_lazy("FDD band"),
    "tdd": gettext_lazy("TDD band"),
    "gsm": gettext_lazy("GSM"),
}


class ArrangementEvent(TextChoices):
    VERSION_ADDED = "arrangement.version_added", gettext_lazy("Arrangement recorded")


class Gap(NamedTuple):
    """Something that the office must still supply before it can work under an arrangement."""

    version: ArrangementVersion
    needs_border: bool
    text: str


def add_arrangement(
    terms: Arrangement, in_force_from: date | None = None, *, by: User | None
) -> ArrangementVersion:
    """In force from its signing (§6.1), unless a later day is given."""
    first_day = in_force_from or terms.signed_on
    with writing():
        check_can_be_added(terms, first_day)
        version = add_version(terms, first_day, by=by)
        version.awaits_start = True
        version.save()
        sweep_soon()
    return version


def check_can_be_added(terms: Arrangement, first_day: date) -> None:
    home = Office.current().country
    if home not in terms.countries:
        raise Refusal(_("This office's country, %(home)s, must be a party.") % {"home": home})
    if first_day < terms.signed_on:
        message = _("It cannot be in force before it was signed, on %(date)s.")
        raise Refusal(message % {"date": terms.signed_on}, field="in_force_from")
    if ArrangementVersion.objects.filter(key=terms.key).exists():
        message = _("The key “%(key)s” is taken. Choose another, or revise that arrangement.")
        raise Refusal(message % {"key": terms.key}, field="key")
    check_no_overlap(terms, first_day)


def template(kind: str) -> Arrangement:
    """One of the invented TEMPLATES."""
    path = settings.EXAMPLES_DIR / f"arrangement-{kind}-invented.toml"
    return read_arrangement(path.read_bytes(), path.name)


def check_no_overlap(terms: Arrangement, first_day: date, last_day: date | None = None) -> None:
    """On no day may a cell fall under two arrangements with one neighbour."""
    others = ArrangementVersion.objects.ever_in_force().exclude(key=terms.key)
    for other in others.filter(in_force_from__lte=last_day or date.max).exclude(
        last_day__lt=first_day
    ):
        if shared := shared_technologies(terms, other.terms):
            message = _(
                "“%(other)s” already covers %(technologies)s in %(band)s with this neighbour. "
                "Revise or cancel it first, or change the band, the technologies or the date."
            )
            raise Refusal(
                message
                % {
                    "other": other,
                    "technologies": ", ".join(shared),
                    "band": other.terms.transmit_band_mhz,
                }
            )


def latest_version(key: str) -> ArrangementVersion:
    """The one that a revision would follow. It may be yet to start, or have ended."""
    versions = ArrangementVersion.objects.filter(key=key)
    return versions.ever_in_force().last() or versions.earliest("number")


def gaps_of(versions: Iterable[ArrangementVersion]) -> Iterator[Gap]:
    home, geography = Office.current().country, current_geography()
    reachable = set(Contact.objects.filter(is_addressee=True).values_list("country", flat=True))
    no_border = _(
        "The border with %(country)s, or its territory, is not loaded. "
        "Until it is, cells get no figures toward that neighbour."
    )
    no_contact = _("No address is on file for %(country)s, so nothing can be sent there.")
    for version in versions:
        neighbour = version.terms.party(version.terms.neighbour_of(home))
        named = {"country": neighbour.label}
        has_line = geography.has_border(home, neighbour.country)
        if not has_line or neighbour.country not in geography.territories:
            yield Gap(version, True, no_border % named)
        if neighbour.country not in reachable:
            yield Gap(version, False, no_contact % named)


def add_version(terms: Arrangement, in_force_from: date, *, by: User | None) -> ArrangementVersion:
    with writing():
        version = ArrangementVersion.objects.create(
            key=terms.key,
            number=ArrangementVersion.objects.filter(key=terms.key).count() + 1,
            stored_terms=terms.model_dump(mode="json"),
            digest=terms.digest,
            in_force_from=in_force_from,
        )
        record(
            ArrangementEvent.VERSION_ADDED,
            by=by,
            text=str(version),
            effective_on=in_force_from,
            data={"digest": version.digest},
        )
    return version

"""The office's own particulars."""

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.data import bundled_arrangement
from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cases import Case
from coordination.models.office import Contact, Office
from coordination.rules.faults import Refusal
from coordination.services.arrangements import add_version
from coordination.services.record import record, writing

TIME_ZONES = {"LVA": "Europe/Riga", "EST": "Europe/Tallinn"}


class OfficeEvent(TextChoices):
    SET_UP = "office.set_up", gettext_lazy("Office set up")


def set_up(
    country: str, email: str, partner_email: str, *, name: str = "", by: User | None = None
) -> Office:
    """Record the office, its neighbour's address and the 2019 Arrangement. Safe to repeat."""
    terms = bundled_arrangement()
    if country not in terms.countries:
        message = _("The home country must be one of %(countries)s.")
        raise Refusal(message % {"countries": ", ".join(terms.countries)}, field="country")
    _check_address(email, "email")
    _check_address(partner_email, "partner_email")
    neighbour = terms.party(terms.neighbour_of(country))
    with writing():
        before = _particulars()
        office = Office.objects.first() or Office()
        if office.country != country:
            if Case.objects.exists():
                message = _("This office is %(country)s's and has cases, so that cannot change.")
                raise Refusal(message % {"country": office.country}, field="country")
            office.name = terms.party(country).administration
            office.country, office.time_zone = country, TIME_ZONES[country]
        office.name, office.email = name or office.name, email
        office.save()
        Contact.objects.filter(country=neighbour.country).update(is_addressee=False)
        Contact.objects.update_or_create(
            country=neighbour.country,
            email=partner_email,
            defaults={"is_addressee": True},
            create_defaults={"is_addressee": True, "name": neighbour.administration},
        )
        if _particulars() != before:
            text = f"{office.name} <{email}>; letters to {neighbour.country} go to {partner_email}"
            record(OfficeEvent.SET_UP, by=by, text=text)
        if not ArrangementVersion.objects.filter(key=terms.key).exists():
            add_version(terms, terms.signed_on, by=by)
    return office


def _particulars() -> list[object]:
    return [*Office.objects.values(), *Contact.objects.values()]


def _check_address(address: str, field: str) -> None:
    try:
        validate_email(address)
    except ValidationError:
        message = _("“%(address)s” is not an e-mail address.") % {"address": address}
        raise Refusal(message, field=field) from None

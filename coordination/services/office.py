"""The office's own particulars."""

from email.headerregistry import Address
from io import BytesIO
from typing import Any
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db.models import Model, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from PIL import Image

from coordination.data import bundled_arrangement
from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cases import Case
from coordination.models.office import Contact, Office
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.arrangements import add_version
from coordination.services.record import record, writing

TIME_ZONES = {"LVA": "Europe/Riga", "EST": "Europe/Tallinn"}
LOGO_NAMES = {"PNG": "logo.png", "JPEG": "logo.jpg", "MPO": "logo.jpg"}  # MPO: a camera's JPEG.
LONGEST_LOGO_SIDE = 4000


class OfficeEvent(TextChoices):
    SET_UP = "office.set_up", gettext_lazy("Office set up")
    CHANGED = "office.changed", gettext_lazy("Office settings changed")
    LOGO_SET = "office.logo_set", gettext_lazy("Logo changed")
    LOGO_REMOVED = "office.logo_removed", gettext_lazy("Logo removed")


def set_up(
    country: str, email: str, partner_email: str, *, name: str = "", by: User | None = None
) -> Office:
    """Record the office, its neighbour's address and the 2019 Arrangement. Safe to repeat."""
    terms = bundled_arrangement()
    if country not in terms.countries:
        message = _("The home country must be one of %(countries)s.")
        raise Refusal(message % {"countries": ", ".join(terms.countries)}, field="country")
    check_address(email, "office_email")
    check_address(partner_email, "partner_email")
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


def change_settings(
    *,
    name: str,
    address: str,
    email: str,
    time_zone: str,
    separate_approver: bool,
    by: User,
    signatory_name: str | None = None,
    signatory_title: str | None = None,
    requires_two_step: bool | None = None,
) -> None:
    check_address(email, "email")
    if time_zone not in available_timezones():
        raise Refusal(_("There is no such time zone."), field="time_zone")
    wanted = {
        "name": name,
        "address": address,
        "email": email,
        "time_zone": time_zone,
        "separate_approver": separate_approver,
    }
    optional = {
        "signatory_name": signatory_name,
        "signatory_title": signatory_title,
        "requires_two_step": requires_two_step,
    }
    wanted |= {item: value for item, value in optional.items() if value is not None}
    change_particulars(wanted, by=by)


def change_particulars(wanted: dict[str, Any], *, by: User) -> None:
    """Sets these fields of the office, and records those that change."""
    with writing():
        if changes := describe_changes(Office.current(), wanted):
            Office.objects.update(**wanted)
            record(OfficeEvent.CHANGED, by=by, text=changes)


def set_logo(content: bytes, *, by: User) -> None:
    """It is named for what it is, since PDFs take its type from the name."""
    name = _logo_name(content)
    with writing():
        logo = files.store(name, content)
        Office.objects.update(logo=logo)
        record(OfficeEvent.LOGO_SET, by=by, files=[logo])


def remove_logo(*, by: User) -> None:
    with writing():
        if Office.objects.exclude(logo=None).update(logo=None):
            record(OfficeEvent.LOGO_REMOVED, by=by)


def describe_changes(row: Model, wanted: dict[str, Any]) -> str:
    """For the record: a line for each field that would change, with both values."""
    return "\n".join(
        f"{name.replace('_', ' ')}: “{getattr(row, name)}” → “{value}”"
        for name, value in wanted.items()
        if getattr(row, name) != value
    )


def _logo_name(content: bytes) -> str:
    too_large = _("The logo may be at most %(pixels)d pixels wide or high.")
    too_large %= {"pixels": LONGEST_LOGO_SIDE}
    try:
        with Image.open(BytesIO(content), formats=["PNG", "JPEG"]) as image:
            if max(image.size) > LONGEST_LOGO_SIDE:
                raise Refusal(too_large, field="logo")
            image.load()  # A PDF would leave out a damaged picture without a word.
            return LOGO_NAMES[str(image.format)]
    except Image.DecompressionBombError:
        raise Refusal(too_large, field="logo") from None
    except (OSError, SyntaxError, ValueError):
        raise Refusal(_("This is not a whole PNG or JPEG picture."), field="logo") from None


def _particulars() -> list[object]:
    return [*Office.objects.values(), *Contact.objects.values()]


def check_address(address: str, field: str) -> None:
    try:
        validate_email(address)
        Address(addr_spec=address)  # Django lets through some that no mail header can hold.
    except (ValidationError, ValueError):
        message = _("“%(address)s” is not an e-mail address.") % {"address": address}
        raise Refusal(message, field=field) from None

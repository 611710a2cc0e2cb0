"""The addresses that we know at each neighbouring administration."""

from django.db.models import QuerySet, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Contact, Office
from coordination.models.requests import Letter
from coordination.rules.faults import Refusal
from coordination.services import outbox
from coordination.services.office import check_address, describe_changes
from coordination.services.record import record, writing


class ContactEvent(TextChoices):
    ADDED = "contact.added", gettext_lazy("Contact added")
    CHANGED = "contact.changed", gettext_lazy("Contact changed")
    REMOVED = "contact.removed", gettext_lazy("Contact removed")


def neighbours() -> dict[str, str]:
    """Code and name of each country with which we have an arrangement on file."""
    home = Office.current().country
    return {
        party.country: party.label
        for version in ArrangementVersion.objects.all()
        if home in version.terms.countries
        for party in version.terms.parties
        if party.country != home
    }


def add_contact(country: str, name: str, email: str, *, is_addressee: bool, by: User) -> Contact:
    """A country's first contact is its addressee, asked for or not."""
    with writing():
        if country not in neighbours():
            raise Refusal(_("We have no arrangement with that country."), field="country")
        contact = Contact(country=country, name=name, email=email)
        contact.is_addressee = is_addressee or not _colleagues(contact).exists()
        _save(contact)
        _record(ContactEvent.ADDED, contact, by)
    return contact


def change_contact(
    contact: Contact, name: str, email: str, *, is_addressee: bool, by: User
) -> None:
    with writing():
        contact = _as_it_stands(contact)
        if not is_addressee:
            _check_not_addressee(contact, field="is_addressee")
        wanted = {"name": name, "email": email, "is_addressee": is_addressee}
        if changes := describe_changes(contact, wanted):
            # A reminder is written anew by the sweep.
            waiting = outbox.unsent().filter(to=contact.email).exclude(purpose=Letter.REMINDER)
            contact.name, contact.email, contact.is_addressee = name, email, is_addressee
            _save(contact)
            _record(ContactEvent.CHANGED, contact, by, changes)
            outbox.readdress(waiting, email, by=by)


def remove_contact(contact: Contact, *, by: User) -> None:
    with writing():
        contact = _as_it_stands(contact)
        _check_not_addressee(contact)
        _record(ContactEvent.REMOVED, contact, by)
        contact.delete()


def _as_it_stands(contact: Contact) -> Contact:
    if present := Contact.objects.filter(pk=contact.pk).first():
        return present
    raise Refusal(_("This contact has been removed meanwhile."))


def _colleagues(contact: Contact) -> QuerySet[Contact]:
    return Contact.objects.filter(country=contact.country).exclude(pk=contact.pk)


def _save(contact: Contact) -> None:
    check_address(contact.email, "email")
    if _colleagues(contact).filter(email__iexact=contact.email).exists():
        raise Refusal(_("This address is already on file."), field="email")
    if contact.is_addressee:
        _colleagues(contact).update(is_addressee=False)
    contact.save()


def _check_not_addressee(contact: Contact, field: str | None = None) -> None:
    """With nobody to write to, a reminder could not go."""
    if contact.is_addressee:
        message = _("Our letters go to this contact. First make another one the addressee.")
        raise Refusal(message, field=field)


def _record(kind: ContactEvent, contact: Contact, by: User, changes: str = "") -> None:
    standing = "addressee" if contact.is_addressee else "known sender"
    record(kind, by=by, text=f"{contact}, {standing} for {contact.country}\n{changes}".strip())

"""Operators and their contacts."""

from typing import Any

from django.db.models import QuerySet, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.events import Event
from coordination.models.operators import Operator, OperatorContact
from coordination.rules.faults import Refusal
from coordination.services.record import record, writing

LONGEST_NAME = 200


class OperatorEvent(TextChoices):
    ADDED = "operator.added", gettext_lazy("Operator added")
    CHANGED = "operator.changed", gettext_lazy("Operator's details changed")
    CONTACT_ADDED = "operator.contact_added", gettext_lazy("Operator's contact added")
    CONTACT_REMOVED = "operator.contact_removed", gettext_lazy("Operator's contact removed")


def operator_for(country: str, name: str, *, by: User | None) -> Operator:
    """The operator of that name, however it is capitalised or accented; added if it is new."""
    with writing():
        return Operator.named(country, name) or add_operator(country, name, by=by)


def add_operator(
    country: str, name: str, email: str = "", address: str = "", *, by: User | None
) -> Operator:
    operator = Operator(country=country, email=email, address=address)
    with writing():
        _give_name(operator, name)
        operator.save()
        record_about(operator, OperatorEvent.ADDED, by=by, text=_describe(operator))
    return operator


def change_operator(operator: Operator, name: str, email: str, address: str, *, by: User) -> None:
    with writing():
        operator.refresh_from_db()
        before = _describe(operator)
        if folded(name) != operator.folded_name and operator.participations.exists():
            raise Refusal(
                _(
                    "An operator arrangement finds this operator's cells by its name, "
                    "so only capitals and accents can be changed."
                ),
                field="name",
            )
        _give_name(operator, name)
        operator.email, operator.address = email, address
        if (after := _describe(operator)) != before:
            operator.save()
            record_about(operator, OperatorEvent.CHANGED, by=by, text=f"{after}\nWas: {before}")


def add_contact(
    operator: Operator, name: str, email: str = "", telephone: str = "", *, by: User
) -> OperatorContact:
    if not email and not telephone:
        raise Refusal(_("Give an e-mail address or a telephone number."), field="email")
    with writing():
        contact = operator.contacts.create(name=name, email=email, telephone=telephone)
        record_about(operator, OperatorEvent.CONTACT_ADDED, by=by, text=f"{operator}: {contact}")
    return contact


def remove_contact(contact: OperatorContact, *, by: User) -> None:
    operator = contact.operator
    with writing():
        record_about(operator, OperatorEvent.CONTACT_REMOVED, by=by, text=f"{operator}: {contact}")
        contact.delete()


def record_about(operator: Operator, kind: TextChoices, **details: Any) -> Event:
    return record(kind, data={"operator": operator.pk}, **details)


def history_of(operator: Operator) -> QuerySet[Event]:
    events = Event.objects.filter(kind__startswith="operator.", data__operator=operator.pk)
    return events.prefetch_related("files").order_by("-number")


def _give_name(operator: Operator, name: str) -> None:
    name = " ".join(name.split())
    if not folded(name) or len(name) > LONGEST_NAME or len(folded(name)) > 4 * LONGEST_NAME:
        message = _("An operator needs a name of 1 to %(most)d characters.")
        raise Refusal(message % {"most": LONGEST_NAME}, field="name")
    if (namesake := Operator.named(operator.country, name)) and namesake != operator:
        raise Refusal(_("%(name)s is already on file.") % {"name": namesake}, field="name")
    operator.name, operator.folded_name = name, folded(name)


def _describe(operator: Operator) -> str:
    parts = (f"{operator.name} ({operator.country})", operator.email, operator.address)
    return ", ".join(filter(None, parts))

"""Operators, their names and their contacts."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Q, QuerySet, TextChoices, TextField, Value
from django.db.models.functions import Concat, Left
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.cell_lists import RememberedColumn
from coordination.models.events import Event
from coordination.models.operators import Operator, OperatorContact
from coordination.models.outbox import OutgoingMail
from coordination.models.register import Coordination, RegisterEntry
from coordination.rules.faults import Refusal
from coordination.services import outbox
from coordination.services.record import record, writing

LONGEST_NAME = 200


class OperatorEvent(TextChoices):
    ADDED = "operator.added", gettext_lazy("Operator added")
    CHANGED = "operator.changed", gettext_lazy("Operator's details changed")
    MERGED = "operator.merged", gettext_lazy("Two operators merged")
    TOLD_APART = "operator.told_apart", gettext_lazy("Two operators told apart")
    CONTACT_ADDED = "operator.contact_added", gettext_lazy("Operator's contact added")
    CONTACT_REMOVED = "operator.contact_removed", gettext_lazy("Operator's contact removed")


def operator_for(country: str, name: str, *, by: User | None) -> Operator:
    """The operator that bears or bore that name, in any capitals or accents; added if new."""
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


def change_operator(
    operator: Operator,
    name: str,
    email: str,
    address: str,
    other_names: Sequence[str] | None = None,
    *,
    by: User,
) -> None:
    """Its cells, requests and rights follow a new name, and files may still use the former one.

    `other_names`, if given, replace the spellings and former names on file.
    """
    with writing():
        operator.refresh_from_db()
        before, (former, *others) = _describe(operator), operator.all_names
        if email and operator.email:
            outbox.readdress(_letters_to(operator), email, by=by)
        _give_name(operator, name)
        operator.email, operator.address = email, address
        _give_other_names(operator, [former, *(others if other_names is None else other_names)])
        if (after := _describe(operator)) != before:
            operator.save()
            record_about(operator, OperatorEvent.CHANGED, by=by, text=f"{after}\nWas: {before}")
        if operator.name != former:
            _spread_name(operator, folded(former))


def _letters_to(operator: Operator) -> QuerySet[OutgoingMail]:
    """Where another operator has the same address, only those that name this one are its own."""
    letters = OutgoingMail.objects.filter(to=operator.email)
    if Operator.objects.filter(email=operator.email).exclude(pk=operator.pk).exists():
        return letters.filter(Q(subject__contains=operator.name) | Q(body__contains=operator.name))
    return letters


def take_in(operator: Operator, double: Operator, *, by: User) -> None:
    """Deletes a double that nothing points to any more, and keeps its name and details."""
    text = f"{operator} takes in {_describe(double)}"
    operator.email = operator.email or double.email
    operator.address = operator.address or double.address
    operator.merged_pks += [double.pk, *double.merged_pks]
    operator.distinct_from.add(*double.distinct_from.exclude(pk=operator.pk))
    double.delete()
    operator.save()
    _give_other_names(operator, [double.name, *operator.all_names])
    _spread_name(operator, double.folded_name)
    record_about(operator, OperatorEvent.MERGED, by=by, text=text)


def tell_apart(operator: Operator, other: Operator, *, by: User) -> None:
    with writing():
        if not operator.distinct_from.contains(other):
            operator.distinct_from.add(other)
            record_about(operator, OperatorEvent.TOLD_APART, by=by, text=f"{operator} and {other}")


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
    about = [operator.pk, *operator.merged_pks]
    events = Event.objects.filter(kind__startswith="operator.", data__operator__in=about)
    return events.prefetch_related("files").order_by("-number")


def _give_name(operator: Operator, name: str) -> None:
    operator.name = _checked_name(operator, name, "name")
    operator.folded_name = folded(operator.name)


def _give_other_names(operator: Operator, names: Sequence[str]) -> None:
    wanted = {folded(each): _checked_name(operator, each, "other_names") for each in names}
    wanted.pop(operator.folded_name, None)
    dropped = operator.other_names.exclude(folded_name__in=wanted)
    for each in dropped.exclude(folded_name=operator.folded_name):
        if each.folded_name in _names_in_use(operator):
            message = _("Cells on file name their operator as %(name)s, so that name must stay.")
            raise Refusal(message % {"name": each}, field="other_names")
    dropped.delete()
    for key, name in wanted.items():
        operator.other_names.update_or_create(
            defaults={"name": name}, country=operator.country, folded_name=key
        )


def _names_in_use(operator: Operator) -> set[str]:
    return {
        folded(name)
        for table in (RegisterEntry, Coordination)
        for name in table.objects.filter(registered__holder=operator)
        .order_by()
        .values_list("evidence__operator", flat=True)
        .distinct()
    }


def _checked_name(operator: Operator, name: str, field: str) -> str:
    name = " ".join(name.split())
    if not folded(name) or len(name) > LONGEST_NAME or len(folded(name)) > 4 * LONGEST_NAME:
        message = _("An operator needs a name of 1 to %(most)d characters.")
        raise Refusal(message % {"most": LONGEST_NAME}, field=field)
    if (namesake := Operator.named(operator.country, name)) and namesake != operator:
        message = _("%(name)s is already on file.")
        if operator.pk:
            message = _("%(name)s is already on file. If they are one operator, merge the two.")
        raise Refusal(message % {"name": namesake}, field=field)
    return name


def _spread_name(operator: Operator, former_key: str) -> None:
    """To the columns that copy it. A search then finds the former name and the new one."""
    key = operator.folded_name
    with_name = Concat("search_text", Value(f" {key}"), output_field=TextField())
    cells = operator.cells.all()
    cells.update(operator=operator.name, operator_key=key)
    cells.exclude(search_text__contains=key).update(search_text=Left(with_name, 600))
    asked = Coordination.objects.filter(registered__holder=operator).values("requested__request")
    Case.objects.filter(pk__in=asked).exclude(search_text__contains=key).update(
        search_text=with_name
    )
    for column in RememberedColumn.objects.filter(operator_key=former_key):
        RememberedColumn.objects.get_or_create(
            {"meaning": column.meaning}, operator_key=key, header_key=column.header_key
        )


def _describe(operator: Operator) -> str:
    others = ", ".join(operator.all_names[1:])
    name = f"{operator.name} ({operator.country})"
    parts = (name, others and f"also named {others}", operator.email, operator.address)
    return ", ".join(filter(None, parts))

"""A letter in the officer's own words, on any case and in its thread."""

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.office import Contact, Office
from coordination.models.operators import Operator
from coordination.rules.faults import Refusal
from coordination.services import letters
from coordination.services.cases import changing
from coordination.services.letters import Addressee, Kind
from coordination.services.record import record

LETTER = "cases/letter"


class CorrespondenceEvent(TextChoices):
    WRITTEN = "letter.written", gettext_lazy("Letter written")


def addressees(case: Case) -> dict[str, str]:
    """Names by address. A case about one operator's list is for that operator alone."""
    operators = Operator.objects.filter(country=Office.current().country).exclude(email="")
    if case.kind == Case.Kind.LIST_REVIEW:
        return dict(operators.filter(reviews=case.pk).values_list("email", "name"))
    contacts = Contact.objects.filter(country=case.neighbour)
    return dict([*contacts.values_list("email", "name"), *operators.values_list("email", "name")])


def write(case: Case, to: str, subject: str, text: str, *, by: User) -> None:
    """It decides nothing, and moves no date."""
    if to not in addressees(case):
        raise Refusal(_("Choose an addressee from the list."), field="to")
    with changing(case):
        said = f"To {to}: {subject}\n{text}"
        event = record(CorrespondenceEvent.WRITTEN, case=case, by=by, text=said)
        letters.write(LETTER, case, event.number, by=by, to=to, topic=subject, text=text)


letters.declare(
    Kind(
        LETTER,
        gettext_lazy("Letter in our own words"),
        Case,
        to=lambda case, facts: [Addressee(facts["to"])],
        for_operators=True,
        also_for_the_neighbour=True,
        role=Role.OFFICER,
        needs_second_look=True,
    )
)

"""The record of consent: a PDF after each answer, sent to those whom it concerns."""

from django.db.models import F, Max, Q, QuerySet
from django.utils.translation import gettext_lazy

from coordination.documents.consent import consent_pdf
from coordination.models.consents import Consent
from coordination.models.office import Contact, Office
from coordination.models.operator_arrangements import ConsentRecord, OperatorArrangement
from coordination.rules.consents import Stance, stance_of, standing_answer
from coordination.services import files, letters
from coordination.services.letters import Addressee, Kind
from coordination.services.letters.kinds import Facts
from coordination.services.operator_arrangements.proposals import ArrangementEvent
from coordination.services.record import record, writing

RECORD = "operator_arrangements/answer"


def issue_consent_records(only: OperatorArrangement | None = None) -> None:
    """A step of the sweep. Never call it inside a transaction: a PDF is slow to make."""
    for arrangement in owed_records().filter(pk=only.pk) if only else owed_records():
        _issue(arrangement)


def owed_records() -> QuerySet[OperatorArrangement]:
    """The arrangements with an answer that no record states yet."""
    counted = OperatorArrangement.objects.annotate(
        answered=Max("consents__event"), issued=Max("records__cause")
    )
    return counted.filter(Q(issued=None, answered__isnull=False) | Q(answered__gt=F("issued")))


def _issue(arrangement: OperatorArrangement) -> None:
    cause = max(each.event_id for each in arrangement.consents.all())
    number = arrangement.records.count() + 1
    content = consent_pdf(arrangement, number)
    with writing():
        if arrangement.records.filter(cause__gte=cause).exists():
            return  # Another sweep was quicker.
        file = files.store(arrangement.file_name(f"-consent-{number}.pdf"), content)
        ConsentRecord.objects.create(arrangement=arrangement, cause_id=cause, file=file)
        record(ArrangementEvent.ISSUED, case=arrangement, by=None, files=[file])
        letters.write(RECORD, arrangement, cause, enclosed=[file], automatic=False)


def _concerned(arrangement: OperatorArrangement, facts: Facts) -> list[Addressee]:
    """To the neighbour once we have answered; to our operators once there is an outcome."""
    home = Office.current().country
    answers = Consent.that_count(arrangement)
    parties = arrangement.version.terms.parties
    addresses = set()
    if any(each.country == home for each in answers):
        addresses.add(Contact.addressee_in(arrangement.neighbour).email)
    stances = {stance_of(answers, party.country) for party in parties}
    if stances == {Stance.CONSENTED} or any(not each.given for each in arrangement.consents.all()):
        operators = (each.operator for each in arrangement.participants.all())
        addresses |= {each.email for each in operators if each.country == home and each.email}
    context = {"answers": [(party, standing_answer(answers, party.country)) for party in parties]}
    return [Addressee(address, context) for address in sorted(addresses)]


letters.declare(
    Kind(
        RECORD,
        gettext_lazy("Record of consent"),
        OperatorArrangement,
        to=_concerned,
        for_operators=True,
        also_for_the_neighbour=True,
        role=None,
    )
)

"""The record of both administrations' answers to an operator arrangement (§4.1)."""

from django.utils import translation

from coordination.documents.pdf import render_pdf
from coordination.models.consents import Consent
from coordination.models.letters import Cover
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.rules.consents import standing_answer


def consent_pdf(arrangement: OperatorArrangement, number: int) -> bytes:
    today = Office.current().today()
    terms = arrangement.version.terms
    answers = Consent.that_count(arrangement)
    with translation.override("en"):
        validity = arrangement.conditions.explained(today)
    context = {
        "case": arrangement,
        "cover": Cover.approved(arrangement, "operator_arrangements/answer") or Cover(),
        "number": number,
        "terms": terms,
        "answers": [(party, standing_answer(answers, party.country)) for party in terms.parties],
        "validity": validity,
    }
    return render_pdf("pdf/consent.html", context)

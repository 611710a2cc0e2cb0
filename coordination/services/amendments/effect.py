"""What must happen when an amendment's or a new arrangement's day comes."""

from contextlib import suppress

from django.db.models import Q

from coordination.documents.pdf import PdfUnavailable
from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.rules.amendments import Progress
from coordination.services.amendments import letters, settling
from coordination.services.amendments.events import AmendmentEvent
from coordination.services.amendments.forecast import resume_forecasts
from coordination.services.cases import changing
from coordination.services.record import record, writing
from coordination.services.register.judging import judge_all_again


def apply_amendments() -> None:
    """A step of the sweep."""
    today = Office.current().today()
    with writing():
        starting = ArrangementVersion.objects.filter(awaits_start=True, in_force_from__lte=today)
        if first := starting.first():
            starting.update(awaits_start=False)
            judge_all_again(f"{first} came into force")
    due = Q(progress=Progress.SETTLED, effective_on__lte=today) | Q(confirmation_owed=True)
    for amendment in Amendment.objects.filter(due).order_by("effective_on", "pk"):
        follow_through(amendment)
    resume_forecasts()


def follow_through(amendment: Amendment) -> None:
    """Safe to repeat. Without PDFs the confirmation stays owed, and the date holds all the same."""
    with writing():
        amendment.refresh_from_db()
        if amendment.progress == Progress.SETTLED and amendment.day <= Office.current().today():
            _take_effect(amendment)
    if amendment.confirmation_owed:
        with suppress(PdfUnavailable):
            letters.confirm(amendment)


def _take_effect(amendment: Amendment) -> None:
    end = settling.end_of(amendment.version.key)
    # A cancellation's own day is the end; a version must start before it.
    came_too_late = end and (amendment.day >= end if amendment.new_terms else amendment.day > end)
    with changing(amendment):
        if came_too_late:
            amendment.progress = Progress.LAPSED
            record(AmendmentEvent.LAPSED, case=amendment, by=None)
        else:
            amendment.progress = Progress.IN_EFFECT
            record(AmendmentEvent.TOOK_EFFECT, case=amendment, by=None, effective_on=amendment.day)
            judge_all_again(f"{amendment.reference} took effect")

"""Each administration's consent or refusal, on any case that needs both (§4.1, §5.1)."""

from collections.abc import Sequence
from datetime import date

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.consents import Consent
from coordination.models.office import Office
from coordination.rules.consents import standing_answer
from coordination.rules.faults import Refusal
from coordination.rules.rights import check_year
from coordination.services import files
from coordination.services.cases import changing, check_approver, check_not_future
from coordination.services.record import record


class ConsentEvent(TextChoices):
    GIVEN = "consent.given", gettext_lazy("Consent given")
    REFUSED = "consent.refused", gettext_lazy("Consent refused")


def record_consent(
    case: Case,
    *,
    country: str,
    given: bool,
    decided_on: date,
    note: str = "",
    uploads: Sequence[tuple[str, bytes]] = (),
    correction: bool = False,
    by: User,
) -> Consent:
    """A later answer takes over from its own date; a `correction` strikes out the last entry."""
    home = Office.current().country
    if country not in (home, case.neighbour):
        raise Refusal(_("That administration is no party to this case."), field="country")
    if country == home:
        check_approver(case, by)
    check_year(decided_on, "decided_on")
    check_not_future(decided_on, "decided_on")
    if (correction or not given) and not note.strip():
        raise Refusal(_("Give the reason."), field="note")
    with changing(case):
        earlier = [each for each in Consent.that_count(case) if each.country == country]
        _check_follows(earlier, given, decided_on, correction)
        mistaken = earlier[-1] if correction else None
        struck_out = f"Strikes out entry {mistaken.event_id} of the record." if mistaken else ""
        event = record(
            ConsentEvent.GIVEN if given else ConsentEvent.REFUSED,
            case=case,
            by=by,
            text="\n".join(
                filter(None, (f"By the administration of {country}.", struck_out, note))
            ),
            effective_on=decided_on,
            data={"country": country, "note": note},
            files=[files.store(name, content) for name, content in uploads],
        )
        # Through the relation, which also drops any prefetched list of consents.
        return case.consents.create(
            country=country, given=given, decided_on=decided_on, event=event, corrects=mistaken
        )


def _check_follows(earlier: list[Consent], given: bool, day: date, correction: bool) -> None:
    if correction and not earlier:
        raise Refusal(_("That administration has no entry to correct."), field="correction")
    standing = earlier and standing_answer(earlier, earlier[0].country, day)
    if standing and standing.given == given and not correction:
        raise Refusal(
            _("That answer is already on record, dated %(date)s.") % {"date": standing.decided_on}
        )

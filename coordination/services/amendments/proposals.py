"""Starting an amendment, answering it and withdrawing it."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.amendments import Amendment
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import folded
from coordination.models.consents import Consent
from coordination.models.office import Office
from coordination.rules.amendments import Measure, Progress
from coordination.rules.arrangement import Arrangement
from coordination.rules.consents import Stance, all_consent, stance_of, standing_answer
from coordination.rules.faults import Refusal
from coordination.rules.rights import check_year
from coordination.services import files, outbox
from coordination.services.amendments import letters, settling
from coordination.services.amendments.effect import follow_through
from coordination.services.amendments.events import AmendmentEvent
from coordination.services.amendments.forecast import start_forecast
from coordination.services.arrangements import check_no_overlap, latest_version
from coordination.services.cases import changing, check_not_future, next_reference
from coordination.services.consents import record_consent
from coordination.services.record import record, writing

Uploads = Sequence[tuple[str, bytes]]


def propose(
    key: str,
    measure: Measure,
    asked_for: date,
    *,
    terms: Arrangement | None = None,
    is_ours: bool = True,
    reason: str = "",
    uploads: Uploads = (),
    by: User,
) -> Amendment:
    """A revision (with `terms`), a mutual cancellation, or the draft of our own notice."""
    assert (terms is not None) == (measure is Measure.REVISION)
    assert is_ours or measure is not Measure.NOTICE
    kind = AmendmentEvent.DRAFTED if is_ours else AmendmentEvent.RECEIVED
    with writing():
        amendment = _new(key, measure, asked_for, is_ours, reason, by)
        if terms:
            amendment.stored_terms = terms.model_dump(mode="json")
            _check_revises(amendment, terms)
        if measure is Measure.NOTICE:
            letters.check_notice(amendment)
        settling.check_fits(amendment, asked_for)
        _open(amendment, kind, uploads, by)
    start_forecast(amendment)
    return amendment


def record_their_notice(
    key: str,
    asked_for: date,
    *,
    notified_on: date,
    reason: str = "",
    uploads: Uploads = (),
    by: User,
) -> Amendment:
    """It needs no consent, and is recorded however short."""
    check_not_future(notified_on, "notified_on")
    with writing():
        if not ArrangementVersion.objects.filter(key=key).in_force(notified_on).exists():
            raise Refusal(_("The arrangement was not in force on that day."), field="notified_on")
        theirs = Amendment.objects.filter(version__key=key, is_ours=False, notified_on=notified_on)
        if same := theirs.filter(progress__in=settling.BINDING).first():
            message = _("Their notice of that day is already on record, as %(reference)s.")
            raise Refusal(message % {"reference": same.reference}, field="notified_on")
        amendment = _new(key, Measure.NOTICE, asked_for, False, reason, by)
        _open(amendment, AmendmentEvent.NOTICE_RECEIVED, uploads, by)
        with changing(amendment):
            settling.settle_notice(amendment, notified_on, by=by)
    follow_through(amendment)
    if amendment.is_pending:
        start_forecast(amendment)
    return amendment


def check_answerable(amendment: Amendment) -> None:
    if not amendment.needs_consent:
        raise Refusal(_("A notice of cancellation needs no consent."))
    letters.check_undecided(amendment)


def answer(amendment: Amendment, *, by: User, **consent: Any) -> None:
    """Takes what `record_consent` does. The second consent settles the amendment."""
    check_answerable(amendment)
    countries = amendment.version.terms.countries
    with writing():
        record_consent(amendment, by=by, **consent)
        answers = Consent.that_count(amendment)
        with changing(amendment):
            if all_consent(answers, countries):
                day = _agreed_day(amendment, answers)
                settling.check_fits(amendment, day)
                amendment.confirmation_owed = True
                settling.settle(amendment, day, by=by)
            else:
                refused = any(stance_of(answers, each) is Stance.REFUSED for each in countries)
                amendment.progress = Progress.REFUSED if refused else Progress.PROPOSED
            if consent["country"] != amendment.neighbour and amendment.is_undecided:
                letters.tell_our_answer(amendment, answers[-1])
    follow_through(amendment)


def check_pending(amendment: Amendment) -> None:
    has_come = amendment.effective_on and amendment.effective_on <= Office.current().today()
    if has_come or not amendment.is_pending:
        raise Refusal(_("This has already taken effect, or come to an end."))


def withdraw(amendment: Amendment, reason: str, *, by: User) -> None:
    """Until its date. Once it is settled, that takes the neighbour's agreement or a mistake."""
    check_pending(amendment)
    letters.check_may_withdraw(amendment, by)
    key = amendment.version.key
    with changing(amendment):
        if amendment.new_version and latest_version(key).number > amendment.new_version.number:
            raise Refusal(_("A later revision builds on this one. Withdraw that first."))
        amendment.progress, amendment.confirmation_owed = Progress.WITHDRAWN, False
        amendment.save()
        settling.lay_out(key)
        for version in ArrangementVersion.objects.filter(key=key).ever_in_force():
            check_no_overlap(version.terms, version.in_force_from, version.last_day)
        event = record(AmendmentEvent.WITHDRAWN, case=amendment, by=by, text=reason)
        outbox.cancel(amendment.outgoing_mail.all())
        letters.tell_withdrawn(amendment, event)


def _new(
    key: str, measure: Measure, asked_for: date, is_ours: bool, reason: str, by: User
) -> Amendment:
    check_year(asked_for, "asked_for")
    office, version = Office.current(), latest_version(key)
    neighbour = version.terms.neighbour_of(office.country)
    reference = next_reference(f"{office.country}-{neighbour}-AM-{office.today().year}-")
    return Amendment(
        kind=Amendment.Kind.AMENDMENT,
        reference=reference,
        neighbour=neighbour,
        prepared_by=by,
        search_text=folded(reference, version.terms.short_title, reason),
        measure=measure,
        is_ours=is_ours,
        version=version,
        reason=reason,
        asked_for=asked_for,
        progress=Progress.PROPOSED,
    )


def _open(amendment: Amendment, kind: AmendmentEvent, uploads: Uploads, by: User) -> None:
    amendment.save()
    record(
        kind,
        case=amendment,
        by=by,
        text=amendment.reason,
        data={
            "measure": amendment.measure,
            "asked_for": amendment.asked_for,
            "terms": amendment.stored_terms,
        },
        files=[files.store(name, content) for name, content in uploads],
    )


def _check_revises(amendment: Amendment, terms: Arrangement) -> None:
    present = amendment.version.terms
    if terms.key != present.key or set(terms.countries) != set(present.countries):
        message = _("A revision keeps the key “%(key)s” and the parties %(parties)s.")
        raise Refusal(message % {"key": present.key, "parties": ", ".join(present.countries)})
    if not amendment.changes:
        raise Refusal(_("These are the terms as they stand. Change at least one."))


def _agreed_day(amendment: Amendment, answers: list[Consent]) -> date:
    """The parties may end it on any date (§5.2), but no version predates its consents."""
    if amendment.measure == Measure.MUTUAL_CANCELLATION:
        return amendment.asked_for
    standing = (standing_answer(answers, each) for each in amendment.version.terms.countries)
    return max(amendment.asked_for, *(each.decided_on for each in standing if each))

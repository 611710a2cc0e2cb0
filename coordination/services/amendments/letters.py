"""What goes to the neighbour about an amendment."""

from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.documents.pdf import render_pdf
from coordination.formats.arrangement_file import write_arrangement
from coordination.models.accounts import User
from coordination.models.amendments import Amendment
from coordination.models.consents import Consent
from coordination.models.events import Event
from coordination.models.office import Contact, Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.amendments import Measure, Progress
from coordination.rules.consents import Stance, stance_of, standing_answer
from coordination.rules.faults import Refusal
from coordination.services import files, letters
from coordination.services.amendments import settling
from coordination.services.amendments.events import AmendmentEvent
from coordination.services.cases import changing
from coordination.services.letters import Kind, Paper
from coordination.services.record import record, writing

PROPOSAL, NOTICE = "amendment/proposal", "amendment/notice"


def stances(amendment: Amendment) -> list[tuple[str, Stance, Consent | None]]:
    """Each administration's name, where it stands, and the answer that says so."""
    answers = Consent.that_count(amendment)
    return [
        (
            each.administration,
            stance_of(answers, each.country),
            standing_answer(answers, each.country),
        )
        for each in amendment.version.terms.parties
    ]


def amendment_pdf(amendment: Amendment, *, is_draft: bool = False) -> bytes:
    context = {"case": amendment, "stances": stances(amendment), "is_draft": is_draft}
    if amendment.is_undecided:
        context["cover"] = letters.cover_of(opening_letter(amendment), amendment)
    else:
        context["cover"] = letters.cover_for("amendment/confirmation", amendment)
    return render_pdf("pdf/amendment.html", context | _terms(amendment))


def check_undecided(amendment: Amendment) -> None:
    if not amendment.is_undecided:
        raise Refusal(_("This is no longer a proposal."))


def check_notice(amendment: Amendment) -> None:
    """§5.2, for notice given today."""
    key, today = amendment.version.key, Office.current().today()
    if (end := settling.end_of(key)) and end <= amendment.asked_for:
        message = _("The arrangement is cancelled as of %(date)s.")
        raise Refusal(message % {"date": end}, field="asked_for")
    if amendment.asked_for < (lawful := settling.lawful_end(key, today)):
        message = _(
            "That is too little notice (%(clause)s). Notice given today ends the arrangement on "
            "%(date)s at the earliest. An earlier end needs the neighbour's consent."
        )
        clause = amendment.version.terms.clauses.cancellation
        raise Refusal(message % {"clause": clause, "date": lawful}, field="asked_for")


def check_issuable(amendment: Amendment) -> None:
    check_undecided(amendment)
    if not amendment.is_ours:
        raise Refusal(_("This is the neighbour's proposal. Record our answer instead."))
    if is_issued(amendment):
        raise Refusal(_("This has already been issued."))
    if not amendment.needs_consent:
        check_notice(amendment)
    settling.check_fits(amendment, amendment.asked_for)


def is_issued(amendment: Amendment) -> bool:
    live = amendment.outgoing_mail.exclude(state=OutgoingMail.State.CANCELLED)
    return live.filter(purpose__in=[PROPOSAL, NOTICE]).exists()


def issue(amendment: Amendment, *, by: User) -> None:
    """Sends our proposal, or our notice."""
    letters.send(opening_letter(amendment), amendment, by=by)


def opening_letter(amendment: Amendment) -> str:
    return PROPOSAL if amendment.needs_consent else NOTICE


def confirm(amendment: Amendment) -> None:
    """States what was settled and for which date. It waits while the neighbour has no address."""
    if not _has_addressee(amendment):
        return
    made = [(paper.name, paper.make()) for paper in _papers(amendment, "confirmation")]
    with writing():
        amendment.refresh_from_db()
        if not amendment.confirmation_owed:
            return
        with changing(amendment):
            papers = [files.store(name, content) for name, content in made]
            event = record(AmendmentEvent.CONFIRMED, case=amendment, by=None, files=papers)
            _write(amendment, "confirmation", event, enclosed=papers, automatic=False)
            amendment.confirmation_owed = False


def tell_our_answer(amendment: Amendment, answer: Consent) -> None:
    if _neighbour_knows(amendment) and (not amendment.is_ours or not answer.given):
        _write(amendment, "answer", answer.event, answer=answer)


def check_may_withdraw(amendment: Amendment, by: User) -> None:
    if _neighbour_knows(amendment):
        letters.check_may_send("amendment/withdrawal", amendment, by)


def tell_withdrawn(amendment: Amendment, event: Event) -> None:
    if _neighbour_knows(amendment):
        _write(amendment, "withdrawal", event)


def _neighbour_knows(amendment: Amendment) -> bool:
    was_told = amendment.outgoing_mail.filter(state=OutgoingMail.State.SENT).exists()
    return _has_addressee(amendment) and (was_told or not amendment.is_ours)


def unissued() -> QuerySet[Amendment]:
    """Our proposals and notices whose letter has not been approved."""
    live = OutgoingMail.objects.exclude(state=OutgoingMail.State.CANCELLED)
    ours = Amendment.objects.filter(is_ours=True, progress=Progress.PROPOSED)
    return ours.exclude(pk__in=live.filter(purpose__in=[PROPOSAL, NOTICE]).values("case"))


def _has_addressee(amendment: Amendment) -> bool:
    return Contact.objects.filter(country=amendment.neighbour, is_addressee=True).exists()


def _papers(amendment: Amendment, letter: str) -> list[Paper]:
    papers = [Paper(amendment.file_name(f"-{letter}.pdf"), lambda: amendment_pdf(amendment))]
    if terms := amendment.new_terms:
        papers.append(Paper(f"{terms.key}.toml", lambda: write_arrangement(terms)))
    return papers


def _terms(amendment: Amendment) -> dict[str, Any]:
    terms = amendment.version.terms
    is_revision = amendment.new_terms is not None
    clause = terms.clauses.revision if is_revision else terms.clauses.cancellation
    end = settling.end_of(terms.key)
    earlier_end = end if end and end < amendment.day else None
    return {"terms": terms, "clause": clause, "earlier_end": earlier_end}


def _write(amendment: Amendment, letter: str, event: Event, **facts: Any) -> None:
    facts |= {"by": event.author, "event": event}
    letters.write(f"amendment/{letter}", amendment, event.number, **facts)


_letter = partial(Kind, case=Amendment, facts=_terms)
_opening = partial(_letter, event=AmendmentEvent.ISSUED, check=check_issuable)
letters.declare(
    _opening(
        PROPOSAL,
        gettext_lazy("Proposal to revise or cancel"),
        enclosures=partial(_papers, letter="proposal"),
        drafted=lambda: unissued().exclude(measure=Measure.NOTICE),
    ),
    _opening(
        NOTICE,
        gettext_lazy("Notice of cancellation"),
        enclosures=partial(_papers, letter="notice"),
        drafted=lambda: unissued().filter(measure=Measure.NOTICE),
        sent=settling.notice_sent,
        bounced=settling.notice_bounced,
    ),
    _letter("amendment/answer", gettext_lazy("Answer to a proposal"), replaces=True),
    _letter("amendment/withdrawal", gettext_lazy("Withdrawal of a proposal or notice")),
    _letter("amendment/confirmation", gettext_lazy("Confirmation of a date"), role=None),
)

"""Previewing a letter, and putting it in the outbox."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any, NamedTuple

from django.utils import translation

from coordination.mail.compose import render_letter
from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.services import files, outbox
from coordination.services.letters.approval import check_may_send, must_wait
from coordination.services.letters.kinds import Addressee, Facts, Kind, Paper, kind_of
from coordination.services.record import record


class Preview(NamedTuple):
    to: str
    subject: str
    body: str
    enclosures: Sequence[Paper | StoredFile]


def preview(purpose: str, case: Case, **facts: Any) -> list[Preview]:
    """The letter as each of its addressees would get it now."""
    kind, office = kind_of(purpose), Office.current()
    enclosures = kind.enclosures(case)
    return [
        Preview(each.email, *render_letter(purpose, dict(each.facts), office), enclosures)
        for each in _addressees(kind, case, facts)
    ]


def send(purpose: str, case: Case, *, by: User, note: str = "") -> None:
    """Approve a letter that is an act of its own. Its papers are made before the transaction."""
    kind = kind_of(purpose)
    assert kind.event
    kind.check(case)
    check_may_send(purpose, case, by)
    addressees = _addressees(kind, case, {"note": note})
    made = [
        files.put_in_storage(each.name, BytesIO(each.make())) if isinstance(each, Paper) else each
        for each in kind.enclosures(case)
    ]
    with kind.changing(case):
        for file in made:
            if file.pk is None:
                file.save()
        event = record(kind.event, case=case, by=by, text=note, files=made)
        _queue(kind, case, event.number, addressees, made, by)
        kind.approved(case)


def write(
    purpose: str,
    case: Case,
    occasion: object,
    *,
    by: User | None = None,
    enclosed: Sequence[StoredFile] = (),
    **facts: Any,
) -> list[OutgoingMail]:
    """Owe a letter that follows from an act, in that act's transaction: once for each `occasion`.

    The occasion is most often the number of the act's event.
    """
    kind = kind_of(purpose)
    if by:
        check_may_send(purpose, case, by)
    return _queue(kind, case, occasion, _addressees(kind, case, facts), enclosed, by)


def _addressees(kind: Kind[Any], case: Case, given: Facts) -> list[Addressee]:
    """Each with all the facts that its letter is written from."""
    with translation.override("en"):
        facts = {"case": case, **kind.facts(case), **given}
        return [each._replace(facts={**facts, **each.facts}) for each in kind.to(case, facts)]


def _queue(
    kind: Kind[Any],
    case: Case,
    occasion: object,
    addressees: list[Addressee],
    enclosed: Sequence[StoredFile],
    by: User | None,
) -> list[OutgoingMail]:
    written = [
        outbox.queue(
            kind.purpose,
            dict(each.facts),
            case=case,
            to=each.email,
            occasion=f"{occasion}/{each.key}" if each.key else occasion,
            attachments=[*enclosed, *each.enclosed],
            automatic=each.facts.get("automatic", kind.role is None),
            last_day=kind.last_day(case),
            written_by=by,
            held=must_wait(kind, by),
        )
        for each in addressees
    ]
    if kind.replaces:
        earlier = case.outgoing_mail.filter(purpose=kind.purpose)
        outbox.cancel(earlier.exclude(pk__in=[mail.pk for mail in written]))
    return written

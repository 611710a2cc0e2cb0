"""Previews a letter of any kind, and puts it in the outbox."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from io import BytesIO
from typing import Any, NamedTuple

from django.utils import timezone, translation

from coordination.mail.compose import render_letter
from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.letters import Cover
from coordination.models.office import Contact, Office
from coordination.models.outbox import OutgoingMail
from coordination.services import files, outbox, paperwork
from coordination.services.letters.approval import check_may_send, must_wait
from coordination.services.letters.covers import (
    copies_for,
    cover_for,
    cover_of,
    plain_cover,
    use_up,
)
from coordination.services.letters.kinds import Facts, Kind, Paper, kind_of
from coordination.services.letters.signing import hold_if_chosen
from coordination.services.record import record


class Preview(NamedTuple):
    to: str
    cc: list[str]
    subject: str
    body: str
    language: str
    enclosures: Sequence[Paper | StoredFile]


class _Copy(NamedTuple):
    """The letter of one addressee, ready to be put into words."""

    to: str
    cc: list[str]
    language: str
    facts: dict[str, Any]
    enclosed: list[StoredFile]
    key: object


_seen: ContextVar[list[Preview] | None] = ContextVar("letters_seen", default=None)


def preview(purpose: str, case: Case, **facts: Any) -> list[Preview]:
    """The letter as each of its addressees would get it now."""
    kind, office = kind_of(purpose), Office.current()
    enclosures = kind.enclosures(case)
    return [
        Preview(
            each.to,
            each.cc,
            *render_letter(purpose, each.facts, office, each.language),
            each.language,
            [*enclosures, *each.enclosed],
        )
        for each in _copies(kind, cover_of(purpose, case), case, facts)
    ]


@contextmanager
def noting() -> Iterator[list[Preview]]:
    """Notes each letter that is written inside: the preview of an act that is then undone."""
    seen: list[Preview] = []
    token = _seen.set(seen)
    try:
        yield seen
    finally:
        _seen.reset(token)


def send(purpose: str, case: Case, *, by: User, note: str = "") -> None:
    """Approve a letter that is an act of its own. Its papers are made before the transaction."""
    kind, cover = kind_of(purpose), cover_of(purpose, case)
    assert kind.event
    if not (cover.is_approved or cover.submitted_by_id):  # It was only previewed.
        cover = plain_cover(purpose, case)
    kind.check(case)
    check_may_send(purpose, case, by)
    cover.note = note or cover.note
    copies = _copies(kind, cover, case, {})
    made = list(_made(kind.enclosures(case)))
    with kind.changing(case):
        case.paperwork.filter(purpose=purpose).delete()
        for file in made:
            if file.pk is None:
                file.save()
        event = record(kind.event, case=case, by=by, text=cover.note, files=made + cover.files())
        _queue(kind, cover, case, event.number, copies, made, by)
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
    kind, cover = kind_of(purpose), cover_for(purpose, case)
    if by:
        check_may_send(purpose, case, by)
    return _queue(kind, cover, case, occasion, _copies(kind, cover, case, facts), enclosed, by)


def _made(enclosures: Sequence[Paper | StoredFile]) -> Iterator[StoredFile]:
    for done, each in enumerate(enclosures):
        paperwork.report_progress(done, len(enclosures))
        if isinstance(each, Paper):
            each = files.put_in_storage(each.name, BytesIO(each.make()))
        yield each


def _copies(kind: Kind[Any], cover: Cover, case: Case, given: Facts) -> list[_Copy]:
    with translation.override("en"):
        facts = {"case": case, "cover": cover, **kind.facts(case), **given}
        facts["note"] = given.get("note") or cover.note
        addressees = kind.to(case, facts)
    everyone = [each.email for each in addressees]
    return [
        _Copy(
            each.email,
            copies_for(cover, each.email, everyone),
            _language(kind, each.email),
            {**facts, **each.facts},
            [*each.enclosed, *cover.files()],
            each.key,
        )
        for each in addressees
    ]


def _language(kind: Kind[Any], to: str) -> str:
    is_operator = kind.for_operators and not Contact.objects.filter(email=to).exists()
    return Office.current().language if is_operator else "en"


def _queue(
    kind: Kind[Any],
    cover: Cover,
    case: Case,
    occasion: object,
    copies: list[_Copy],
    enclosed: Sequence[StoredFile],
    by: User | None,
) -> list[OutgoingMail]:
    began = timezone.now()
    written = [
        outbox.queue(
            kind.purpose,
            each.facts,
            case=case,
            to=each.to,
            cc=each.cc,
            language=each.language,
            occasion=f"{occasion}/{each.key}" if each.key else occasion,
            attachments=[*enclosed, *each.enclosed],
            automatic=each.facts.get("automatic", kind.role is None),
            last_day=kind.last_day(case),
            written_by=by,
            held=must_wait(kind, by),
        )
        for each in copies
    ]
    for mail in written:
        if mail.queued_at >= began:  # One that was owed before has had its turn.
            hold_if_chosen(mail)
    if written:
        use_up(cover)
    if kind.replaces:
        earlier = case.outgoing_mail.filter(purpose=kind.purpose)
        outbox.supersede(earlier.exclude(pk__in=[mail.pk for mail in written]))
    if (seen := _seen.get()) is not None:
        seen += map(_as_written, written)
    return written


def _as_written(mail: OutgoingMail) -> Preview:
    """With the bytes of its enclosures, which will not outlast the act."""
    papers = [
        Paper(each.name, partial(bytes, each.read())) for each in mail.attachments.order_by("pk")
    ]
    return Preview(mail.to, mail.cc, mail.subject, mail.body, mail.language, papers)

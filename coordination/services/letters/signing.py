"""Letters that wait for a signature, which is made outside Borderdesk with an ID card.

What is signed is the letter as a PDF. That lists each enclosure with its SHA-256, so the one
signature vouches for them all.
"""

from collections.abc import Collection, Sequence
from datetime import datetime, time
from pathlib import PurePath
from typing import Any

from django.db.models import QuerySet, TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.documents.pdf import render_pdf
from coordination.formats import archives, limits
from coordination.formats.signatures import asic
from coordination.formats.signatures.signature import Signature
from coordination.mail.compose import recomposed
from coordination.models.accounts import User
from coordination.models.files import StoredFile
from coordination.models.letters import SignedKind
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services import files, outbox
from coordination.services.cases import check_may_write
from coordination.services.letters.kinds import Kind, all_kinds, kind_of, last_day_to_leave
from coordination.services.paperwork import Download
from coordination.services.record import record, writing

State = OutgoingMail.State

LARGEST_SIGNED_MB = 30
# Leaves half a day to get it out by hand, should the mail server fail.
LAST_CALL = time(12)


class SigningEvent(TextChoices):
    KINDS_CHOSEN = "office.signing_chosen", gettext_lazy("Letters that are signed were chosen")
    SIGNED = "letter.signed", gettext_lazy("Letter signed")
    WAIVED = "letter.signature_waived", gettext_lazy("Letter released without a signature")


def signable() -> list[Kind[Any]]:
    """The kinds that a person sends. What Borderdesk writes by itself never waits."""
    return [k for k in all_kinds().values() if k.role or k.drafted or k.also_for_the_neighbour]


def chosen_kinds() -> set[str]:
    return set(SignedKind.objects.values_list("purpose", flat=True))


def choose_kinds(purposes: Collection[str], *, by: User) -> None:
    """Letters that already wait go on waiting."""
    chosen = sorted(kind.purpose for kind in signable() if kind.purpose in purposes)
    with writing():
        if set(chosen) != chosen_kinds():
            SignedKind.objects.all().delete()
            SignedKind.objects.bulk_create(SignedKind(purpose=each) for each in chosen)
            record(SigningEvent.KINDS_CHOSEN, by=by, text=", ".join(chosen) or "None")


def unsigned() -> QuerySet[OutgoingMail]:
    return OutgoingMail.objects.filter(state=State.UNSIGNED)


def hold_if_chosen(mail: OutgoingMail) -> None:
    """Call in the transaction that makes a letter ready to go."""
    is_chosen = not mail.automatic and mail.purpose in chosen_kinds()
    if is_chosen and mail.state == State.WAITING and not _is_overdue(mail):
        mail.state = State.UNSIGNED
        mail.save()


def goes_unsigned_at(mail: OutgoingMail) -> datetime | None:
    """When a letter stops waiting, because the office's silence would count as consent."""
    day, office = last_day_to_leave(mail), Office.current()
    # A correction that is written after that day has nothing to gain by haste.
    is_urgent = day is not None and office.date_of(mail.queued_at) <= day
    return datetime.combine(day, LAST_CALL, office.zone) if day and is_urgent else None


def letter_to_sign(mail_id: int) -> Download:
    """The PDF. It is drawn once, so that every download gives the same bytes."""
    mail = OutgoingMail.objects.get(pk=mail_id)
    if mail.to_sign is None:
        assert mail.case
        context = {"mail": mail, "case": mail.case, "enclosures": _enclosures(mail)}
        pdf = render_pdf("pdf/letter.html", context, mail.language)
        with writing():
            mail.refresh_from_db()
            name = mail.case.file_name(f"-{mail.purpose.rpartition('/')[2]}-letter.pdf")
            mail.to_sign = mail.to_sign or files.store(name, pdf)
            mail.save()
    assert mail.to_sign
    return mail.to_sign.name, mail.to_sign.read()


def container_to_sign(mail_id: int) -> Download:
    """The letter and its enclosures, as the office's country names an ASiC-E container."""
    name, pdf = letter_to_sign(mail_id)
    documents = {name: pdf}
    for place, file in enumerate(_enclosures(OutgoingMail.objects.get(pk=mail_id)), 1):
        is_free = file.name not in documents and asic.is_document(file.name)
        documents[file.name if is_free else f"{place}-{file.name}"] = file.read()
    ending = ".edoc" if Office.current().country == "LVA" else ".asice"
    return name.removesuffix(".pdf") + ending, asic.write_container(documents)


def accept_signed(mail: OutgoingMail, name: str, content: bytes, *, by: User) -> list[Signature]:
    """Check a signed container or PDF, and let the letter go with it."""
    check_unsigned(mail)
    limits.check_size(content, name, LARGEST_SIGNED_MB * limits.MEGABYTE)
    if mail.to_sign is None:
        raise Refusal(_("This letter has not been downloaded yet, so the file cannot be it."))
    signatures, inside = _examine(mail, mail.to_sign, name, content)
    # Named by us: the uploader's name for it may be anything, and its ending may be wrong.
    ending = PurePath(name).suffix.lower()
    if not archives.is_zip(content):
        ending = ".pdf"
    elif ending not in asic.ENDINGS:
        ending = ".asice"
    with writing():
        check_unsigned(mail)
        mail.signed = files.store(f"{PurePath(mail.to_sign.name).stem}-signed{ending}", content)
        mail.signers = "\n".join(f"{e.signer} (certificate: {e.issuer})" for e in signatures)
        beside = [each for each in _enclosures(mail) if each not in inside]
        _let_go(mail, [mail.signed, *beside])
        text = f"{mail.subject}\n{mail.signers}"
        record(SigningEvent.SIGNED, case=mail.case, by=by, text=text, files=[mail.signed])
    return signatures


def waive(mail: OutgoingMail, reason: str, *, by: User | None) -> None:
    """Let the letter go without its signature."""
    if by:
        check_may_write(by)
    with writing():
        check_unsigned(mail)
        _let_go(mail, _enclosures(mail))
        record(SigningEvent.WAIVED, case=mail.case, by=by, text=f"{mail.subject}\n{reason}")


def release_overdue() -> None:
    """A step of the sweep: no right is lost for want of a signature."""
    if (expired := unsigned().filter(last_day__lt=Office.current().today())).exists():
        outbox.cancel(expired)
    for mail in filter(_is_overdue, unsigned()):
        waive(mail, "It was not signed by noon on the final day.", by=None)


def check_unsigned(mail: OutgoingMail) -> None:
    mail.refresh_from_db()
    if mail.state != State.UNSIGNED:
        raise Refusal(_("This letter no longer waits for a signature."))


def _is_overdue(mail: OutgoingMail) -> bool:
    moment = goes_unsigned_at(mail)
    return moment is not None and timezone.now() >= moment


def _enclosures(mail: OutgoingMail) -> list[StoredFile]:
    return list(mail.attachments.order_by("pk"))


def _examine(
    mail: OutgoingMail, letter: StoredFile, name: str, content: bytes
) -> tuple[list[Signature], list[StoredFile]]:
    """The signatures on the letter, and those of its enclosures that the file holds too."""
    inside = []
    if content.startswith(b"%PDF"):
        from coordination.formats.signatures import pades  # Slow to import.

        signatures = pades.signatures_added(letter.read(), content, name)
    elif archives.is_zip(content):
        container = asic.read_container(content, name)
        signatures, inside = container.signatures, _own_documents(mail, letter, container, name)
    else:
        cause = _("This is neither a signed container (.asice, .edoc) nor a PDF.")
        raise limits.unreadable_file(name, cause)
    if not signatures:
        raise limits.unreadable_file(name, _("It holds no signature. Sign it, then upload it."))
    for each in signatures:
        if not each.is_intact:
            cause = _("A signature cannot be accepted. %(finding)s.")
            raise limits.unreadable_file(name, cause % {"finding": each.finding.label})
    return signatures, inside


def _own_documents(
    mail: OutgoingMail, letter: StoredFile, container: asic.Container, name: str
) -> list[StoredFile]:
    """Anything else in the container would go unapproved, and perhaps to a competitor."""
    own = {file: file.read() for file in (letter, *_enclosures(mail))}
    inside = [file for file, content in own.items() if content in container.documents.values()]
    if letter not in inside:
        cause = _("It does not hold %(letter)s as it was downloaded for this letter.")
        raise limits.unreadable_file(name, cause % {"letter": letter.name})
    for path, content in container.documents.items():
        if content not in own.values():
            cause = _("It holds %(path)s, which is no part of this letter or has been changed.")
            raise limits.unreadable_file(name, cause % {"path": path})
        if any(each.is_intact and path not in each.covers for each in container.signatures):
            raise limits.unreadable_file(name, _("%(path)s is not signed.") % {"path": path})
    return inside


def _let_go(mail: OutgoingMail, attachments: Sequence[StoredFile]) -> None:
    """The message is dated anew: to its addressee, today is the day on which it was sent."""
    kind_of(mail.purpose).check_still_true(mail)
    content = recomposed(mail.eml.read(), mail.body, attachments, Office.current())
    mail.eml = files.store(mail.eml.name, content)
    mail.state = State.WAITING
    mail.queued_at = mail.next_attempt_at = timezone.now()
    mail.save()

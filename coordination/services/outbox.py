"""Queues outgoing mail, in the transaction that records why. `delivery` sends it."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.db.models import CharField, QuerySet, TextChoices, Value
from django.db.models.functions import Cast, Concat
from django.utils.translation import gettext_lazy

from coordination.mail.compose import compose, readdressed
from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.letters import Cover
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.services import files
from coordination.services.record import record, writing

DIGEST = "digest"
_EXAMPLE_LENGTH = 400


class OutboxEvent(TextChoices):
    READDRESSED = "mail.readdressed", gettext_lazy("Message given a corrected address")


def queue(
    purpose: str,
    context: dict[str, Any],
    *,
    to: str,
    occasion: object,
    case: Case | None = None,
    attachments: Sequence[StoredFile] = (),
    in_reply_to: str = "",
    automatic: bool = False,
    last_day: date | None = None,
    written_by: User | None = None,
    held: bool = False,
    cc: Sequence[str] = (),
    language: str = "en",
) -> OutgoingMail:
    """Owe the letter `templates/mail/<purpose>.txt`, once for each `occasion`.

    The occasion is most often the number of the event behind it. Later letters on a case
    thread under the first one to the same address, or else the first one from it.
    """
    key = f"{case.pk if case else ''}:{purpose}:{occasion}:{to}"
    with writing():
        if already := OutgoingMail.objects.filter(key=key).first():
            return already
        thread = [each for each in (_first_message_id(case, to), in_reply_to) if each]
        message = compose(
            purpose,
            {"case": case, "base_url": settings.BASE_URL.rstrip("/")} | context,
            office=Office.current(),
            to=to,
            attachments=attachments,
            thread=thread,
            automatic=automatic,
            cc=cc,
            language=language,
        )
        cover = context.get("cover") or Cover()
        name = f"{purpose.rpartition('/')[2]}.eml"
        mail = OutgoingMail.objects.create(
            case=case,
            purpose=purpose,
            key=key,
            to=to,
            cc=list(cc),
            our_ref=cover.our_ref,
            your_ref=cover.your_ref,
            language=language,
            particulars={name: text[:_EXAMPLE_LENGTH] for name, text in message.values.items()},
            subject=message.subject,
            body=message.body,
            message_id=message.message_id,
            eml=files.store(case.file_name(f"-{name}") if case else name, message.content),
            last_day=last_day,
            automatic=automatic,
            written_by=written_by,
            state=OutgoingMail.State.HELD if held else OutgoingMail.State.WAITING,
        )
        mail.attachments.add(*attachments)
    return mail


def tell_staff(
    purpose: str, context: dict[str, Any], *, occasion: object, case: Case | None = None
) -> None:
    """Without a mail server staff have the home page, and need no letters to post to themselves."""
    if not can_send():
        return
    for address, user in staff_by_address().items():
        language = language_of(user)
        queue(
            purpose,
            context,
            to=address,
            occasion=occasion,
            case=case,
            automatic=True,
            language=language,
        )


def language_of(user: User | None) -> str:
    """The one that they chose for the pages."""
    return (user and user.language) or settings.LANGUAGE_CODE


def staff_by_address() -> dict[str, User | None]:
    """Who gets alerts. While no member of staff has an address, the office's own does."""
    staff = User.objects.filter(is_active=True).exclude(role=Role.VIEWER).exclude(email="")
    return {each.email: each for each in staff.order_by("email")} or {Office.current().email: None}


def can_send() -> bool:
    return bool(settings.EMAIL_URL or settings.DEMO)


def unsent() -> QuerySet[OutgoingMail]:
    return OutgoingMail.objects.filter(state__in=OutgoingMail.UNSENT)


def cancel(mail: QuerySet[OutgoingMail]) -> None:
    """Whatever of `mail` has not gone yet is no longer owed."""
    (mail & unsent()).update(state=OutgoingMail.State.CANCELLED)


def readdress(mail: QuerySet[OutgoingMail], to: str, *, by: User) -> None:
    """Points the letters that have not gone, or that came back, at a corrected address."""
    for each in (mail & unsent()).exclude(case=None).exclude(to=to):
        text = f"To {to}: {each.subject}\nIt was addressed to {each.to}."
        each.to, each.eml = to, files.store(each.eml.name, readdressed(each.eml.read(), to))
        each.save()
        record(OutboxEvent.READDRESSED, case=each.case, by=by, text=text)


def supersede(mail: QuerySet[OutgoingMail]) -> None:
    """Cancels letters that newer ones replace. Should the facts change back, they are owed anew."""
    freed_key = Concat(Value("superseded "), Cast("pk", CharField()))
    (mail & unsent()).update(state=OutgoingMail.State.CANCELLED, key=freed_key)


def _first_message_id(case: Case | None, to: str) -> str:
    if case is None:
        return ""
    earlier = case.outgoing_mail.filter(to=to, state=OutgoingMail.State.SENT)
    theirs = case.filings.filter(message__sender=to.lower())
    return (
        earlier.values_list("message_id", flat=True).first()
        or theirs.values_list("message__message_id", flat=True).first()
        or ""
    )

"""The office's own wording of each kind of letter."""

from collections.abc import Iterator

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.mail.compose import in_words
from coordination.mail.wording import PLACEHOLDER, StandardWording, tidy
from coordination.models.accounts import User
from coordination.models.letters import Wording
from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services.letters.kinds import Kind, all_kinds
from coordination.services.record import record, writing


class WordingEvent(TextChoices):
    CHANGED = "letter.reworded", gettext_lazy("Wording of a letter changed")
    RESTORED = "letter.wording_restored", gettext_lazy("Standard wording of a letter restored")


def editable() -> Iterator[tuple[Kind, str]]:
    """Each kind with each language that it goes in."""
    own = Office.current().language
    for purpose, kind in sorted(all_kinds().items()):
        to_operators = StandardWording(purpose, own).language if kind.for_operators else "en"
        languages = ["en", to_operators] if kind.also_for_the_neighbour else [to_operators]
        yield from ((kind, language) for language in dict.fromkeys(languages))


def reword(purpose: str, language: str, subject: str, body: str, *, by: User) -> None:
    """Letters that are already in the outbox stay as they are."""
    standard, body = StandardWording(purpose, language), tidy(body)
    check(purpose, language, subject, body)
    if (subject, body) == (standard.subject, standard.body):
        restore(purpose, language, by=by)
        return
    which, text = {"purpose": purpose, "language": language}, {"subject": subject, "body": body}
    with writing():
        if not Wording.objects.filter(**which, **text).exists():
            Wording.objects.update_or_create(text, purpose=purpose, language=language)
            record(WordingEvent.CHANGED, by=by, text=f"{purpose} ({language})\n{subject}\n{body}")


def restore(purpose: str, language: str, *, by: User) -> None:
    with writing():
        if Wording.objects.filter(purpose=purpose, language=language).delete()[0]:
            record(WordingEvent.RESTORED, by=by, text=f"{purpose} ({language})")


def examples(purpose: str, language: str) -> dict[str, str]:
    """What each placeholder stood for in the last such letter; its bare name before the first."""
    written = OutgoingMail.objects.filter(purpose=purpose, language=language)
    last = written.values_list("particulars", flat=True).last() or {}
    names = StandardWording(purpose, language).placeholders
    return {name: last.get(name, f"[{name}]") for name in names}


def trial(purpose: str, language: str, subject: str, body: str) -> tuple[str, str]:
    """Subject and body as this wording would give them."""
    return in_words(subject, body, examples(purpose, language))


def check(purpose: str, language: str, subject: str, body: str) -> None:
    standard = StandardWording(purpose, language)
    for field, text in (("subject", subject), ("body", body)):
        if unknown := [
            each for each in PLACEHOLDER.findall(text) if each not in standard.placeholders
        ]:
            message = _("This letter has no placeholder %(names)s. Choose from the list below.")
            raise Refusal(message % {"names": _braced(unknown)}, field=field)
        if {"{", "}"} & set(PLACEHOLDER.sub("", text)):
            message = _("Braces may only stand around the name of a placeholder, with no spaces.")
            raise Refusal(message, field=field)
    if long := [each for each in PLACEHOLDER.findall(subject) if each in standard.essentials]:
        message = _("%(names)s is too long for a subject.")
        raise Refusal(message % {"names": _braced(long)}, field="subject")
    if missing := [each for each in standard.essentials if f"{{{each}}}" not in body]:
        message = _("The letter would be incomplete without %(names)s.")
        raise Refusal(message % {"names": _braced(missing)}, field="body")


def _braced(names: list[str]) -> str:
    return ", ".join(f"{{{name}}}" for name in dict.fromkeys(names))

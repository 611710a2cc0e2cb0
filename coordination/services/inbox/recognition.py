"""Guesses a message's sender, and whether it is a request. An officer confirms both."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from coordination.formats.cell_list import read_cells
from coordination.mail.addresses import spellings
from coordination.mail.parsing import Parsed
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.inbox import IncomingMessage, Nature
from coordination.models.office import Contact, Office
from coordination.models.operators import Operator, OperatorContact
from coordination.rules.faults import BadInput
from coordination.services.inbox.attachments import Enclosure, unpacked

# The sweep opens only a few small files of each message: a request of 1000 cells fits.
_MOST_OPENED = 4
_LARGEST_OPENED = 2_000_000

# Matched against folded text.
_COORDINATION = re.compile(r"co-?ordinat|koordin|kooskolast|saskano")
_ASKING = re.compile(r"request|taotlus|paring|palu[mn]|pieprasij|ludz|lugum")
_FOLLOW_UP = re.compile(r"^(re|vs|atb|aw) ?:|remind|meeldetuletus|atgadin|reply|vastus|atbild")

_REFERENCE = r"(?=[\w./-]{0,78}\d)\w[\w./-]{2,78}\w"
_LABELLED = re.compile(
    rf"\b(?:our ref(?:erence)?|ref(?:erence)?|nr|no|viide)\b[.: ]+({_REFERENCE})", re.I
)
_LEADING = re.compile(rf"^(?:\w{{2,3}}: )*\[?((?=\S*[/-]){_REFERENCE})[\]:]")
_PATTERNED = re.compile(r"\b([A-Z]{2,}(?:[/-][A-Z0-9]+){0,6}[/-]\d+)\b")


@dataclass(frozen=True)
class Sender:
    name: str
    # Of the neighbouring administration; empty for an operator.
    country: str = ""


def known_senders() -> dict[str, Sender]:
    """By address. A From line can be forged, so this is a hint and no proof."""
    operators = [
        *Operator.objects.values_list("email", "name"),
        *OperatorContact.objects.values_list("email", "operator__name"),
    ]
    known = [(email, Sender(name)) for email, name in operators if email]
    known += [(each.email, Sender(each.name, each.country)) for each in Contact.objects.all()]
    return {spelling: sender for email, sender in known for spelling in spellings(email)}


def looks_like_request(message: IncomingMessage, parsed: Parsed) -> bool:
    """It carries another country's cells or, not being a follow-up, asks for coordination."""
    if message.nature != Nature.LETTER:
        return False
    lists = (each for each in unpacked(parsed.attachments) if each.may_hold_cells)
    opened = list(islice(lists, _MOST_OPENED))
    is_follow_up = bool(message.thread or _FOLLOW_UP.search(folded(message.subject)))
    countries = set(_countries_in(opened))
    # Cells of no stated country, in a reply, are most likely our own coming back.
    if countries - {Office.current().country, *([""] if is_follow_up else [])}:
        return True
    is_from_neighbour = message.sender in contact_addresses()
    words = folded(message.subject, parsed.text[:2000] if is_from_neighbour else "")
    is_about_a_case = Case.objects.filter(reference=_first_reference(message.subject)).exists()
    asks = bool(_COORDINATION.search(words) and _ASKING.search(words))
    return asks and not (is_follow_up or is_about_a_case or countries)


def their_reference(subject: str, text: str) -> str:
    """The sender's own reference for a new request, as far as its words show it."""
    labelled = (found[1] for found in _LABELLED.finditer(text[:5000]))
    for each in filter(None, (_first_reference(subject), *labelled)):
        if not Case.objects.filter(reference__iexact=each).exists():
            return each
    return ""


def _first_reference(subject: str) -> str:
    found = _LEADING.search(subject) or _LABELLED.search(subject) or _PATTERNED.search(subject)
    return found[1] if found else ""


def _countries_in(lists: Iterable[Enclosure]) -> Iterable[str]:
    for each in lists:
        if each.size <= _LARGEST_OPENED:
            with suppress(BadInput):
                rows = read_cells(each.read(), each.name).rows
                yield from (row.cell.country for row in rows if row.action.carries_data)


def contact_addresses() -> set[str]:
    """Every spelling of the neighbours' addresses."""
    return {each for contact in Contact.objects.all() for each in spellings(contact.email)}

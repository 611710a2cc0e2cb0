"""What a kind of letter declares about itself."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass
from datetime import date
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import QuerySet, TextChoices
from django.utils.functional import Promise

from coordination import services
from coordination.models.accounts import Role
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.office import Contact
from coordination.models.outbox import OutgoingMail
from coordination.services import cases

C = TypeVar("C", bound=Case)
Facts = Mapping[str, Any]


class Paper(NamedTuple):
    """An enclosure that is made only when someone opens it, or when its letter is sent."""

    name: str
    make: Callable[[], bytes]


class Addressee(NamedTuple):
    """One reader of a letter, with whatever is for that reader alone."""

    email: str
    facts: Facts = {}
    enclosed: Sequence[StoredFile] = ()
    # Tells two readers apart who share an address.
    key: object = ""


def the_neighbour(case: Case, facts: Facts) -> list[Addressee]:
    return [Addressee(Contact.addressee_in(case.neighbour).email)]


def _nothing(subject: object) -> None:
    return None


@dataclass(frozen=True)
class Kind(Generic[C]):
    """A kind of letter on a `case`, worded in `templates/mail/<purpose>.txt`."""

    purpose: str
    title: str | Promise
    case: type[C]
    _: KW_ONLY
    to: Callable[[C, Facts], list[Addressee]] = the_neighbour
    # Home operators read it: in the office's language, and never with a copy to a competitor.
    for_operators: bool = False
    also_for_the_neighbour: bool = False
    # The least role that may send it; None where Borderdesk writes it unasked.
    role: Role | None = Role.APPROVER
    # Who else shaped it, besides the case's preparer: users' keys, the latest last.
    preparers: Callable[[C], Iterable[int | None]] = lambda case: ()
    # Its sender writes its substance, so a separate approver must see it before it goes.
    needs_second_look: bool = False
    facts: Callable[[C], Facts] = lambda case: {}
    # Whether it takes the place of an earlier one that has not gone.
    replaces: bool = False
    # Whether the cover outlasts the writing, for a letter that may be rewritten before it goes.
    keeps_cover: bool = False
    # Raises a Refusal if a letter that waited for an approver or a signature has become untrue.
    check_still_true: Callable[[OutgoingMail], None] = _nothing
    # Whether a letter in the outbox must wait, since a newer one may be about to replace it.
    may_be_outdated: Callable[[OutgoingMail], bool] = lambda mail: False
    last_day: Callable[[C], date | None] = _nothing
    # The last day before our silence counts as consent. It then waits for no signature.
    must_leave_by: Callable[[C], date | None] | None = None
    # What its going and its coming back mean. Each runs in the transaction that records that.
    sent: Callable[[OutgoingMail], None] = _nothing
    bounced: Callable[[OutgoingMail], None] = _nothing
    # The cases on which it is drafted, and waits for an approver. Left out, those on which
    # someone has submitted its cover.
    drafted: Callable[[], QuerySet[C]] | None = None

    # The rest is for a letter that is an act of its own: `send` records it as `event`.
    event: TextChoices | None = None
    check: Callable[[C], None] = _nothing
    enclosures: Callable[[C], Sequence[Paper | StoredFile]] = lambda case: ()
    changing: Callable[[C], AbstractContextManager[None]] = cases.changing
    approved: Callable[[C], None] = _nothing


_declared: dict[str, Kind[Any]] = {}


def declare(*kinds: Kind[Any]) -> None:
    _declared.update({kind.purpose: kind for kind in kinds})


@cache
def all_kinds() -> Mapping[str, Kind[Any]]:
    """By purpose, wherever under `services/` they are declared. Alerts to staff are no letters."""
    for module in walk_packages(services.__path__, f"{services.__name__}."):
        import_module(module.name)
    return _declared


def kind_of(purpose: str) -> Kind[Any]:
    return _declared.get(purpose) or all_kinds()[purpose]


def last_day_to_leave(mail: OutgoingMail) -> date | None:
    """The day after which our silence counts as consent, if this letter is what ends it."""
    kind = kind_of(mail.purpose)
    return (
        kind.must_leave_by(kind.case.objects.get(pk=mail.case_id)) if kind.must_leave_by else None
    )

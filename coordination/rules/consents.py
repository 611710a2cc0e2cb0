"""What each administration has said to a proposal. Silence is not consent (§4.1, §5.1)."""

from collections.abc import Iterable, Sequence
from datetime import date
from enum import StrEnum
from typing import Protocol, TypeVar

from coordination.rules.text import gettext as _


class Stance(StrEnum):
    WAITING = "waiting"
    CONSENTED = "consented"
    REFUSED = "refused"

    @property
    def label(self) -> str:
        return {
            Stance.WAITING: _("No answer yet"),
            Stance.CONSENTED: _("Consented"),
            Stance.REFUSED: _("Refused"),
        }[self]


class Answer(Protocol):
    @property
    def country(self) -> str: ...
    @property
    def given(self) -> bool: ...
    @property
    def decided_on(self) -> date: ...


A = TypeVar("A", bound=Answer)


def standing_answer(answers: Sequence[A], country: str, day: date = date.max) -> A | None:
    """The latest dated up to `day`. Of two with one date, the later in `answers` stands."""
    own = [each for each in answers if each.country == country and each.decided_on <= day]
    return max(reversed(own), key=lambda each: each.decided_on, default=None)


def stance_of(answers: Sequence[Answer], country: str, day: date = date.max) -> Stance:
    answer = standing_answer(answers, country, day)
    if answer is None:
        return Stance.WAITING
    return Stance.CONSENTED if answer.given else Stance.REFUSED


def all_consent(answers: Sequence[Answer], countries: Iterable[str], day: date = date.max) -> bool:
    return all(stance_of(answers, each, day) is Stance.CONSENTED for each in countries)

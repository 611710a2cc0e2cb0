from datetime import date
from enum import IntEnum
from operator import mod
from typing import NamedTuple

from django.utils.functional import Promise, lazy

from coordination.models.accounts import Role, User

# Hundreds of items may be open and only the first are shown, so the rest are never put in words.
Text = str | Promise
filled_in = lazy(mod, str)


class Risk(IntEnum):
    """What leaving it would cost, gravest first."""

    ANSWER_UNSIGNED = 0  # As the next, when only a signature is lacking.
    RIGHTS_ABOUT_TO_LAPSE = 1  # Our silence is about to count as consent.
    NOT_DELIVERED = 2  # Something that we rely on has not reached its addressee.
    UNREAD = 3  # A message may hold a request or a reply.
    DEADLINE_NEAR = 4
    HELD_UP = 5  # A case cannot go on without a person.
    ROUTINE = 6


class Item(NamedTuple):
    """One thing that needs a person, with its one next action."""

    risk: Risk
    title: str
    detail: Text
    action: Text
    url: Text
    due_on: date | None = None
    role: Role = Role.OFFICER
    # Whether today's digest should mention it; the home page always does.
    in_digest: bool = False
    case_id: int | None = None
    # Who planned the follow-up, or last shaped the letter that waits for an approver.
    author_id: int | None = None
    # The case's owner, unless they are absent. `needing_attention` fills it in.
    owner: User | None = None

    def concerns(self, user: User) -> bool:
        """Whether "Mine" keeps it. Silence about to count as consent is everyone's concern."""
        return (
            self.owner in (None, user)
            or self.author_id == user.pk
            or self.risk <= Risk.RIGHTS_ABOUT_TO_LAPSE
            or (self.role != Role.OFFICER and user.has_role(self.role))
        )

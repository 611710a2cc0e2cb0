"""Personal tokens, for the API and the calendar feed."""

import hashlib
import secrets

from django.db.models import TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.models.tokens import Purpose, Token, TokenQuerySet
from coordination.rules.cell_checks import text_problem
from coordination.rules.faults import Refusal
from coordination.services.accounts import describe
from coordination.services.record import record, writing

# Lets a secret scanner, or a person, recognise one that has strayed.
PREFIX = "bdk_"
LONGEST_NAME = 80


class TokenEvent(TextChoices):
    ISSUED = "user.token_issued", gettext_lazy("Token issued")
    REVOKED = "user.token_revoked", gettext_lazy("Token revoked")


def issue(user: User, purpose: Purpose, name: str) -> str:
    """Returns the secret, which cannot be had again."""
    if problem := text_problem(name, LONGEST_NAME):
        raise Refusal(problem, field="name")
    secret = PREFIX + secrets.token_urlsafe(32)
    with writing():
        if Token.objects.live().filter(user=user, purpose=purpose, name=name).exists():
            message = _("You already have one of that name. Revoke it, or choose another name.")
            raise Refusal(message, field="name")
        token = user.tokens.create(purpose=purpose, name=name, digest=_digest(secret))
        _record(TokenEvent.ISSUED, token, user)
    return secret


def revocable_by(user: User) -> TokenQuerySet:
    live = Token.objects.live().select_related("user")
    return live if user.has_role(Role.ADMINISTRATOR) else live.filter(user=user)


def revoke(token: Token, *, by: User) -> None:
    with writing():
        if not revocable_by(by).filter(pk=token.pk).update(revoked_at=timezone.now()):
            raise Refusal(_("This token is already revoked, or is not yours to revoke."))
        _record(TokenEvent.REVOKED, token, by)


def holder_of(secret: str, purpose: Purpose) -> User | None:
    """The user as they are now, so a token follows every change of role."""
    live = Token.objects.live().select_related("user")
    token = live.filter(digest=_digest(secret), purpose=purpose).first()
    if token is None:
        return None
    # Only the day is kept, so that reading does not queue behind writers on SQLite.
    if token.last_used_on != (today := timezone.localdate()):
        Token.objects.filter(pk=token.pk).update(last_used_on=today)
    return token.user


def _digest(secret: str) -> str:
    # 256 random bits need no salt and no slow hash.
    return hashlib.sha256(secret.encode()).hexdigest()


def _record(kind: TokenEvent, token: Token, by: User) -> None:
    text = f"{describe(token.user)}\n{token.purpose}: {token.name}"
    record(kind, by=by, text=text, data={"user": token.user_id, "token": token.pk})

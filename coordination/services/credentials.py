"""Passwords and second factors. A password link is never stored: staff can read the outbox."""

import logging
from dataclasses import dataclass

from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db.models import TextChoices
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.rules.faults import Refusal
from coordination.services import direct_mail, sealing
from coordination.services.accounts import describe
from coordination.services.record import record, writing

logger = logging.getLogger(__name__)

LINK_DAYS = settings.PASSWORD_RESET_TIMEOUT // (24 * 3600)


class CredentialEvent(TextChoices):
    LINK_MAILED = "user.link_mailed", gettext_lazy("Password link mailed")
    LINK_SHOWN = "user.link_shown", gettext_lazy("Password link handed out")
    PASSWORD_SET = "user.password_set", gettext_lazy("Password set")
    SECOND_FACTOR_ON = "user.second_factor_on", gettext_lazy("Two-step sign-in turned on")
    SECOND_FACTOR_OFF = "user.second_factor_off", gettext_lazy("Two-step sign-in turned off")


@dataclass(frozen=True)
class Handover:
    """A link that did not go by mail, and the mail server's reason if there is one."""

    link: str
    mail_problem: str = ""


def issue_password_link(user: User, *, by: User) -> Handover | None:
    """Mail it to the user. Only where that cannot be done does the administrator see it."""
    _check_active(user)
    if not direct_mail.is_possible():
        return Handover(hand_out_password_link(user, by=by))
    try:
        _mail_link(user)
    except Refusal as refusal:
        return Handover(hand_out_password_link(user, by=by), str(refusal))
    note(CredentialEvent.LINK_MAILED, user, by=by)
    return None


def hand_out_password_link(user: User, *, by: User | None) -> str:
    """Whoever holds the link could act as the user, so the record says who was given it."""
    _check_active(user)
    note(CredentialEvent.LINK_SHOWN, user, by=by)
    return _link(user)


def mail_forgotten_password_link(user: User) -> None:
    """A failure is only logged: to show it would tell a stranger that the address is known."""
    try:
        _mail_link(user)
    except Refusal as refusal:
        logger.warning("No password link went to user %s: %s", user.pk, refusal)


def set_password(user: User, password: str) -> None:
    user.set_password(password)
    with writing():
        user.save(update_fields=["password"])
        note(CredentialEvent.PASSWORD_SET, user, by=user)


def remove_second_factor(user: User, *, by: User | None) -> None:
    """For a user who has lost both the authenticator and the recovery codes."""
    with writing():
        removed, _kinds = Authenticator.objects.filter(user=user).delete()
        if not removed:
            raise Refusal(_("This user does not use two-step sign-in."))
        note(CredentialEvent.SECOND_FACTOR_OFF, user, by=by)


def sealed_out() -> list[User]:
    """Those whose second step was sealed under another key, as after a restore without it."""
    found = []
    apps = Authenticator.objects.filter(type=Authenticator.Type.TOTP, user__is_active=True)
    for each in apps.select_related("user"):
        try:
            sealing.unseal(each.data["secret"])
        except sealing.WrongKey:
            found.append(each.user)
    return found


def key_problem() -> str:
    if not (users := sealed_out()):
        return ""
    return _(
        "These users cannot sign in, because their second step was stored under another key: "
        "%(names)s. Put the earlier key in BORDERDESK_TWO_STEP_KEY, or turn it off for each."
    ) % {"names": ", ".join(each.username for each in users)}


def note(kind: CredentialEvent, user: User, *, by: User | None) -> None:
    record(kind, by=by, text=describe(user), data={"user": user.pk})


def _check_active(user: User) -> None:
    if not user.is_active:
        raise Refusal(_("This user is deactivated."))


def _link(user: User) -> str:
    """It is signed over the present password, so it works once."""
    parts = [user_pk_to_url_str(user), default_token_generator.make_token(user)]
    # From the settings: a request's Host header is the sender's to choose.
    return settings.BASE_URL + reverse("account_reset_password_from_key", args=parts)


def _mail_link(user: User) -> None:
    context = {"user": user, "link": _link(user), "days": LINK_DAYS}
    direct_mail.send("accounts/password-link", context, to=user.email)

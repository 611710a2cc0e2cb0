"""Who has an account, and in which role."""

from dataclasses import asdict, dataclass

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import Q, TextChoices
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import Role, User
from coordination.rules.faults import Refusal
from coordination.services.background import sweep_soon
from coordination.services.office import check_address, describe_changes, set_up
from coordination.services.record import record, writing


class AccountEvent(TextChoices):
    CREATED = "user.created", gettext_lazy("User added")
    CHANGED = "user.changed", gettext_lazy("User changed")
    DEACTIVATED = "user.deactivated", gettext_lazy("User deactivated")
    REACTIVATED = "user.reactivated", gettext_lazy("User reactivated")


@dataclass(frozen=True)
class Person:
    """Whoever an account is for. Without a user name, the address serves as one."""

    email: str
    first_name: str = ""
    last_name: str = ""
    username: str = ""

    def as_fields(self) -> dict[str, str]:
        email = self.email.lower()
        return asdict(self) | {"email": email, "username": self.username or email}


def first_run_link() -> str | None:
    """Where the first user creates their account. None once anyone has one."""
    if User.objects.exists():
        return None
    return settings.BASE_URL + reverse("first-run", args=[_first_run_token()])


def opens_first_run(token: str) -> bool:
    return constant_time_compare(token, _first_run_token()) and not User.objects.exists()


def complete_first_run(
    person: Person,
    password: str,
    *,
    country: str,
    office_name: str,
    office_email: str,
    partner_email: str,
) -> User:
    """Create the first administrator and the office, both or neither."""
    try:
        validate_password(password, User(**person.as_fields()))
    except ValidationError as error:
        raise Refusal(" ".join(error.messages), field="password") from None
    with writing():
        # Of two who opened the link together, the second waits for the first and stops here.
        if User.objects.exists():
            raise Refusal(_("This link has been used. Ask the administrator for an account."))
        user = create_user(person, Role.ADMINISTRATOR, password=password, by=None)
        set_up(country, office_email, partner_email, name=office_name, by=user)
        sweep_soon()  # None counts before there is an office, and the status page would alarm.
    return user


def create_user(
    person: Person, role: Role, *, password: str | None = None, by: User | None
) -> User:
    """Without a password the account waits for `credentials.issue_password_link`."""
    user = User(**person.as_fields(), role=role)
    user.set_password(password)
    with writing():
        _check_names(user)
        user.save()
        _record(AccountEvent.CREATED, user, by, f"role: {user.role}")
    return user


def change_user(user: User, person: Person, role: Role, *, by: User | None) -> None:
    with writing():
        user.refresh_from_db()
        if role != Role.ADMINISTRATOR:
            _check_not_last_administrator(user, field="role")
        wanted = person.as_fields() | {"role": str(role)}
        changes = describe_changes(user, wanted)
        for name, value in wanted.items():
            setattr(user, name, value)
        _check_names(user)
        if changes:
            user.save()
            _record(AccountEvent.CHANGED, user, by, changes)


def deactivate(user: User, *, by: User | None) -> None:
    """Users are never deleted, because the record names them."""
    with writing():
        user.refresh_from_db()
        if not user.is_active:
            raise Refusal(_("This user is already deactivated."))
        _check_not_last_administrator(user)
        user.is_active = False
        # Sessions and password links hang on the password: none may revive with the account.
        user.set_unusable_password()
        user.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
        user.save()
        _record(AccountEvent.DEACTIVATED, user, by)


def reactivate(user: User, *, by: User | None) -> None:
    with writing():
        if not User.objects.filter(pk=user.pk, is_active=False).update(is_active=True):
            raise Refusal(_("This user is already active."))
        user.refresh_from_db()
        _record(AccountEvent.REACTIVATED, user, by)


def choose_language(user: User, language: str) -> None:
    if language in dict(settings.LANGUAGES):
        User.objects.filter(pk=user.pk).update(language=language)


def called(name: str) -> Q:
    """Users sign in by either name, so the two share one namespace."""
    return Q(username__iexact=name) | Q(email__iexact=name)


def describe(user: User) -> str:
    return f"{user} <{user.email}>"


def _first_run_token() -> str:
    # Derived rather than stored, so that every web process and every restart agrees on it.
    return salted_hmac("first-run", "link", algorithm="sha256").hexdigest()[:40]


def _check_names(user: User) -> None:
    check_address(user.email, "email")
    others = User.objects.exclude(pk=user.pk)
    for field in ("email", "username"):
        name = getattr(user, field)
        if others.filter(called(name)).exists():
            message = _("Another user already signs in as %(name)s.") % {"name": name}
            raise Refusal(message, field=field)


def _check_not_last_administrator(user: User, field: str | None = None) -> None:
    administrators = User.objects.filter(is_active=True, role=Role.ADMINISTRATOR)
    if list(administrators[:2]) == [user]:
        raise Refusal(_("This is the only administrator. Appoint another one first."), field=field)


def _record(kind: AccountEvent, user: User, by: User | None, details: str = "") -> None:
    record(kind, by=by, text=f"{describe(user)}\n{details}".strip(), data={"user": user.pk})

"""Encrypts the secrets of two-step sign-in, so that a backup without the key gives none away."""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.utils.crypto import salted_hmac

_SEALED = "sealed:"


class WrongKey(Exception):
    """It was sealed under another key than this installation's."""


def seal(secret: str) -> str:
    return (
        secret
        if secret.startswith(_SEALED)
        else _SEALED + _cipher().encrypt(secret.encode()).decode()
    )


def unseal(stored: str) -> str:
    """What was never sealed is returned as it is."""
    if not stored.startswith(_SEALED):
        return stored
    try:
        return _cipher().decrypt(stored.removeprefix(_SEALED)).decode()
    except InvalidToken:
        raise WrongKey from None


def _cipher() -> Fernet:
    key = salted_hmac("two-step", "secrets", secret=settings.TWO_STEP_KEY, algorithm="sha256")
    return Fernet(urlsafe_b64encode(key.digest()))

"""OAuth 2 access tokens for IMAP and SMTP. They expire within hours, so none is a setting."""

import time
from pathlib import Path
from urllib.parse import urlsplit

import requests

from coordination.mail.account import TIMEOUT_S, Account, MailboxError, is_loopback

_RENEWED_EARLY_S = 120
# Each token with the moment until which it is used.
_tokens: dict[Account, tuple[str, float]] = {}


def access_token(account: Account) -> str:
    """Empty for an account that signs in with a password."""
    if account.token_file:
        return _from_file(account.token_file)
    if not account.token_url:
        return ""
    token, used_until = _tokens.get(account, ("", 0.0))
    if time.time() >= used_until:
        token, lifetime_s = _by_client_credentials(account)
        _tokens[account] = token, time.time() + lifetime_s - _RENEWED_EARLY_S
    return token


def forget_tokens() -> None:
    """After a failure: the token may have been revoked before its time."""
    _tokens.clear()


def _from_file(path: str) -> str:
    try:
        token = Path(path).read_text("utf-8-sig").strip()
    except (OSError, UnicodeError) as error:
        raise MailboxError(f"The token file {path} could not be read: {error}") from error
    if not token:
        raise MailboxError(f"The token file {path} is empty.")
    return token


def _by_client_credentials(account: Account) -> tuple[str, float]:
    """RFC 6749, section 4.4."""
    address = urlsplit(account.token_url)
    if address.scheme != "https" and not is_loopback(address.hostname or ""):
        raise MailboxError("The option token_url must begin with https://.")
    form = {
        "grant_type": "client_credentials",
        "client_id": account.client_id,
        "client_secret": account.secret,
        "scope": account.scope or None,
    }
    try:
        response = requests.post(account.token_url, form, timeout=TIMEOUT_S, allow_redirects=False)
        answer = dict(response.json())
        if "access_token" in answer:
            return str(answer["access_token"]), float(answer.get("expires_in", 0))
        cause = answer.get("error_description") or answer.get("error") or response.status_code
    except (requests.RequestException, TypeError, ValueError) as error:
        cause = error
    raise MailboxError(f"{address.hostname} gave no token for the mailbox: {cause}")

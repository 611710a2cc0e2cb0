"""Hands one message to the mail server, and reports what the server said."""

import smtplib
import ssl
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from urllib.parse import SplitResult, unquote, urlsplit

TIMEOUT_S = 30
# A server that is slow to answer DATA may have taken the message already, and to hang up would
# repeat it at every attempt (RFC 5321, 4.5.3.2.6).
DATA_TIMEOUT_S = 300
_DEFAULT_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465, "smtp+ssl": 465}


class Result(Enum):
    ACCEPTED = auto()
    DEFERRED = auto()
    REJECTED = auto()
    # Nothing is wrong with this message, and the next would fare no better.
    UNREACHABLE = auto()


@dataclass(frozen=True)
class ServerAnswer:
    result: Result
    text: str


def send(url: str, sender: str, to: str, content: bytes) -> ServerAnswer:
    try:
        server = _connect(url)
    except (OSError, ValueError) as error:
        return _unreachable(error)
    try:
        return _transmit(server, sender, to, content)
    except smtplib.SMTPResponseException as error:
        return _answer(error.smtp_code, error.smtp_error)
    except UnicodeEncodeError:
        return ServerAnswer(Result.REJECTED, "The address holds letters that SMTP cannot carry.")
    except OSError as error:
        return _unreachable(error)
    finally:
        # A failure to say goodbye must not undo an acceptance.
        with suppress(OSError):
            server.quit()
        server.close()


def _parse(url: str) -> tuple[SplitResult, tuple[str, int]]:
    # The parser's own complaints may quote the password, and ours are shown on pages.
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _DEFAULT_PORTS and parts.hostname and "@" not in "".join(parts[2:]):
            return parts, (parts.hostname, parts.port or _DEFAULT_PORTS[parts.scheme])
    raise ValueError(
        "EMAIL_URL must look like smtp+tls://user:password@host:587, "
        "with punctuation in the password percent-encoded."
    )


def _connect(url: str) -> smtplib.SMTP:
    parts, address = _parse(url)
    server: smtplib.SMTP
    if parts.scheme in ("smtps", "smtp+ssl"):
        server = smtplib.SMTP_SSL(*address, timeout=TIMEOUT_S, context=ssl.create_default_context())
    else:
        server = smtplib.SMTP(*address, timeout=TIMEOUT_S)
    try:
        if parts.scheme == "smtp+tls":
            server.starttls(context=ssl.create_default_context())
        server.ehlo_or_helo_if_needed()
        if parts.username:
            server.login(unquote(parts.username), unquote(parts.password or ""))
    except (OSError, ValueError):
        server.close()
        raise
    return server


def _transmit(server: smtplib.SMTP, sender: str, to: str, content: bytes) -> ServerAnswer:
    """Step by step, because `sendmail` drops the final answer, which is our proof of sending."""
    code, text = server.mail(sender)
    if code < 300:
        code, text = server.rcpt(to)
    if code < 300:
        code, text = _data(server, content)
    return _answer(code, text)


def _data(server: smtplib.SMTP, content: bytes) -> tuple[int, bytes]:
    assert server.sock
    server.sock.settimeout(DATA_TIMEOUT_S)
    try:
        return server.data(content)
    finally:
        if server.sock:
            server.sock.settimeout(TIMEOUT_S)


def _answer(code: int, text: bytes | str) -> ServerAnswer:
    results = {2: Result.ACCEPTED, 5: Result.REJECTED}
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return ServerAnswer(results.get(code // 100, Result.DEFERRED), f"{code} {words}")


def _unreachable(error: Exception) -> ServerAnswer:
    return ServerAnswer(Result.UNREACHABLE, f"The mail server could not be used: {error}")

"""Hands one message to the mail server, and reports what the server said."""

import re
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from enum import Enum, auto
from urllib.parse import parse_qsl, unquote, urlsplit

from coordination.mail import refusals
from coordination.mail.account import TOKEN_OPTIONS, Account, MailboxError, is_loopback
from coordination.mail.addresses import on_the_wire
from coordination.mail.budget import Budget
from coordination.mail.oauth import access_token, forget_tokens

TIMEOUT_S = 30
# For the whole conversation, however much the server says.
BUDGET_S = 120
# A server may scan a message before it answers, and to hang up leaves its fate unknown.
DATA_TIMEOUT_S = BUDGET_S
OWN_ACCOUNT = "The mail server refuses the office's own account"

_NOT_ASCII = "The address holds letters that SMTP cannot carry."
_DEFAULT_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465, "smtp+ssl": 465}


class Result(Enum):
    ACCEPTED = auto()
    DEFERRED = auto()
    REJECTED = auto()
    # Nothing is wrong with this message, and the next would fare no better.
    UNREACHABLE = auto()
    # The server has the whole message and never said what it did with it.
    UNANSWERED = auto()


@dataclass(frozen=True)
class ServerAnswer:
    result: Result
    text: str


class _Client(smtplib.SMTP):
    def __init__(self, account: Account, budget: Budget, *, tls: bool) -> None:
        self._budget, self._tls = budget, tls
        self.has_handed_over = False
        super().__init__(account.host, account.port, timeout=TIMEOUT_S)

    def _get_socket(self, host: str, port: int, timeout: float) -> socket.socket:
        return self._budget.connect(host, port, timeout, tls=self._tls)

    def hand_over(self, content: bytes) -> tuple[int, bytes]:
        """Like `data`, but notes the point from which a failure may hide a delivery."""
        code, text = self.docmd("DATA")
        if code != 354:
            return (code if code >= 400 else 451), text
        assert self.sock
        self.sock.settimeout(DATA_TIMEOUT_S)
        self.send(re.sub(rb"(?m)^\.", b"..", content).removesuffix(b"\r\n") + b"\r\n.\r\n")
        self.has_handed_over = True
        return self.getreply()


def send(
    url: str, sender: str, to: str, content: bytes, *, copies: Sequence[str] = ()
) -> ServerAnswer:
    """Only `to` decides the result. A refusal of one of the `copies` is added to its text."""
    with Budget(BUDGET_S) as budget:
        try:
            server = _connect(url, budget)
        except smtplib.SMTPAuthenticationError as error:
            forget_tokens()
            words = _words(error.smtp_code, error.smtp_error)
            return ServerAnswer(Result.UNREACHABLE, f"{OWN_ACCOUNT}: {words}")
        except (OSError, ValueError, MailboxError) as error:
            return _unreachable(budget.explain(error))
        with closing(server):
            try:
                answer = _transmit(server, on_the_wire(sender), on_the_wire(to), content, copies)
            except UnicodeEncodeError:
                return ServerAnswer(Result.REJECTED, _NOT_ASCII)
            except OSError as error:
                fate = _unanswered if server.has_handed_over else _unreachable
                return fate(budget.explain(error))
            # The farewell is not waited for: nothing that the server says now matters.
            with suppress(OSError):
                server.putcmd("QUIT")
            return answer


def sends_password_in_clear(url: str) -> bool:
    """Whether this EMAIL_URL signs in to another machine without TLS."""
    try:
        _scheme, account = _parse(url)
    except ValueError:
        return False
    return bool(account.secret) and _is_exposed(account)


def _is_exposed(account: Account) -> bool:
    return not (account.is_encrypted or is_loopback(account.host))


def _parse(url: str) -> tuple[str, Account]:
    # The parser's own complaints may quote the password, and ours are shown on pages.
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _DEFAULT_PORTS and parts.hostname and "@" not in "".join(parts[2:]):
            options = dict(parse_qsl(parts.query))
            token_file, token_url, client_id, scope = (options.get(x, "") for x in TOKEN_OPTIONS)
            return parts.scheme, Account(
                parts.hostname,
                parts.port or _DEFAULT_PORTS[parts.scheme],
                is_encrypted=parts.scheme != "smtp",
                user=unquote(parts.username or ""),
                secret=unquote(parts.password or ""),
                folder="",
                token_file=token_file,
                token_url=token_url,
                client_id=client_id,
                scope=scope,
            )
    raise ValueError(
        "EMAIL_URL must look like smtp+tls://user:password@host:587, "
        "with punctuation in the password percent-encoded."
    )


def _connect(url: str, budget: Budget) -> _Client:
    scheme, account = _parse(url)
    if (account.token_file or account.token_url) and _is_exposed(account):
        raise ValueError("EMAIL_URL: a token needs smtp+tls:// or smtps://.")
    token = access_token(account)
    server = _Client(account, budget, tls=scheme in ("smtps", "smtp+ssl"))
    try:
        if scheme == "smtp+tls":
            server.starttls(context=ssl.create_default_context())
        server.ehlo_or_helo_if_needed()
        if account.user:
            _sign_in(server, account, token)
    except (OSError, ValueError):
        server.close()
        raise
    return server


def _sign_in(server: _Client, account: Account, token: str) -> None:
    user, secret = account.user, account.secret
    if token:
        # A server explains a refusal in a challenge, and gives its verdict after an empty line.
        _authenticate(server, "XOAUTH2", f"user={user}\1auth=Bearer {token}\1\1", "")
    elif (user + secret).isascii():
        server.login(user, secret)
    elif "PLAIN" in server.esmtp_features.get("auth", "").upper().split():
        _authenticate(server, "PLAIN", f"\0{user}\0{secret}")
    else:
        _authenticate(server, "LOGIN", user, secret)


def _authenticate(server: _Client, mechanism: str, *responses: str) -> None:
    """SASL in UTF-8 (RFC 4616), where smtplib knows only ASCII."""
    code, text = server.docmd("AUTH", mechanism)
    for response in responses:
        if code == 334:
            code, text = server.docmd(b64encode(response.encode()).decode())
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)


def _transmit(
    server: _Client, sender: str, to: str, content: bytes, copies: Sequence[str]
) -> ServerAnswer:
    """Step by step, because `sendmail` drops the final answer, which is our proof of sending."""
    code, text = server.mail(sender)
    if code // 100 != 2:
        return _answer(code, text, about_the_sender=True)
    code, text = server.rcpt(to)
    if code // 100 != 2:
        return _answer(code, text, at_recipient=True)
    uncopied = [f"No copy to {each}: {why}" for each in copies if (why := _refusal(server, each))]
    code, text = server.hand_over(content)
    if code // 100 not in (2, 4, 5):
        return _unanswered("its answer could not be read")
    answer = _answer(code, text)
    return ServerAnswer(answer.result, "\n".join([answer.text, *uncopied]))


def _refusal(server: _Client, copy: str) -> str:
    if not (address := on_the_wire(copy)).isascii():
        return _NOT_ASCII
    code, text = server.rcpt(address)
    return "" if code // 100 == 2 else _words(code, text)


def _answer(
    code: int, text: bytes, *, about_the_sender: bool = False, at_recipient: bool = False
) -> ServerAnswer:
    """A 5xx is final only if the message is known to be at fault. Any other may be mended."""
    words = _words(code, text)
    if code // 100 != 5:
        return ServerAnswer(Result.ACCEPTED if code // 100 == 2 else Result.DEFERRED, words)
    if about_the_sender or refusals.blames_the_sender(words):
        return ServerAnswer(Result.DEFERRED, f"{OWN_ACCOUNT}: {words}")
    is_final = refusals.blames_the_message(words, at_recipient=at_recipient)
    return ServerAnswer(Result.REJECTED if is_final else Result.DEFERRED, words)


def _words(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} {words}".replace("\0", "")


def _unreachable(cause: str) -> ServerAnswer:
    return ServerAnswer(Result.UNREACHABLE, f"The mail server could not be used: {cause}")


def _unanswered(cause: str) -> ServerAnswer:
    return ServerAnswer(
        Result.UNANSWERED,
        f"The mail server took the whole message and did not confirm it ({cause}). It may have "
        "been delivered, so it is not sent again unless you ask. Find out from the addressee or "
        "the server's log, then record it as sent or try again.",
    )

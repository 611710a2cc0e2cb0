"""An account on a mail server, and how IMAP_URL names one."""

from dataclasses import dataclass, field
from datetime import date
from ipaddress import ip_address
from urllib.parse import parse_qsl, unquote, urlsplit

from coordination.rules.faults import Refusal

TIMEOUT_S = 30
_PORTS = {"imaps": 993, "imap": 143}
TOKEN_OPTIONS = ("token_file", "token_url", "client_id", "scope")
_OPTIONS = ("since", "skip", *TOKEN_OPTIONS)


class MailboxError(Refusal):
    """In words fit for staff, and without any secret."""


@dataclass(frozen=True)
class Account:
    host: str
    port: int
    is_encrypted: bool
    user: str
    # The password or, with `token_url`, the OAuth client's secret.
    secret: str = field(repr=False)
    folder: str
    since: date | None = None
    token_file: str = ""
    token_url: str = ""
    client_id: str = ""
    scope: str = ""
    # Folders that are not read, with those below them.
    skip: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.user} at {self.host}:{self.port}/{self.folder}"

    @classmethod
    def from_url(cls, url: str) -> "Account":
        try:
            parts = urlsplit(url)
            host, port = parts.hostname, parts.port or _PORTS[parts.scheme]
        except (KeyError, ValueError):
            host = None
        # After an unescaped slash, the rest of a password would pass for the folder's name.
        if not host or not parts.username or "@" in parts.path + parts.fragment:
            raise MailboxError(
                "IMAP_URL must look like imaps://user:password@host/INBOX, with any of / ? # @ "
                "in the password percent-encoded."
            )
        if parts.scheme == "imap" and not is_loopback(host):
            raise MailboxError("IMAP_URL: imap:// is for this machine only. Use imaps://.")
        pairs = parse_qsl(parts.query)
        options = {name: value for name, value in pairs if name != "skip"}
        if not set(options) <= set(_OPTIONS):
            raise MailboxError(f"IMAP_URL knows only these options: {', '.join(_OPTIONS)}.")
        return cls(
            host,
            port,
            parts.scheme == "imaps",
            unquote(parts.username),
            unquote(parts.password or ""),
            unquote(parts.path).strip("/") or "INBOX",
            _day(options.pop("since", "")),
            skip=tuple(value for name, value in pairs if name == "skip"),
            **options,
        )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if text else None
    except ValueError:
        raise MailboxError("IMAP_URL: since must be a date such as 2027-02-20.") from None

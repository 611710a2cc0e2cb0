"""The folders that an IMAP server lists, and which of them incoming mail can lie in."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from imap_tools.imap_utf7 import utf7_decode

from coordination.mail.account import Account, MailboxError
from coordination.models.base import folded

_LINE = re.compile(rb'\((?P<flags>[^)]*)\) +(?:"\\?(?P<delimiter>.)"|NIL) +(?P<name>.+)', re.I)
_HOLDS_NO_MAIL = {"\\noselect", "\\nonexistent"}
# By the flag of RFC 6154 or, on a server that sets it on no folder, by the usual names.
_OUR_OWN_WRITING = {
    "\\sent": re.compile(
        r"sent( items| mail| messages)?|saadetud( uksused)?|nosutit(ie|as)( \w+)?"
    ),
    "\\drafts": re.compile(r"drafts?|mustandid|melnraksti"),
}


@dataclass(frozen=True)
class Listed:
    name: str
    # As the server spells it, ready to be sent back.
    raw: bytes
    flags: frozenset[str]
    delimiter: str

    def lies_within(self, other: str) -> bool:
        name, other = self.name.casefold(), other.casefold()
        return name == other or bool(self.delimiter and name.startswith(other + self.delimiter))

    @property
    def plain_name(self) -> str:
        """Some servers keep every folder below INBOX."""
        return folded(self.name.removeprefix(f"INBOX{self.delimiter}"))


def listed(lines: Iterable[bytes | tuple[bytes, bytes] | None]) -> Iterator[Listed]:
    """From the answer to LIST. A name may be an atom, a quoted string or a literal."""
    for line in filter(None, lines):
        found = _LINE.match(line[0] if isinstance(line, tuple) else line)
        if not found:
            raise MailboxError(f"The mail server lists a folder that cannot be told: {line!r}")
        name = line[1] if isinstance(line, tuple) else _unquoted(found["name"])
        yield Listed(
            _readable(name),
            b'"%b"' % re.sub(rb'(["\\])', rb"\\\1", name),
            frozenset(found["flags"].decode(errors="replace").lower().split()),
            (found["delimiter"] or b"").decode(errors="replace"),
        )


def besides_the_main_one(folders: Sequence[Listed], account: Account) -> list[Listed]:
    """All to which a rule or a colleague may have moved a message."""
    left_out = {each for each in folders if each.flags & _HOLDS_NO_MAIL}
    for flag, usual_name in _OUR_OWN_WRITING.items():
        flagged = [each for each in folders if flag in each.flags]
        left_out.update(flagged or (x for x in folders if usual_name.fullmatch(x.plain_name)))
    main = "INBOX" if account.folder.upper() == "INBOX" else account.folder
    return [
        each
        for each in folders
        if each not in left_out
        and main != ("INBOX" if each.name.upper() == "INBOX" else each.name)
        and "*" not in account.skip
        and not any(map(each.lies_within, account.skip))
    ]


def _unquoted(name: bytes) -> bytes:
    return re.sub(rb"\\(.)", rb"\1", name[1:-1]) if name.startswith(b'"') else name


def _readable(name: bytes) -> str:
    try:
        return str(utf7_decode(name)) if name.isascii() else name.decode()
    except ValueError:
        return name.decode(errors="replace")

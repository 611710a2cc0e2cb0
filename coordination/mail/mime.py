"""Takes a message apart, within limits, and opens the wrappers that hide its parts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from email.message import Message
from email.parser import BytesParser
from email.policy import Compat32
from typing import Any, cast

from asn1crypto.cms import ContentInfo

from coordination.mail import outlook, tnef
from coordination.mail.text import decoded

LONGEST_HEADER = 10_000
# Parsing costs depth times lines. A 50 MB attachment has 690,000.
DEEPEST = 20
MOST_PARTS = 1000
MOST_LINES = 1_000_000
# Of one part. The parser looks through them again for each part inside it.
MOST_HEADERS = 1000

REPORTS = tuple(
    f"message/{form}{kind}"
    for form in ("", "global-")  # RFC 6533
    for kind in ("delivery-status", "disposition-notification")
)
_MESSAGES = ("message/rfc822", "message/global")
_SMIME = ("application/pkcs7-mime", "application/x-pkcs7-mime")
_UNOPENED = "unopened-"
_LONGEST_HEAD = 1_000_000


class TooInvolved(Exception):
    """The message is past one of the limits."""


@dataclass(frozen=True)
class Part:
    message: Message
    # It belongs to a message that is forwarded or returned.
    is_enclosed: bool
    is_damaged: bool = False
    is_encrypted: bool = False

    @property
    def kind(self) -> str:
        return self.message.get_content_type().removeprefix(_UNOPENED)

    @property
    def content(self) -> bytes:
        return _content(self.message)

    @property
    def text(self) -> str:
        return decoded(self.content, self.message.get_content_charset()).replace("\r\n", "\n")

    @property
    def fields(self) -> str:
        """Of a report or an enclosed header, each on one line. Blank lines part the groups."""
        return self.text.replace("\n ", " ").replace("\n\t", " ")


def header_of(head: bytes) -> Message:
    return BytesParser(policy=_Lenient()).parsebytes(head[:_LONGEST_HEAD], headersonly=True)


def parts_of(content: bytes) -> Iterator[Part]:
    """The leaves, in order. An enclosed message gives its header, and then its own leaves."""
    reader = _Reader()
    return reader.walk(reader.parse(content, depth=0), is_enclosed=False)


class _Lenient(Compat32):
    """The modern policy raises on many malformed headers. This one only hands them over."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        raw = value[:LONGEST_HEADER].encode("utf-8", "surrogateescape")
        return decoded(raw).replace("\r", "").replace("\n", "")


class _Node(Message):
    """Stops the parser at the first part past a limit, before that part's lines are read."""

    depth = 0
    count_part: Callable[[int], None]

    def attach(self, payload: Any) -> None:
        payload.depth = self.depth + 1
        self.count_part(payload.depth)
        super().attach(payload)

    def set_raw(self, name: str, value: Any) -> None:
        if len(self) >= MOST_HEADERS:
            raise TooInvolved
        super().set_raw(name, value)

    def get_content_type(self) -> str:
        """Keeps the parser out of message/*: it garbles those that are encoded, or are reports."""
        kind = super().get_content_type()
        return _UNOPENED + kind if kind.startswith("message/") else kind


class _Reader:
    """Counts parts and lines across all the wrappers of one message."""

    def __init__(self) -> None:
        self._parts = self._lines = 0

    def parse(self, content: bytes, depth: int) -> _Node:
        self._count_part(depth)
        lines = content.count(b"\n") + content.count(b"\r") - content.count(b"\r\n")
        # What is wrapped is parsed once more for each wrapper.
        self._lines += lines
        if lines > MOST_LINES or self._lines > 3 * MOST_LINES:
            raise TooInvolved

        def node(policy: Any) -> _Node:
            made = _Node(policy)
            made.depth, made.count_part = depth, self._count_part
            return made

        return cast(_Node, BytesParser(cast(Any, node), policy=_Lenient()).parsebytes(content))

    def walk(self, node: _Node, *, is_enclosed: bool) -> Iterator[Part]:
        children: Any = node.get_payload() if node.is_multipart() else None
        if children is None:
            yield from self._unwrapped(node, is_enclosed)
        for child in children or ():
            yield from self.walk(child, is_enclosed=is_enclosed)

    def _unwrapped(self, node: _Node, is_enclosed: bool) -> Iterator[Part]:
        kind, name = Part(node, is_enclosed).kind, node.get_filename("").lower()
        content = b"" if kind.startswith(("text/", "multipart/")) else _content(node)
        is_msg = name.endswith(".msg") and outlook.is_msg(content)
        is_saved = is_msg or (name.endswith(".eml") and kind not in _MESSAGES and bool(content))
        try:
            if kind in _MESSAGES or is_saved:
                inner: bytes | None = outlook.msg_as_mime(content) if is_msg else content
            elif tnef.is_tnef(content):
                inner = tnef.tnef_as_mime(content)
            elif kind in _SMIME or name == "smime.p7m":
                inner = _signed_content(content)
            else:
                yield Part(node, is_enclosed, is_encrypted=kind == "application/pgp-encrypted")
                return
        except Exception:  # A damaged wrapper raises nearly anything. It can still be downloaded.
            yield Part(node, is_enclosed, is_damaged=True)
            return
        if inner is None or is_saved:
            yield Part(node, is_enclosed, is_encrypted=inner is None)
        if inner is not None:
            message = self.parse(inner, node.depth + 1)
            if is_message := kind in _MESSAGES or is_saved:
                yield Part(_as_header_part(message), is_enclosed)
            yield from self.walk(message, is_enclosed=is_enclosed or is_message)

    def _count_part(self, depth: int) -> None:
        self._parts += 1
        if depth > DEEPEST or self._parts > MOST_PARTS:
            raise TooInvolved


def _as_header_part(message: Message) -> Message:
    part = Message()
    part["Content-Type"] = "text/rfc822-headers"
    part.set_payload("".join(f"{name}: {value}\n" for name, value in message.items()).encode())
    return part


def _content(part: Message) -> bytes:
    if encoding := part.get("Content-Transfer-Encoding"):
        part.replace_header("Content-Transfer-Encoding", encoding.strip())
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _signed_content(content: bytes) -> bytes | None:
    """What opaque S/MIME wraps (RFC 8551, 3.5.2), or None if it is encrypted."""
    info = ContentInfo.load(content)
    if info["content_type"].native != "signed_data":
        return None
    return bytes(info["content"]["encap_content_info"]["content"].native)

"""Reads winmail.dat, in which Outlook packs a message's text and files (MS-OXTNEF)."""

from collections.abc import Iterator

from coordination.mail.mapi import UNICODE, Item, Tag, as_mime

_SIGNATURE = b"\x78\x9f\x3e\x22"
_OF_AN_ATTACHMENT = 2
_NEW_ATTACHMENT = 0x9002
_PROPERTY_LISTS = (0x9003, 0x9005)
# The older attributes that stand for a property.
_ATTRIBUTES = {
    0x8004: Tag.SUBJECT,
    0x800C: Tag.BODY,
    0x800F: Tag.ATTACHMENT_DATA,
    0x8010: Tag.SHORT_FILE_NAME,
    0x9007: Tag.CODE_PAGE,
}
_MULTIPLE, _OBJECT = 0x1000, 0x000D
_OF_ANY_LENGTH = (0x001E, UNICODE, 0x0102, _OBJECT)
_SIZES = dict.fromkeys((1, 2, 3, 4, 10, 11), 4) | dict.fromkeys((5, 6, 7, 20, 64), 8) | {72: 16}
_MOST_FIELDS = 500_000


def is_tnef(content: bytes) -> bool:
    return content.startswith(_SIGNATURE)


def tnef_as_mime(content: bytes) -> bytes:
    return as_mime(_message(_Cursor(memoryview(content), iter(range(_MOST_FIELDS)))))


class _Cursor:
    """Raises ValueError at the end of the bytes, so that no count in them is believed."""

    def __init__(self, rest: memoryview, allowance: Iterator[int]) -> None:
        self.rest, self._allowance = rest, allowance

    def take(self, size: int, *, padded: bool = False) -> "_Cursor":
        if size > len(self.rest) or next(self._allowance, None) is None:
            raise ValueError("The winmail.dat is cut short, or has no end of fields.")
        taken, self.rest = self.rest[:size], self.rest[size + (-size % 4 if padded else 0) :]
        return _Cursor(taken, self._allowance)

    def number(self, size: int = 4) -> int:
        return int.from_bytes(self.take(size).rest, "little")


def _message(stream: _Cursor) -> Item:
    message = Item()
    stream.take(6)
    # Fewer bytes than an empty attribute has are a mail gateway's padding.
    while len(stream.rest) >= 11:
        level, name = stream.number(1), stream.number() & 0xFFFF
        value, _checksum = stream.take(stream.number()), stream.take(2)
        if name == _NEW_ATTACHMENT or (level == _OF_AN_ATTACHMENT and not message.attachments):
            message.attachments.append(Item())
        item = message.attachments[-1] if level == _OF_AN_ATTACHMENT else message
        if name in _PROPERTY_LISTS:
            _read_properties(value, item)
        elif name in _ATTRIBUTES:
            item.properties.setdefault(_ATTRIBUTES[name], (0, bytes(value.rest)))
    return message


def _read_properties(stream: _Cursor, item: Item) -> None:
    for _each in range(stream.number()):
        kind, tag = stream.number(2), stream.number(2)
        if tag >= 0x8000:  # It has a name: a GUID, then a number or a text.
            stream.take(16)
            stream.take(stream.number() if stream.number() else 4, padded=True)
        is_multiple, kind = kind & _MULTIPLE, kind & ~_MULTIPLE
        is_sized = kind in _OF_ANY_LENGTH
        for _value in range(stream.number() if is_multiple or is_sized else 1):
            value = stream.take(stream.number() if is_sized else _SIZES[kind], padded=True)
            if kind == _OBJECT:
                value.take(16)
            if kind == _OBJECT and is_tnef(bytes(value.rest[:4])):
                item.embedded = _message(value)
            else:
                item.properties[tag] = kind, bytes(value.rest)

"""Reads the .msg files in which Outlook saves messages (MS-OXMSG)."""

import re
import struct
from io import BytesIO
from typing import Any

from olefile import DEFECT_INCORRECT, MAGIC, OleFileIO

from coordination.mail.mapi import MOST_ITEMS, Item, Tag, as_mime

_STREAM = re.compile(r"__substg1\.0_([0-9A-F]{4})([0-9A-F]{4})", re.I)
_FIXED = "__properties_version1.0"
_EMBEDDED = "__substg1.0_3701000d"
_WANTED = frozenset(Tag)
_INTEGER, _TIME = 0x0003, 0x0040


def is_msg(content: bytes) -> bool:
    """True of Office's other old formats too."""
    return content.startswith(MAGIC[:4])


def msg_as_mime(content: bytes) -> bytes:
    with OleFileIO(BytesIO(content), raise_defects=DEFECT_INCORRECT) as file:
        if not file.exists(_FIXED):
            raise ValueError("This Office file is not a message.")
        return as_mime(_Reader(file, len(content)).item(file.root, [], header_size=32))


class _Reader:
    def __init__(self, file: OleFileIO, size: int) -> None:
        self._file, self._unread = file, size

    def item(self, storage: Any, path: list[str], *, header_size: int) -> Item:
        if len(storage.kids) > 5 * MOST_ITEMS:  # olefile walks them all to open each.
            raise ValueError("It has too many streams.")
        item = Item()
        for entry in storage.kids:
            name, inner = entry.name.lower(), [*path, entry.name]
            if name == _FIXED:
                table = self._read(entry, inner)[header_size:]
                for kind, tag, value in struct.iter_unpack("<HH4x8s", table[: len(table) & ~15]):
                    if kind in (_INTEGER, _TIME):
                        item.properties[tag] = kind, value
            elif name.startswith("__attach_version1.0_"):
                item.attachments.append(self.item(entry, inner, header_size=8))
            elif name == _EMBEDDED:
                item.embedded = self.item(entry, inner, header_size=24)
            elif (found := _STREAM.fullmatch(name)) and int(found[1], 16) in _WANTED:
                item.properties[int(found[1], 16)] = int(found[2], 16), self._read(entry, inner)
        return item

    def _read(self, entry: Any, path: list[str]) -> bytes:
        self._unread -= entry.size
        if self._unread < 0:
            raise ValueError("Its streams claim more bytes than the file has.")
        return bytes(self._file.openstream(path).read())

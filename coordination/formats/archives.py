"""Zip files from other people, read in memory and within limits. Nothing is unpacked to disk."""

import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from coordination.formats import limits
from coordination.formats.limits import unreadable_file
from coordination.rules.text import gettext as _

# All that `zipfile` lets out for a damaged archive.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)
_ENCRYPTED = 0x1
_DIRECTORY_ENTRY = b"PK\x01\x02"


@dataclass(frozen=True, slots=True)
class Member:
    """`path` is the sender's text: it names a member, and must never name a place on disk."""

    path: str
    size: int

    @property
    def name(self) -> str:
        return self.path.replace("\\", "/").rpartition("/")[2]


def is_zip(content: bytes) -> bool:
    """True of xlsx and ods workbooks too."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def list_members(content: bytes, filename: str) -> list[Member]:
    """The files inside, without folders and the litter that operating systems add."""
    with _opened(content, filename) as archive:
        return [member for member, _entry in _files(archive)]


def read_member(content: bytes, filename: str, path: str) -> bytes:
    with _opened(content, filename) as archive:
        for member, entry in _files(archive):
            if member.path == path:
                return _unpack(archive, entry, filename)
    raise unreadable_file(filename, _("The archive holds no %(path)s.") % {"path": path})


def read_members(content: bytes, filename: str) -> Iterator[tuple[Member, bytes]]:
    with _opened(content, filename) as archive:
        for member, entry in _files(archive):
            yield member, _unpack(archive, entry, filename)


@contextmanager
def _opened(content: bytes, filename: str) -> Iterator[zipfile.ZipFile]:
    limits.check_size(content, filename)
    if content.count(_DIRECTORY_ENTRY) > limits.MOST_MEMBERS:
        cause = _("The archive holds more than the limit of %(most)d files.")
        raise unreadable_file(filename, cause % {"most": limits.MOST_MEMBERS})
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
                cause = _("The file unpacks to more than the limit of %(most)d MB.")
                most = limits.MOST_UNPACKED_BYTES // limits.MEGABYTE
                raise unreadable_file(filename, cause % {"most": most})
            yield archive
    except _DAMAGE as error:
        raise unreadable_file(filename, _("The file is damaged or cut off.")) from error


def _files(archive: zipfile.ZipFile) -> Iterator[tuple[Member, zipfile.ZipInfo]]:
    for entry in archive.infolist():
        member = Member(entry.filename, entry.file_size)
        is_litter = member.name.startswith("._") or member.name in (".DS_Store", "Thumbs.db")
        if member.name and not is_litter:
            yield member, entry


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, filename: str) -> bytes:
    if entry.flag_bits & _ENCRYPTED:
        raise unreadable_file(filename, _("The file is protected by a password."))
    # `zipfile` bounds what it inflates at a time only for these two methods.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        cause = _("The archive uses an unusual compression. Pack it again as an ordinary zip.")
        raise unreadable_file(filename, cause)
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)

"""Stores files, each with its SHA-256."""

import hashlib
import unicodedata
from io import SEEK_END, BufferedReader, BytesIO

from django.core.files import File
from django.core.files.storage import default_storage

from coordination.models.files import StoredFile, rehearsed_files

_LONGEST_NAME = 200


def store(name: str, content: bytes) -> StoredFile:
    file = put_in_storage(name, BytesIO(content))
    file.save()
    return file


def put_in_storage(name: str, stream: BytesIO | BufferedReader) -> StoredFile:
    """The bytes are written but not yet the row, so that no row ever names a missing file."""
    sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    size = stream.seek(0, SEEK_END)
    stream.seek(0)
    path = f"{sha256[:2]}/{sha256}"
    if (rehearsed := rehearsed_files.get()) is not None:
        rehearsed[sha256] = stream.read()
    # A crash can leave a short file behind; storage then picks a fresh name.
    elif not (default_storage.exists(path) and default_storage.size(path) == size):
        path = default_storage.save(path, File(stream))
    return StoredFile(name=plain_name(name), size=size, sha256=sha256, content=path)


def plain_name(name: str) -> str:
    last_part = name.replace("\\", "/").rpartition("/")[2]
    printable = "".join(each for each in last_part if unicodedata.category(each)[0] != "C")
    return " ".join(printable.split())[-_LONGEST_NAME:] or "file"

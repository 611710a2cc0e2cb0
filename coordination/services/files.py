import hashlib
import unicodedata

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from coordination.models.files import StoredFile

_LONGEST_NAME = 200


def store(name: str, content: bytes) -> StoredFile:
    """The bytes are written before the row, so that no row ever names a missing file."""
    sha256 = hashlib.sha256(content).hexdigest()
    path = f"{sha256[:2]}/{sha256}"
    # A crash can leave a short file behind; storage then picks a fresh name.
    if not (default_storage.exists(path) and default_storage.size(path) == len(content)):
        path = default_storage.save(path, ContentFile(content))
    return StoredFile.objects.create(
        name=_plain_name(name), size=len(content), sha256=sha256, content=path
    )


def _plain_name(name: str) -> str:
    last_part = name.replace("\\", "/").rpartition("/")[2]
    printable = "".join(each for each in last_part if unicodedata.category(each)[0] != "C")
    return " ".join(printable.split())[-_LONGEST_NAME:] or "file"

"""A stored file, with its SHA-256."""

from contextvars import ContextVar

from django.db import models
from django.urls import reverse

from coordination.models.base import AppendOnly

# While an act is only rehearsed, the bytes that it would store, by their SHA-256.
rehearsed_files: ContextVar[dict[str, bytes] | None] = ContextVar("rehearsed_files", default=None)


def is_rehearsal() -> bool:
    return rehearsed_files.get() is not None


class StoredFile(AppendOnly):
    """Anything uploaded, received or issued. The bytes lie in storage under their SHA-256."""

    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    content = models.FileField(max_length=255)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("file-download", args=[self.pk])

    def read(self) -> bytes:
        if self.sha256 in (rehearsed := rehearsed_files.get() or {}):
            return rehearsed[self.sha256]
        with self.content.storage.open(str(self.content.name)) as stream:
            return stream.read()

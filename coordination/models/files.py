from django.db import models
from django.urls import reverse

from coordination.models.base import AppendOnly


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
        with self.content.storage.open(str(self.content.name)) as stream:
            return stream.read()

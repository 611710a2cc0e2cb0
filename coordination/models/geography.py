"""The borders that stored evidence used, and those that an office has loaded itself."""

from functools import lru_cache

from django.db import models
from django.utils import timezone

from coordination.models.base import AppendOnly
from coordination.models.files import StoredFile
from coordination.radio.geography import Geography, bundled_geography, with_bundled_borders


class KeptGeography(AppendOnly):
    """Borders, territories and sea as evidence used them, whatever a later release bundles."""

    digest = models.CharField(max_length=64, unique=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.digest


class OwnBorder(models.Model):
    """One upload of the office's own line or territories, laid over those before it."""

    neighbour = models.CharField(max_length=3)
    line = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    territories = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    credit = models.CharField(max_length=300)
    warnings = models.JSONField(default=list)
    outcome = models.ForeignKey(KeptGeography, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.credit

    @property
    def files(self) -> list[StoredFile]:
        return [each for each in (self.line, self.territories) if each]


def current_geography() -> Geography:
    digest = OwnBorder.objects.values_list("outcome__digest", flat=True).last()
    return with_bundled_borders(_stored(digest)) if digest else bundled_geography()


@lru_cache(maxsize=4)
def kept_geography(digest: str) -> Geography:
    """Also the one in use, which is kept only with the first evidence that names it."""
    if digest == bundled_geography().digest:
        return bundled_geography()
    current = current_geography()
    return current if current.digest == digest else _stored(digest)


@lru_cache(maxsize=4)
def _stored(digest: str) -> Geography:
    return Geography.from_bytes(KeptGeography.objects.get(digest=digest).file.read())

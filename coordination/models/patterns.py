"""The antenna patterns in the office's library."""

from collections.abc import Iterator, Mapping
from functools import lru_cache

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.files import StoredFile
from coordination.radio.antenna import AntennaPattern


def pattern_key(name: str) -> str:
    """Planning tools disagree about the capitals in a file's name."""
    return " ".join(name.casefold().split())


class PatternVersion(models.Model):
    """An antenna pattern as loaded. A replaced one stays, for the evidence made with it."""

    name = models.CharField(_("name"), max_length=200)
    key = models.CharField(max_length=600)
    search_text = models.TextField()
    content = models.JSONField()
    digest = models.CharField(max_length=64, db_index=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField(_("loaded"), default=timezone.now)
    is_current = models.BooleanField(default=True)

    # Copied from `content`, for the list to sort by.
    frequency_mhz = models.FloatField(_("frequency (MHz)"), null=True)
    gain_dbi = models.FloatField(_("gain (dBi)"), null=True)
    tilt_deg = models.FloatField(_("electrical downtilt (°)"))

    class Meta:
        ordering = ["key", "-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_pattern_a_name", fields=["key"], condition=models.Q(is_current=True)
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("pattern-detail", args=[self.pk])

    @property
    def pattern(self) -> AntennaPattern:
        return AntennaPattern.from_json(self.content)


@lru_cache(maxsize=512)
def kept_pattern(name: str, digest: str) -> AntennaPattern:
    return PatternVersion.objects.filter(name=name, digest=digest).latest("pk").pattern


class PatternLibrary(Mapping[str, AntennaPattern]):
    """The current patterns. An office may hold thousands, so each is read when first needed."""

    def __init__(self) -> None:
        current = PatternVersion.objects.filter(is_current=True)
        self._index = {
            key: (name, digest)
            for key, name, digest in current.values_list("key", "name", "digest")
        }

    def __getitem__(self, name: str) -> AntennaPattern:
        return kept_pattern(*self._index[pattern_key(name)])

    def __iter__(self) -> Iterator[str]:
        return (name for name, _digest in self._index.values())

    def __len__(self) -> int:
        return len(self._index)

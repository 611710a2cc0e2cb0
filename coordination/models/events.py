"""The legal record: events that are only ever appended, each chained to the last by a hash."""

from datetime import UTC
from typing import Literal

from django.db import models
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext

from coordination.models.accounts import User
from coordination.models.base import AppendOnly, digest_of
from coordination.models.cases import Case
from coordination.models.files import StoredFile

GENESIS = "0" * 64

# Hops through an index from one value to the next. DISTINCT would read the whole record.
_ONE_OF_EACH = """
    WITH RECURSIVE found(number) AS (
        SELECT (SELECT number FROM {table} ORDER BY {column} LIMIT 1)
        UNION ALL
        SELECT (SELECT number FROM {table} WHERE {column} > prev.{column} ORDER BY {column} LIMIT 1)
        FROM found JOIN {table} AS prev USING (number)
    )
    SELECT number FROM found
"""


class Event(AppendOnly):
    """One entry of the legal record. Its digest covers the entry before it."""

    number = models.PositiveBigIntegerField(primary_key=True)
    # Empty for the office's own affairs, such as a change of users or contacts.
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="events")
    kind = models.CharField(max_length=60)
    summary = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    # `text`, folded for searching. The digest does not cover it.
    search_text = models.TextField(blank=True, default="")
    data = models.JSONField(default=dict)
    # The day from which it has legal effect, where that is not simply the day of recording.
    effective_on = models.DateField(null=True)
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    author_name = models.CharField(max_length=400)
    recorded_at = models.DateTimeField()
    files = models.ManyToManyField(StoredFile, related_name="events")
    previous_digest = models.CharField(max_length=64, unique=True)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        # For the record's filters, which also offer each kind and author in use.
        indexes = [
            models.Index(name="event_by_kind", fields=["kind", "number"]),
            models.Index(name="event_by_author", fields=["author_name", "number"]),
            models.Index(name="event_by_time", fields=["recorded_at", "number"]),
        ]

    def __str__(self) -> str:
        return gettext(self.summary)

    @classmethod
    def one_of_each(cls, column: Literal["kind", "author_name"]) -> models.QuerySet["Event"]:
        """One entry for each value that the column has."""
        numbers = RawSQL(_ONE_OF_EACH.format(table=cls._meta.db_table, column=column), ())
        return cls.objects.filter(pk__in=numbers).order_by(column)

    def digest_with(self, files: list[StoredFile]) -> str:
        return digest_of(
            {
                "number": self.number,
                "case": self.case.reference if self.case else None,
                "kind": self.kind,
                "summary": self.summary,
                "text": self.text,
                "data": self.data,
                "effective_on": self.effective_on,
                "author": [self.author_id, self.author_name],
                "recorded_at": self.recorded_at.astimezone(UTC).isoformat(),
                "files": sorted([each.name, each.sha256] for each in files),
                "previous": self.previous_digest,
            }
        )


class ChainHead(models.Model):
    """The newest event. Writers queue for this row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    number = models.PositiveBigIntegerField(default=0)
    digest = models.CharField(max_length=64, default=GENESIS)

    class Meta:
        constraints = [models.CheckConstraint(name="one_chain", condition=models.Q(id=1))]

    def __str__(self) -> str:
        return f"event {self.number}, SHA-256 {self.digest}"

    @classmethod
    def current(cls) -> "ChainHead":
        return cls.objects.first() or cls()

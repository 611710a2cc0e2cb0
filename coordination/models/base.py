"""What several subjects' models share."""

import hashlib
import json
from decimal import Decimal
from enum import StrEnum
from typing import Any, NoReturn

from anyascii import anyascii
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models


class RecordAltered(Exception):
    """Code tried to change what the record must keep."""


class AppendOnlyQuerySet(models.QuerySet):
    def update(self, **changes: Any) -> NoReturn:
        raise RecordAltered(self.model.__name__)

    def delete(self) -> NoReturn:
        raise RecordAltered(self.model.__name__)


class AppendOnly(models.Model):
    """A row of the legal record: written once, and corrected only by a later row."""

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise RecordAltered(type(self).__name__)
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise RecordAltered(type(self).__name__)


def folded(*texts: object) -> str:
    """For search columns and queries alike: SQLite cannot match "Ķekava" to "kekava" itself."""
    return " ".join(anyascii(" ".join(map(str, texts))).lower().split())


def digest_of(content: object) -> str:
    """The same on either database, though PostgreSQL gives back 0.0 for -0.0 and 1e16 whole."""
    plain = json.loads(json.dumps(content, cls=DjangoJSONEncoder), parse_float=_plain_number)
    canonical = json.dumps(plain, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def _plain_number(text: str) -> float:
    number = float(text)
    return int(Decimal(text)) if number.is_integer() else number


def one_of(field: str, values: type[StrEnum] | type[models.TextChoices]) -> models.BaseConstraint:
    return models.CheckConstraint(
        name=f"%(class)s_known_{field}",
        condition=models.Q(**{f"{field}__in": [each.value for each in values]}),
    )


def count_of(rows: models.QuerySet) -> models.Subquery:
    """For a query with an OuterRef. Unlike Count over a join, it does not group the outer rows."""
    number = models.Func(template="COUNT(*)", output_field=models.IntegerField())
    return models.Subquery(rows.order_by().values_list(number))


def matching(query: str, column: str = "search_text") -> models.Q:
    """Rows whose folded `column` holds every word of `query`."""
    return models.Q(*((f"{column}__contains", word) for word in folded(query).split()[:10]))

"""Splits long lists of keys, so that no SQL statement names too many."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from coordination.models.register import RegisteredCell

T = TypeVar("T")

AT_ONCE = 500


def batches(items: Sequence[T], size: int = AT_ONCE) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def save_all(cells: Sequence[RegisteredCell]) -> None:
    """An upsert, which for many rows is far quicker than `bulk_update`."""
    columns = [each.name for each in RegisteredCell._meta.concrete_fields if not each.primary_key]
    RegisteredCell.objects.bulk_create(
        cells, AT_ONCE, update_conflicts=True, update_fields=columns, unique_fields=["id"]
    )

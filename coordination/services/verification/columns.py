"""Compares a case's row with what its events state."""

from collections.abc import Iterator, Mapping, Sequence

from coordination.models.events import Event


def unstated(row: object, stated: Mapping[str, object]) -> Iterator[str]:
    """A phrase for each column whose value is not the stated one."""
    for column, value in stated.items():
        if (stored := getattr(row, column)) != value:
            yield f"no event states its {column}, {'empty' if stored in (None, '') else stored}"


def last_of(events: Sequence[Event], *kinds: str) -> Event | None:
    return next((each for each in reversed(events) if each.kind in kinds), None)

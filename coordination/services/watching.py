"""A hook that runs just before a write commits. `consequences` uses it to preview an action."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

from coordination.models.events import ChainHead
from coordination.models.requests import RequestedCell
from coordination.rules.outcomes import Ruling

T = TypeVar("T")
Watcher = Callable[[ChainHead], AbstractContextManager[None]]

watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
# Each cell whose outcome has changed, by its key: what it had at first, and the cell as it is now.
changed_cells: ContextVar[dict[int, tuple[Ruling, RequestedCell]] | None] = ContextVar(
    "changed_cells", default=None
)


@contextmanager
def setting(variable: ContextVar[T], value: T) -> Iterator[T]:
    token = variable.set(value)
    try:
        yield value
    finally:
        variable.reset(token)


@contextmanager
def watched(head: ChainHead) -> Iterator[None]:
    """Puts the watcher round an outermost transaction. Those inside it are part of it."""
    watch = watcher.get()
    with setting(watcher, None), watch(head) if watch else nullcontext():
        yield


def note_change(cell: RequestedCell) -> None:
    """Call just before the cell is given another ruling."""
    if (changed := changed_cells.get()) is not None:
        changed[cell.pk] = (changed[cell.pk][0] if cell.pk in changed else cell.ruling, cell)

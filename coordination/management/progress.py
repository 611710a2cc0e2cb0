"""A command's progress, on standard error: a bar in a terminal, and otherwise lines for a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

LOG_EVERY_S = 2


@contextmanager
def progress(title: str, total: int, *, shown: bool) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with how many are done."""
    if not shown:
        yield lambda _done: None
    elif sys.stderr.isatty():
        from rich.console import Console  # Slow to import.
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        # With no thread of its own, because the command may fork.
        with Progress(*columns, console=Console(stderr=True), auto_refresh=False) as bars:
            bar = bars.add_task(title, total=total)
            yield lambda done: bars.update(bar, completed=done, refresh=True)
    else:
        yield _logger(title, total)


def _logger(title: str, total: int) -> Callable[[int], None]:
    last = time.monotonic()

    def log(done: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last >= LOG_EVERY_S:
            last = time.monotonic()
            sys.stderr.write(f"{title}: {done} of {total}\n")

    return log

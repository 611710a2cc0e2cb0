"""What the demo's scenes share: staff, sample cells, and a way back in time."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property

import time_machine
from django.conf import settings
from django.utils import timezone

from coordination.formats.cell_list import read_cells
from coordination.models.accounts import Role, User
from coordination.rules.cells import CellData


class Stage:
    def __init__(self) -> None:
        self._now = timezone.now()

    @cached_property
    def officer(self) -> User:
        return User.objects.get(role=Role.OFFICER)

    @cached_property
    def approver(self) -> User:
        return User.objects.get(role=Role.APPROVER)

    @cached_property
    def administrator(self) -> User:
        return User.objects.get(role=Role.ADMINISTRATOR)

    @contextmanager
    def days_ago(self, days: int) -> Iterator[None]:
        """The real services take no date from their callers, so the clock itself is moved."""
        with time_machine.travel((self._now - timedelta(days=days)).timestamp()):
            yield

    def sample_file(self, name: str) -> bytes:
        return (settings.EXAMPLES_DIR / name).read_bytes()

    def cells(self, *cell_ids: str) -> list[CellData]:
        return [self._samples[each] for each in cell_ids]

    @cached_property
    def _samples(self) -> dict[str, CellData]:
        names = ("cells-lva.csv", "cells-est.csv")
        readings = [read_cells(self.sample_file(name), name) for name in names]
        return {cell.cell_id: cell for reading in readings for cell in reading.cells}

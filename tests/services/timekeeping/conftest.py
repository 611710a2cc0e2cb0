from datetime import timedelta

import pytest
from django.utils import timezone

from coordination.services.timekeeping import machine


@pytest.fixture(autouse=True)
def _day_zero(travel, office):
    travel("2027-02-20")


@pytest.fixture
def set_system_clock(monkeypatch, time_machine):
    """`set_system_clock(days=60)` does to this process what `date --set` does to a machine."""

    def by(**length):
        leap, booted_at = timedelta(**length), machine.booted_at()
        if booted_at is None:
            pytest.skip("This system does not say when it started.")
        monkeypatch.setattr(machine, "booted_at", lambda: booted_at + leap)
        time_machine.move_to((timezone.now() + leap).timestamp())

    return by

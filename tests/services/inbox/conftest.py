import pytest

from coordination.services import delivery
from tests.requests import approved, draft, fresh


@pytest.fixture(autouse=True)
def _day_zero(travel, office):
    travel("2027-02-20")


@pytest.fixture
def asked(smtp_server):
    """Our request, mailed today."""
    request = draft()
    approved(request)
    delivery.deliver_due()
    return fresh(request)

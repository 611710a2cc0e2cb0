import pytest

from coordination.models.requests import Letter
from coordination.services import delivery, outbox
from coordination.services.requests.settling import updating
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import draft, fresh


@pytest.fixture(autouse=True)
def _day_zero(travel, office):
    travel("2027-02-20")


@pytest.fixture
def asked(smtp_server):
    """Our request, mailed today. Without its enclosures, which are slow to draw."""
    request = draft()
    with updating(request):
        request.is_draft = False
        outbox.queue(Letter.REQUEST, {"cells": []}, case=request, to=NEIGHBOUR_EMAIL, occasion=1)
    delivery.deliver_due()
    return fresh(request)

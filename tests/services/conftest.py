import pytest

from coordination.data import bundled_arrangement
from coordination.models.arrangements import ArrangementVersion


@pytest.fixture
def strict_reading(office):
    terms = bundled_arrangement().model_dump(mode="json")
    terms["periods"]["strict_reminder"] = True
    ArrangementVersion.objects.update(stored_terms=terms)

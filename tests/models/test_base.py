import pytest

from coordination.models.base import RecordAltered, digest_of, folded
from coordination.models.events import Event


@pytest.mark.parametrize(
    "alter",
    [
        lambda: Event.objects.first().save(),
        lambda: Event.objects.first().delete(),
        lambda: Event.objects.update(text="Other."),
        lambda: Event.objects.all().delete(),
    ],
)
def test_the_record_refuses_to_be_altered(office, alter):
    with pytest.raises(RecordAltered):
        alter()


def test_folding_drops_case_and_diacritics():
    assert folded("ĶEKAVA ", "Võru") == "kekava voru"


def test_a_digest_survives_the_way_postgresql_stores_numbers():
    assert digest_of([-0.0, 1e23]) == digest_of([0.0, 10**23]) != digest_of([0.1, 10**23])

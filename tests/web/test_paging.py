import pytest
from django.urls import reverse

from coordination.services.office import OfficeEvent
from coordination.services.record import record, writing


@pytest.fixture
def numbers_on(viewer, client_of):
    """Of a record with three pages of entries that share two authors."""
    with writing():
        for number in range(130):
            record(OfficeEvent.CHANGED, by=viewer if number % 2 else None)
    client = client_of(viewer)

    def shown(**query):
        table = client.get(reverse("event-list"), query).context["table"]
        return [row.record.number for row in table.paginated_rows]

    return shown


@pytest.mark.parametrize("sort", ["author_name", "-author_name", "case"])
def test_rows_that_tie_in_the_sort_each_stand_on_one_page(numbers_on, sort):
    seen = [number for page in (1, 2, 3) for number in numbers_on(sort=sort, page=page)]

    assert sorted(seen) == list(range(1, numbers_on()[0] + 1))


@pytest.mark.parametrize("per_page", [-1, 0, 1_000_000])
def test_the_address_cannot_set_the_length_of_a_page(numbers_on, per_page):
    assert len(numbers_on(per_page=per_page)) == 50


def test_a_page_past_the_end_is_the_last(numbers_on):
    assert numbers_on(page=99) == numbers_on(page=3) != []

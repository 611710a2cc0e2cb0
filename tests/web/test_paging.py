import pytest
from django.urls import reverse

from coordination.models.events import ChainHead
from coordination.services.office import OfficeEvent
from coordination.services.record import record, writing


@pytest.fixture
def page_of(viewer, client_of):
    """Of a record with three pages of notes that share two authors."""
    with writing():
        for number in range(130):
            record(OfficeEvent.CHANGED, by=viewer if number % 2 else None, text="A note.")
    client = client_of(viewer)
    return lambda **query: client.get(reverse("event-list"), query)


@pytest.fixture
def numbers_on(page_of):
    def shown(**query):
        table = page_of(**query).context["table"]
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


@pytest.mark.parametrize(
    ("page", "caption", "goes_on"),
    [
        (-1, "1–50 of more than 60", True),
        (1, "1–50 of more than 60", True),
        (2, "51–100 of more than 110", True),
        (3, "101–130 of 130", False),
        (10**30, "101–130 of 130", False),
    ],
)
def test_a_broad_search_counts_only_some_way_past_its_page(
    page_of, monkeypatch, page, caption, goes_on
):
    monkeypatch.setattr("coordination.web.paging.COUNTED_AHEAD", 60)

    shown = page_of(q="note", page=page).text

    assert f"<span>{caption}</span>" in shown
    assert (">Next</a>" in shown) is goes_on


def test_a_count_that_ends_just_in_sight_is_exact(page_of, monkeypatch):
    monkeypatch.setattr("coordination.web.paging.COUNTED_AHEAD", 130)

    assert "<span>1–50 of 130</span>" in page_of(q="note").text


def test_the_record_is_counted_in_full_until_it_is_searched(page_of, monkeypatch):
    monkeypatch.setattr("coordination.web.paging.COUNTED_AHEAD", 60)

    assert f"<span>1–50 of {ChainHead.current().number}</span>" in page_of().text

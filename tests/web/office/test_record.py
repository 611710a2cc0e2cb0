import csv
from io import StringIO

import pytest
from django.urls import reverse

from coordination.models.events import ChainHead, Event
from coordination.services import files
from coordination.services.office import OfficeEvent
from coordination.services.record import record
from tests.requests import under_way


@pytest.fixture
def listed(viewer, officer, client_of, travel):
    travel("2027-02-01", "23:30")
    record(OfficeEvent.CHANGED, by=officer, text="before midnight")
    travel("2027-02-02", "00:30")
    record(OfficeEvent.LOGO_SET, by=None, text="<b>after midnight</b>")
    client = client_of(viewer)
    return lambda **query: client.get(reverse("event-list"), query)


@pytest.mark.parametrize(
    "query",
    [
        {"q": "BEFORE"},
        {"kind": "office.changed"},
        {"by": "officer"},
        {"since": "2027-02-01", "until": "2027-02-01"},
        {"since": "0001-01-01", "until": "2027-02-01"},
    ],
)
def test_the_record_filters_by_words_kind_author_and_the_offices_own_day(listed, query):
    page = listed(**query).text

    assert "before midnight" in page
    assert "after midnight" not in page


@pytest.mark.parametrize("most_keys", [1, 2000])
def test_a_search_finds_words_and_references_however_many_match(listed, monkeypatch, most_keys):
    monkeypatch.setattr("coordination.web.office.record._MOST_KEYS", most_keys)
    request = under_way("E001-1", received="2027-02-01", reference="Midnight/7")

    found = [row.record for row in listed(q="midnight").context["table"].paginated_rows]

    assert [each for each in found if each.case] == list(request.events.order_by("-number")) != []
    assert len(found) == request.events.count() + 2


def test_a_day_starts_at_the_offices_own_midnight(listed):
    page = listed(since="2027-02-02", until="9999-12-31").text

    assert "after midnight" in page
    assert "before midnight" not in page


def test_typed_text_stays_text(listed):
    assert "&lt;b&gt;after midnight" in listed().text


def test_the_export_carries_the_digests(listed):
    content = b"".join(listed(export="csv").streaming_content).decode("utf-8-sig")

    newest, *_ = csv.DictReader(StringIO(content))
    assert newest["digest"] == ChainHead.current().digest
    assert newest["recorded_at"].startswith("2027-02-02T00:30")


def test_the_queries_do_not_grow_with_the_record(listed, django_assert_max_num_queries):
    for number in range(20):
        record(OfficeEvent.LOGO_SET, by=None, files=[files.store(f"{number}.png", b"picture")])

    with django_assert_max_num_queries(14):
        assert "19.png" in listed().text


def test_the_filters_offer_each_kind_and_author_in_use_once(listed, officer):
    record(OfficeEvent.CHANGED, by=officer)

    fields = listed().context["filter"].form.fields

    for name, column in (("kind", "kind"), ("by", "author_name")):
        offered = [value for value, _label in fields[name].choices if value]
        assert sorted(offered) == sorted(set(Event.objects.values_list(column, flat=True)))
        assert len(offered) > 1


@pytest.mark.parametrize("typed", ["ķekava", "ĶEKAVA", "kekava"])
def test_a_search_ignores_case_and_accents(listed, typed):
    record(OfficeEvent.CHANGED, by=None, text="Moved to Ķekava")

    assert "Moved to Ķekava" in listed(q=typed).text

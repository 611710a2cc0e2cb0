import csv
from io import StringIO

import pytest
from django.urls import reverse

from coordination.models.events import ChainHead, Event
from coordination.services import files
from coordination.services.office import OfficeEvent
from coordination.services.record import record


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
    ],
)
def test_the_record_filters_by_words_kind_author_and_the_offices_own_day(listed, query):
    page = listed(**query).text

    assert "before midnight" in page
    assert "after midnight" not in page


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

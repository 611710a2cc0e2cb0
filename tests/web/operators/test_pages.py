from datetime import date

import pytest
from django.forms import ValidationError
from django.urls import reverse

from coordination.models.operators import Operator
from coordination.models.rights import RightOfUse
from coordination.rules.bands import Band
from coordination.services.operators import operator_for
from coordination.web.operators.chart import LEFT, WIDTH, band_charts
from coordination.web.operators.fields import BandField
from tests.services.operators.support import TODAY, right_of
from tests.web.operators.support import post


@pytest.mark.parametrize(
    "text", ["2110.3-2125", "2110,3 – 2125 MHz", "2110.3..2125", "2110.3 2125"]
)
def test_a_range_is_read_as_licences_write_it(text):
    assert BandField().clean(text) == Band(2110.3, 2125)


@pytest.mark.parametrize("text", ["2110", "2110,2125", "nan-inf", "2110-2120-2130"])
def test_anything_else_is_no_range(text):
    with pytest.raises(ValidationError, match="two edges"):
        BandField().clean(text)


def test_an_officer_keeps_an_operator_and_its_contacts(client_of, officer):
    client = client_of(officer)
    post(client, "operator-add", country="LVA", name="<i>Alfa</i>")
    assert "already on file" in post(client, "operator-add", country="LVA", name="<I>ALFA</I>")
    operator = Operator.objects.get()
    post(client, "operator-change", operator.pk, name=operator.name, email="a@alfa.example")
    page = post(client, "operator-contact-add", operator.pk, name="Planning", telephone="100")
    assert "Planning, 100" in page
    assert "a@alfa.example" in page
    assert "<i>Alfa" not in page
    page = post(client, "operator-contact-remove", operator.pk, operator.contacts.get().pk)
    assert "No contact is on file" in page


def test_an_officer_takes_a_right_through_every_change(client_of, officer):
    client = client_of(officer)
    alfa, beta = (operator_for("LVA", name, by=None).pk for name in ("Alfa", "Beta"))
    terms = {"transmit": "2110-2130", "first_day": "2020-01-01", "exclusive": "on"}
    assert "1920–1940 MHz" in post(client, "right-add", alfa, **terms)
    assert "cannot overlap" in post(client, "right-add", beta, **terms)
    right = (alfa, RightOfUse.objects.get().pk)
    assert 'value="2110–2130"' in client.get(reverse("right-correct", args=right)).text
    narrower = terms | {"transmit": "2110-2125", "reason": "Slip"}
    assert "1920–1935 MHz" in post(client, "right-correct", *right, **narrower)
    ending = {"lost_on": "2027-02-01", "reason": "Decision 7"}
    assert "Transferred: 2027-02-01" in post(client, "right-transfer", *right, to=beta, **ending)
    post(client, "right-reinstate", *right, reason="Slip")
    assert "Revoked: 2027-02-01" in post(client, "right-revoke", *right, **ending)
    post(client, "right-reinstate", *right, reason="Slip")
    assert "No right of use is on file" in post(client, "right-strike-out", *right, reason="Slip")


def test_each_countrys_chart_shows_the_rights_held_on_the_day(alfa_right, client_of, viewer):
    right_of("Beta Sakari", band=Band(2150, 2180), last_day=date(2026, 12, 31))
    latvia, estonia = band_charts("LVA", date(2026, 12, 31))
    bars = [(row.operator.name, row.bars[0].x - LEFT, row.bars[0].width) for row in latvia.rows]
    assert bars == [("Alfa Mobilais", 0, WIDTH / 3), ("Beta Sakari", WIDTH * 2 / 3, WIDTH / 3)]
    assert [row.operator.name for row in estonia.rows] == ["Delta Mobiil"]
    for day, count in (("2026-12-31", 3), (TODAY, 2), ("nonsense", 2)):
        assert (
            client_of(viewer).get(reverse("operator-list"), {"day": day}).text.count("<rect")
            == count
        )

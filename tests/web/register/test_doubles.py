from django.urls import reverse

from coordination.models.operators import Operator
from coordination.models.register import RegisteredCell
from tests.browsing import Visit
from tests.cells import sample
from tests.services.register.support import answered, on_file, requested, upload
from tests.web.api.support import Program


def test_the_home_page_leads_to_each_pair_once(client_of, officer):
    upload(sample(), sample("L001-2"))
    upload(sample(cell_id="A"), sample("L001-2", cell_id="B"))
    page = Visit(client_of(officer), "/").follow("Compare the cells")
    same, distinct = RegisteredCell.objects.filter(cell_id__in="AB").order_by("cell_id")

    assert "Tick at least one pair" in page.submit(answer="same").text
    first, second = (
        pk for pk, _cells in client_of(officer).get(page.address).context["view"].pairs()
    )
    assert "Pairs merged: 1" in page.submit(pairs=[first], answer="same").text
    assert "meanwhile" in page.submit(pairs=[first], answer="same").text
    assert "seems to be on file twice" in page.submit(pairs=[second], answer="distinct").text

    assert "Also named L001-1" in Visit(client_of(officer), same.get_absolute_url()).text
    assert Program(officer).get(f"/cells/{same.pk}")["id"] == on_file("A").pk != same.pk
    assert on_file("B") == distinct


def test_a_cell_is_merged_from_its_page_and_shows_what_is_pending(client_of, officer):
    answered(requested(sample()), officer)
    change = requested(sample(cell_id="A", frequency_mhz=2135))
    page = Visit(client_of(officer), on_file().get_absolute_url()).follow("Merge")

    page.submit(double=on_file("A").pk)

    assert "Coordinated Change pending" in page.text
    assert "2115 2115 2135 Differs" in page.text
    [listed] = Program(officer).items("/cells")
    assert (listed["standing"], listed["pending_in"]) == ("coordinated", change.reference)
    pending = Visit(client_of(officer), f"{reverse('register-list')}?standing=pending")
    assert f"Change pending {change.reference}" in pending.text


def test_an_operator_is_renamed_and_merged_and_its_former_names_still_lead_to_it(
    client_of, officer
):
    upload(sample(), sample("L001-2", operator="Omega SIA"))
    alfa, double = Operator.objects.order_by("pk")
    page = Visit(client_of(officer), alfa.get_absolute_url()).follow("Change the details")
    assert "Also named Alfa Mobilais" in page.submit(name="Omega").text

    page = Visit(client_of(officer), reverse("operator-list")).follow("Merge them").submit()

    assert "2 in the register" in Visit(client_of(officer), double.get_absolute_url()).text
    assert "Omega" in Visit(client_of(officer), f"{reverse('operator-list')}?q=alfa").text
    assert len(Program(officer).items("/cells", operator="Alfa Mobilais")) == 2

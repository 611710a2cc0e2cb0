import pytest

from coordination.models.operators import Operator
from coordination.models.requests import Request
from coordination.rules.conditions import Conditions
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import correspondence
from tests.browsing import Visit
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import fresh, outcomes, reply, sent, under_way

OFFER = Ruling(Outcome.REFUSED, None, "Too strong.", 19, Conditions(min_downtilt_deg=5))


@pytest.fixture
def countered(officer, travel):
    travel("2027-03-01")
    request = under_way("L001-1", "L003-1")
    reply(request, "2027-02-25", OFFER, Ruling(Outcome.REFUSED, text="No."), by=officer)
    return request


def test_one_act_asks_the_operator_and_drafts_the_changed_cell(
    countered, officer, client_of, smtp_server
):
    Operator.objects.update(email="radio@alfa.example")
    visit = Visit(client_of(officer), countered.get_absolute_url()).follow("Take it up")
    address, values = visit.address, visit.values
    assert "71.32" in visit.text
    visit.submit()
    visit.client.post(address, values)

    [cell] = Request.objects.exclude(pk=countered.pk).get().cells_with_evidence()
    assert (cell.evidence.cell.erp_dbw, cell.evidence.cell.downtilt_deg) == (19, 5)
    assert outcomes(countered) == [("refused", "2027-02-25")] * 2
    assert countered.reference in visit.text
    [mail] = (x for x in smtp_server.messages_to("radio@alfa.example") if "0002" in x["Subject"])
    assert "L001-1" in mail.get_body().get_content()


def test_an_operator_without_an_address_is_left_to_the_officer(countered, officer, client_of):
    visit = Visit(client_of(officer), countered.get_absolute_url()).follow("Take it up").submit()
    assert "Ask the operator of L001-1 yourself" in visit.text


def test_a_letter_in_our_own_words_goes_in_the_thread_and_moves_no_date(
    approver, client_of, smtp_server
):
    request = sent(by=approver)
    visit = Visit(client_of(approver), request.get_absolute_url()).follow("Write a letter")
    visit.submit(to=NEIGHBOUR_EMAIL, subject="A {{ question }}", text="<b>Is it</b> {% so %}?")

    first, second = smtp_server.messages
    assert first["Message-ID"] in second["References"]
    assert request.reference in second["Subject"]
    assert "A {{ question }}" in second["Subject"]
    assert "<b>Is it</b> {% so %}?" in second.get_body().get_content()
    assert fresh(request).clock == request.clock


def test_such_a_letter_goes_to_no_stranger(countered, officer):
    with pytest.raises(Refusal, match="Choose an addressee"):
        correspondence.write(fresh(countered), "x@else.example", "Hello", "Text.", by=officer)

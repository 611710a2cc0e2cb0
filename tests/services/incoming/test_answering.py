from datetime import date

import pytest

from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import assessments, delivery, digest
from coordination.services.attention import needing_attention
from coordination.services.attention.item import Risk
from coordination.services.incoming import answering, letters
from coordination.services.incoming.study import study
from coordination.services.register.entries import enter
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter, sheet
from tests.queries import queries_of
from tests.requests import fresh, outcomes, reply, swept, under_way
from tests.services.letters.test_confidentiality import all_text_of


@pytest.fixture
def home_cells():
    cells = [
        sample("L001-1", cell_id="ALFA-CLASH", pci=491),
        sample("L001-2", cell_id="BETA-NEAR", operator="Beta Sakari"),
        sample("L001-3", cell_id="OTHER-BLOCK", frequency_mhz=2120, pci=491),
        sample("L003-1", cell_id="FAR-AWAY", pci=491),
    ]
    enter([found[0] for found in assessments.assess(cells)], by=None)


def agree(request, by):
    answering.prepare(request, dict.fromkeys(request.cells.all(), Ruling(Outcome.AGREED)), by=by)


def test_home_cells_nearby_on_the_same_frequencies_are_found_with_their_clashes(home_cells):
    cells = under_way("E001-2", "E001-1", "E003-1").cells_with_evidence()

    valga, _other, ruhnu = study(cells)

    assert queries_of(study, cells) == queries_of(study, cells[:1])

    found = [(n.cell.cell_id, round(n.distance_km, 1), n.clashes) for n in valga.nearby]
    assert found == [("ALFA-CLASH", 2.2, True), ("BETA-NEAR", 2.2, False)]
    assert ruhnu.nearby == []


def test_each_operator_consulted_sees_only_its_own_cells(home_cells, officer, smtp_server):
    request = under_way("E001-2")
    for operator in Operator.objects.all():
        operator.email = f"{operator.name[:4].lower()}@operators.example"
        operator.save()

    letters.consult(request, letters.concerned_operators(request), date(2027, 3, 6), "", by=officer)
    delivery.deliver_due()

    alfa, beta = map(all_text_of, request.outgoing_mail.order_by("pk"))
    assert (alfa.count("alfa-clash"), "beta" in alfa) == (2, False)
    assert (beta.count("beta-near"), "alfa" in beta) == (1, False)
    overdue = [each.detail for each in needing_attention(date(2027, 3, 7))]
    assert sum("2027-03-06" in each for each in overdue) == 2


def test_asking_for_data_lists_what_is_missing_and_moves_no_date(officer, smtp_server):
    request = under_way(sample("E001-2", gain_dbi=None))

    letters.ask_for_data(request, "", by=officer)
    delivery.deliver_due()

    assert "E001-2: Antenna gain" in smtp_server.messages_to(NEIGHBOUR_EMAIL)[0].get_content()
    assert fresh(request).final_day == date(2027, 4, 26)


def test_a_letter_leaves_out_what_a_cell_does_not_declare(officer):
    request = under_way(sample("E001-2", site_name="", technology="", frequency_mhz=None))
    letters.acknowledge(request, "", by=officer)
    assert "  - E001-2\n" in request.outgoing_mail.get().body


def test_a_prepared_answer_decides_nothing_and_needs_an_approver(officer):
    request = under_way("E001-2")
    agree(request, officer)

    with pytest.raises(Refusal, match="Only an approver"):
        answering.send(request, by=officer)

    assert outcomes(request) == [("pending", None)]


def test_whoever_prepared_the_answer_may_be_barred_from_sending_it(approver):
    Office.objects.update(separate_approver=True)
    request = under_way("E001-2")
    agree(request, approver)

    with pytest.raises(Refusal, match="another approver"):
        answering.send(request, by=approver)
    with pytest.raises(Refusal, match="another approver"):
        reply(request, "2027-02-20", Outcome.AGREED, by=approver)


def test_an_answer_that_has_not_left_by_the_final_day_tops_the_home_page(
    approver, smtp_server, travel
):
    request = under_way("E001-2")
    travel("2027-04-26")
    agree(request, approver)
    answering.send(request, by=approver)
    smtp_server.refuse(NEIGHBOUR_EMAIL, "451 Try later")
    swept(request)

    first = needing_attention(date(2027, 4, 27))[0]
    assert first.risk == Risk.RIGHTS_ABOUT_TO_LAPSE
    assert "had not left by the final day" in first.detail

    smtp_server.behave()
    travel("2027-04-26", "14:00")
    swept(request)
    assert needing_attention(date(2027, 4, 27)) == []


@pytest.mark.parametrize("is_recorded", [True, False], ids=["recorded", "in the tray"])
@pytest.mark.parametrize(
    ("days_on", "days_warned"),
    [
        ([29, 30, 31, 39, 40, 41, 45, 46, 57, 58, 59], [30, 40, 45, 58, 59]),
        ([29, 33, 34, 47, 48], [33, 47]),
    ],
    ids=["always on", "off on the warning days"],
)
def test_the_digest_warns_on_its_days_or_as_soon_after_as_it_can(
    is_recorded, days_on, days_warned, smtp_server, travel
):
    under_way("E001-2") if is_recorded else arrive(letter(files=[sheet(sample("E001-2"))]))

    for day in days_on:
        travel(date.fromordinal(date(2027, 2, 20).toordinal() + day))
        digest.queue_digest()
        delivery.deliver_due()

    sent_on = [each["Date"].datetime.date() for each in smtp_server.messages]
    assert [(each - date(2027, 2, 20)).days for each in sent_on] == days_warned

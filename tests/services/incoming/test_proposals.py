"""Sample E001-2 is the neighbour's cell. Its e.r.p. is set to stand so far over a level."""

import io
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from django.urls import reverse

from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.rules.codes import codes_in
from coordination.rules.conditions import Conditions
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import arrangements, assessments
from coordination.services.incoming import answering, impact, letters, precedents
from coordination.services.incoming.study import study, weighed
from tests.arrangements import IN_FDD, template
from tests.browsing import Visit
from tests.cells import sample
from tests.requests import fresh, outcomes, reply, under_way
from tests.services.register.support import upload


@pytest.fixture(autouse=True)
def _today(office, travel):
    travel("2027-03-01")


def over_by(excess_db, **changes):
    [[found]] = assessments.assess([sample("E001-2")])
    return sample("E001-2", erp_dbw=round(25.1 + found.margin_db + excess_db, 2), **changes)


def proposal_for(request):
    [found] = weighed(request, request.cells_with_evidence())
    return found.proposal


def consult(request, by, *names):
    for name in names:
        Operator.objects.filter(name=name).update(email=f"{name[:4].lower()}@lv.example")
    operators = list(Operator.objects.filter(name__in=names))
    letters.consult(fresh(request), operators, date(2027, 3, 10), "", by=by)


@pytest.mark.parametrize(
    ("excess_db", "outcome", "cut_db"),
    [
        (2.9, Outcome.AGREED, None),
        (8, Outcome.AGREED_WITH_CONDITIONS, 5),
        (14, Outcome.REFUSED, 11),
    ],
)
def test_the_proposal_follows_the_offices_margins(excess_db, outcome, cut_db):
    cell = over_by(excess_db)
    ruling = proposal_for(under_way(cell)).ruling

    assert ruling.outcome is outcome
    assert ruling.max_erp_dbw == (cut_db and pytest.approx(cell.erp_dbw - cut_db - 0.05, abs=0.06))


def test_wider_margins_give_another_proposal():
    Office.objects.update(tolerated_excess_db=9)
    assert proposal_for(under_way(over_by(8))).ruling == Ruling(Outcome.AGREED)


def test_a_code_clash_is_met_with_codes_that_none_of_our_cells_nearby_has():
    upload(sample(pci=491))
    ruling = proposal_for(under_way(over_by(1))).ruling

    assert ruling.outcome is Outcome.AGREED_WITH_CONDITIONS
    assert ruling.conditions.codes
    assert 491 not in codes_in(ruling.conditions.codes)


def on_our_code(excess_db):
    """Under the FDD template, so far over the limit for any code."""
    arrangements.add_version(template("fdd"), date(2026, 1, 1), by=None)
    cell = sample("E001-2", **IN_FDD)
    [[found]] = assessments.assess([cell])
    return replace(cell, erp_dbw=round(cell.erp_dbw + 41 - found.border_dbuv_m + excess_db, 2))


def test_a_cell_that_keeps_the_levels_only_on_another_code_is_held_to_such_codes():
    cell = on_our_code(17.5)
    request = under_way(cell)
    proposal = proposal_for(request)

    assert proposal.ruling.conditions == Conditions(codes=((252, 503),))
    assert "On its own code it is 17.5 dB over a level" in proposal.reason
    assert impact.ground_over_a_level(request.cells_with_evidence()).area_km2 > 0.1
    [[after]] = assessments.assess([proposal.ruling.conditions.applied_to(cell)])
    assert after.verdict == "preferential_only"


def test_a_cell_within_our_tolerance_keeps_its_own_code():
    proposal = proposal_for(under_way(on_our_code(2)))
    assert proposal.ruling == Ruling(Outcome.AGREED)
    assert "2.0 dB over a level" in proposal.reason


@pytest.mark.parametrize(
    ("item", "one", "other", "shared"),
    [
        ("azimuth_deg", (100, 140), (120, 200), (120, 140)),
        ("azimuth_deg", (330, 30), (10, 90), (10, 30)),
        ("azimuth_deg", (0, 360), (330, 30), (330, 30)),
        # They also share 10° to 30°, which is further from the cell's 200°.
        ("azimuth_deg", (10, 220), (210, 30), (210, 220)),
        ("azimuth_deg", (100, 140), (150, 200), None),
        ("codes", ((0, 90),), ((84, 167),), ((84, 90),)),
        ("codes", ((0, 83),), ((84, 167),), None),
    ],
)
def test_two_operators_ranges_are_intersected_or_said_to_conflict(
    officer, item, one, other, shared
):
    upload(sample(), sample(cell_id="B", operator="Beta Sakari"))
    request = under_way(over_by(-30, azimuth_deg=200))
    consult(request, officer, "Alfa Mobilais", "Beta Sakari")
    for asked, span in zip(request.consultations.order_by("pk"), (one, other), strict=True):
        view = Ruling(Outcome.AGREED_WITH_CONDITIONS, conditions=Conditions(**{item: span}))
        rulings = {request.cells.get(): view}
        letters.record_view(
            fresh(request), asked, date(2027, 3, 1), "", by=officer, rulings=rulings
        )
    proposal = proposal_for(request)

    if shared:
        assert proposal.ruling.conditions == Conditions(**{item: shared})
    else:
        assert proposal.ruling is None
        assert "and decide" in proposal.reason


def test_a_proposal_is_never_saved_or_sent_by_being_looked_at(officer, client_of):
    request = under_way(over_by(14))
    visit = Visit(client_of(officer), request.get_absolute_url())
    assert "no part of the Arrangement" in visit.text
    visit.follow("Start from the proposed answer")

    assert not answering.prepared(request)
    visit.submit()
    [ruling] = answering.prepared(request).values()
    assert ruling.is_counter_proposal
    assert outcomes(request) == [("pending", None)]


def test_an_operators_view_makes_the_proposal_stricter(officer):
    upload(sample())
    request = under_way(over_by(1))
    consult(request, officer, "Alfa Mobilais")
    view = {request.cells.get(): Ruling(Outcome.AGREED_WITH_CONDITIONS, max_erp_dbw=15)}
    asked = request.consultations.get()
    letters.record_view(fresh(request), asked, date(2027, 3, 1), "", by=officer, rulings=view)

    assert proposal_for(request).ruling.max_erp_dbw == 15


def test_a_consulted_operator_gets_a_short_letter_and_no_competitors_cell(
    officer, client_of, smtp_server
):
    upload(sample(cell_id="ALFA-OWN"), sample(cell_id="BETA-OWN", operator="Beta Sakari"))
    Operator.objects.filter(name="Alfa Mobilais").update(email="alfa@lv.example")
    Operator.objects.filter(name="Beta Sakari").update(email="beta@lv.example")
    request = under_way(over_by(5))
    Visit(client_of(officer), request.get_absolute_url()).follow("Consult home operators").submit()

    [mail] = smtp_server.messages_to("alfa@lv.example")
    said = mail.get_body().get_content()
    assert len(said.splitlines()) < 30
    for each in mail.iter_attachments():
        said += str(list(openpyxl.load_workbook(io.BytesIO(each.get_content())).active.values))
    assert "ALFA-OWN" in said
    assert "BETA" not in said.upper()


def test_the_ground_over_a_level_and_the_field_on_our_cells_grow_with_the_power():
    upload(sample())
    weak, strong = under_way(over_by(-1)), under_way(over_by(19, cell_id="STRONG"))
    grounds = [impact.ground_over_a_level(x.cells_with_evidence()) for x in (weak, strong)]
    fields = [impact.fields_on(*study(x.cells_with_evidence()))[0] for x in (weak, strong)]

    assert grounds[0].area_km2 == 0
    assert 1 < grounds[1].area_km2 < 500
    assert fields[1].field_dbuv_m - fields[0].field_dbuv_m == pytest.approx(20, abs=0.02)


def test_earlier_answers_for_the_site_and_in_like_cases_are_shown(approver, client_of):
    earlier, ours = under_way(over_by(4)), under_way("L001-1")
    reply(earlier, "2027-02-25", Ruling(Outcome.REFUSED, text="No."), by=approver)
    reply(ours, "2027-02-25", Outcome.AGREED, by=approver)
    request = under_way(over_by(4, cell_id="RENAMED"), received="2027-02-28")
    cells = request.cells_with_evidence()

    assert [x.outcome for x in precedents.for_the_same_sites(request, cells)] == ["refused"]
    assert [x.request for x in precedents.like_cases(request, cells)] == [ours]
    page = Visit(client_of(approver), reverse("incoming-study", args=[request.pk]))
    assert earlier.reference in page.text
    assert ours.reference in page.text

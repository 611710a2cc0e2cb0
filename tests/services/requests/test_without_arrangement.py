"""Requests in a band that no arrangement covers: the office's own periods, and no tacit outcome."""

from dataclasses import replace

import pytest
from django.urls import reverse

from coordination.models.office import Office
from coordination.models.requests import Letter, Request
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.arrangements import add_arrangement
from coordination.services.register.judging import judge_again
from coordination.services.requests import drafts, sending
from coordination.services.verification import findings
from tests.arrangements import IN_FDD, IN_GSM, IN_TDD, template
from tests.browsing import Visit
from tests.cells import sample
from tests.pdfs import text_of
from tests.requests import draft, outcomes, reply, swept, under_way
from tests.services.register.support import on_file, upload

AT_800 = sample("L001-1", **IN_FDD)


@pytest.fixture(autouse=True)
def today(office, travel):
    travel("2027-03-01")


def test_it_runs_on_the_offices_periods_of_that_day_and_silence_never_decides(travel, officer):
    Office.objects.update(reply_days=30, reminder_days=10)
    request = under_way(AT_800, received="2027-03-01")
    Office.objects.update(reply_days=60)

    travel("2027-03-31")
    reminder = swept(request).outgoing_mail.get(purpose=Letter.REMINDER)
    assert "the 30 days for a reply end on 2027-03-31" in reminder.body
    assert "by 2027-04-10" in reminder.body
    assert "we will not take silence for agreement" in reminder.body
    assert "Arrangement" not in reminder.body

    travel("2027-06-01")
    assert (swept(request).status, outcomes(request)) == ("open", [("pending", None)])
    reply(request, "2027-06-01", Outcome.AGREED, by=officer)
    decision = text_of(swept(request).decisions.get().file.read())
    field = f"{request.cells.get().border_dbuv_m:.2f}"
    assert "No arrangement covers these frequencies" in decision
    assert decision.count(field) == 2
    assert "§" not in decision
    assert (on_file().standing, on_file().neighbour) == ("coordinated", "EST")
    assert list(findings()) == []

    Request.objects.update(own_periods={"reply_days": 20, "reminder_days": 20})
    assert "no event states its own_periods" in " ".join(findings())


def test_its_letter_cites_no_arrangement_and_its_evidence_is_the_field_on_the_border():
    request = draft(AT_800)
    review = sending.review(request)

    assert (request.neighbour, request.version, review.obstacles) == ("EST", None, [])
    assert "on frequencies that no arrangement between us covers" in review.body
    assert "We will not take silence for agreement" in review.body
    assert "counts as coordinated" not in review.body
    evidence = text_of(sending.enclosure(request, "evidence.pdf")[1])
    assert f"{request.cells.get().border_dbuv_m:.2f}" in evidence
    assert "no field was predicted" not in evidence


def test_a_draft_takes_newer_data_but_cannot_go_once_an_arrangement_covers_it(officer):
    request = draft(AT_800)
    upload(replace(AT_800, erp_dbw=20))
    drafts.take_newer_data(request, by=officer)
    assert request.cells.get().evidence.cell.erp_dbw == 20

    add_arrangement(template("fdd"), by=None)

    assert "now falls under “Invented: 800 MHz, FDD”" in sending.review(request).obstacles[0]
    judge_again([on_file()], reason="An arrangement came")
    assert draft(AT_800).version.key == "invented-fdd-800"


def test_a_cell_far_from_every_border_has_no_evidence_to_give():
    with pytest.raises(Refusal, match="no field on a border within 50 km"):
        draft(replace(AT_800, latitude=56.95, longitude=25.5))


def test_ticking_a_sites_cells_drafts_one_request_for_each_arrangement(officer, client_of):
    for kind in ("tdd", "gsm"):
        add_arrangement(template(kind), by=None)
    bands = {"2100": {}, "800": IN_FDD, "1800": IN_FDD | {"frequency_mhz": 1815}}
    bands |= {"3600": IN_TDD, "900": IN_GSM}
    cell_list = upload(*(sample("L001-1", cell_id=name, **band) for name, band in bands.items()))
    ticks = [each.evidence_id for each in cell_list.cells.all()]
    client = client_of(officer)
    listed = client.get(cell_list.get_absolute_url(), follow=True).text
    assert all(f'class="form-check-input" name="evidence" value="{pk}"' in listed for pk in ticks)

    for _click in range(2):
        client.post(reverse("request-prepare"), {"evidence": ticks})

    made = Request.objects.order_by("pk")
    assert {r.version and r.version.key: sorted(map(str, r.cells.all())) for r in made} == {
        "est-lva-2100": ["2100"],
        "invented-gsm-900": ["900"],
        "invented-tdd-3600": ["3600"],
        None: ["1800", "800"],
    }
    assert len(made) == 4
    for request in made:
        page = Visit(client, reverse("request-check", args=[request.pk]))
        assert all(each.reference in page.text for each in made)

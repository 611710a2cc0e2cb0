from datetime import date
from io import BytesIO

from pypdf import PdfReader

from coordination.models.requests import Direction
from coordination.rules.conditions import Conditions
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import brief
from coordination.services.report import figures_for
from coordination.services.requests import answers, due, sending
from coordination.services.sweep import follow_up
from tests.pdfs import text_of
from tests.requests import draft, fresh, reply, under_way

REFUSAL = Ruling(Outcome.REFUSED, text="Too strong.")


def answer(request, ruling, officer):
    answers.record_reply(request, {request.cells.get(): ruling}, date(2027, 3, 2), by=officer)


def test_the_report_counts_outcomes_days_and_silence(officer, client_of, travel):
    travel("2027-03-20")
    reply(under_way("L001-1"), "2027-03-02", Outcome.AGREED, by=officer)
    reply(under_way("L001-2", "L003-1"), "2027-03-12", Outcome.AGREED, None, by=officer)
    under_way("E001-2")
    under_way("E001-3", received="2026-12-31")
    travel("2027-05-01")
    due.apply_deadlines()

    response = client_of(officer).get("/report/", {"year": 2027, "export": "csv"})

    assert {
        "Requests,Coordinated,2,0",
        "Requests,Coordinated tacitly,0,1",
        "Cells,All,3,1",
        "Days from receipt to the last reply,Median (days),15,",
        "Silence,Share (per cent),50,100",
    } <= set(b"".join(response.streaming_content).decode().splitlines())


def test_a_cell_that_was_dropped_from_the_draft_is_not_counted(approver, smtp_server, travel):
    travel("2027-03-20")
    request = draft("L001-1", "L001-2", "L001-3")
    dropped, withdrawn, _pending = request.cells.all()
    answers.withdraw(request, [dropped], "Not ready.", by=approver)
    sending.send(request, by=approver)
    follow_up(request)
    answers.withdraw(fresh(request), [withdrawn], "Not built.", by=approver)

    assert figures_for(2027, Direction.OUTGOING).cells == {"withdrawn": 1, "pending": 1}


def test_any_period_is_broken_down_by_neighbour_band_and_operator(officer, client_of, travel):
    travel("2027-03-20")
    answer(under_way("L001-1", received="2027-02-10"), REFUSAL, officer)
    under_way("E001-2", received="2027-02-28")
    under_way("L003-1", received="2027-03-01")
    client, period = client_of(officer), {"first": "2027-02-01", "last": "2027-02-28"}

    sheet = client.get("/report/", period | {"export": "csv"}).getvalue().decode()
    text = text_of(client.get("/report/", period | {"export": "pdf"}).getvalue())

    assert {
        "Neighbour: Estonia,Requests,1,1",
        "Band: 2110–2170 MHz,Refused,1,0",
        "Operator: Alfa Mobilais,Median (days),20,",
    } <= set(sheet.splitlines())
    assert "Report 2027-02-01 – 2027-02-28" in text
    assert "Alfa Mobilais Outgoing 1 1 0 0 1 0 20" in text


def test_a_period_that_runs_backward_is_named_and_gives_no_file(officer, client_of):
    period = {"first": "2027-03-01", "last": "2027-02-01", "export": "pdf"}
    assert "The last day lies before the first." in client_of(officer).get("/report/", period).text


def test_the_brief_lists_what_is_open_refused_and_ending(officer, client_of, travel):
    travel("2027-03-20")
    refused, waiting, limited = under_way("L001-1"), under_way("E001-2"), under_way("L003-1")
    answer(refused, REFUSAL, officer)
    until = Ruling(Outcome.AGREED_WITH_CONDITIONS, conditions=Conditions(until=date(2027, 9, 30)))
    answer(limited, until, officer)

    text = text_of(client_of(officer).get("/report/", {"brief": "EST"}).getvalue())

    assert f"Open requests (1) Reply due {waiting.reply_due_on} {waiting.reference}" in text
    assert f"2027-03-02 {refused.reference} Valka (1) LVA: Alfa Mobilais" in text
    assert f"Last day 2027-09-30 {limited.reference} L003-1" in text


def test_the_longest_brief_fits_two_pages(office, monkeypatch):
    lines = [brief.Line(date(2027, 1, 1), "long " * 60, "long " * 60)] * 100
    monkeypatch.setattr(brief, "sections", lambda _: [brief.Section("A", "B", lines)] * 4)
    assert len(PdfReader(BytesIO(brief.brief_pdf("EST"))).pages) == 2

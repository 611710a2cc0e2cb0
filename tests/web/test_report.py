from coordination.models.requests import Direction
from coordination.rules.outcomes import Outcome
from coordination.services.report import figures_for
from coordination.services.requests import answers, due, sending
from coordination.services.sweep import follow_up
from tests.requests import draft, fresh, reply, under_way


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

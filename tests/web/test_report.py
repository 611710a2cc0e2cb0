from coordination.rules.outcomes import Outcome
from coordination.services.requests import due
from tests.requests import reply, under_way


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

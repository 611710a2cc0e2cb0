from dataclasses import asdict

from tests.services.interference.support import ENOUGH, complaint
from tests.services.operators.support import right_of, signed
from tests.web.api.support import Program, example


def test_an_operator_arrangement_becomes_valid_by_both_consents_and_is_ended(approver):
    right_of(), right_of("Delta Mobiil", "EST")
    api, path = Program(approver), f"/operator-arrangements/{signed(approver).pk}"
    assert api.post(f"{path}/ask")["status"] == "proposed"
    assert api.items("/operator-arrangements", status="valid") == []

    for country in ("LVA", "EST"):
        api.post(f"{path}/consent", country=country, given=True, decided_on="2027-02-01")
    ended = api.post(f"{path}/end", last_day="2027-12-31", reason="The operators ask for it.")

    assert ended["valid"] == {"first_day": "2027-02-01", "last_day": "2027-12-31"}
    assert api.items("/operator-arrangements", status="valid") == [ended]


def test_a_proposal_is_withdrawn(approver):
    right_of(), right_of("Delta Mobiil", "EST")
    path = f"/operator-arrangements/{signed(approver).pk}/withdraw"

    assert Program(approver).post(path, reason="Not wanted.")["status"] == "ended"


def test_interference_is_measured_reported_and_closed(officer, approver, smtp_server):
    api, path = Program(officer), f"/interference-cases/{complaint((), by=officer).pk}"
    assert api.get(path)["findings"]["shortfalls"]
    for reading in ENOUGH:
        findings = api.post(f"{path}/measurements", **asdict(reading))["findings"]
    assert (findings["median_dbuv_m"], findings["shortfalls"]) == (70.9, [])
    step = {"on": "2027-03-01", "text": "By letter."}

    stages = [
        Program(approver).post(f"{path}/report"),
        api.post(f"{path}/acknowledge", **step),
        api.post(f"{path}/progress", remedied=True, **step),
        api.post(f"{path}/close", **step),
        api.post(f"{path}/reopen", text="It is back."),
    ]

    expected = ["reported", "acknowledged", "remedied", "closed", "investigated"]
    assert [each["stage"] for each in stages] == expected
    assert len(api.items("/interference-cases", stage="investigated")) == 1


def test_measurements_are_loaded_from_a_file(officer):
    api, path = Program(officer), f"/interference-cases/{complaint((), by=officer).pk}/measurements"
    file = example("measurements-invented.csv")

    api.upload(f"{path}/file", file=file)

    assert api.get(path)["count"] == 6


def test_only_an_approver_tells_the_neighbour_of_a_step(officer):
    case = complaint((), by=officer, received="2027-02-20")
    api, step = Program(officer), {"on": "2027-03-01", "text": "Found.", "tell": True}

    for action in ("progress", "close"):
        api.post(f"/interference-cases/{case.pk}/{action}", 403, **step)

    assert not case.outgoing_mail.exists()

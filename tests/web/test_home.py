from tests.requests import draft, under_way


def test_work_is_ordered_by_the_risk_of_leaving_it(officer, client_of, travel):
    travel("2027-04-20")
    under_way("E001-1", received="2027-04-19", reference="new")
    unsent = draft()
    under_way("E001-2", received="2027-03-10", reference="day-41")
    under_way("E001-3", received="2027-02-20", reference="day-59")
    under_way("L001-2", reference="ours")

    groups = client_of(officer).get("/").context["groups"]

    titles = [item.title for group in groups for item in group["items"]]
    assert titles == ["day-59", "day-41", unsent.reference, "new"]


def test_an_empty_desk_says_so(officer, client_of):
    assert "Nothing needs you today" in client_of(officer).get("/").text

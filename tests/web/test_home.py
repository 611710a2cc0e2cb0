from tests.requests import draft, under_way


def test_work_is_ordered_by_the_risk_of_leaving_it(officer, client_of, travel):
    travel("2027-04-20")
    under_way("E001-1", received="2027-04-19", reference="new")
    unsent = draft()
    under_way("E001-2", received="2027-03-10", reference="day-41")
    under_way("E001-3", received="2027-02-20", reference="day-59")
    under_way("L001-2", reference="ours")

    groups = client_of(officer).get("/").context["groups"]

    titles = [item.title for group in groups for item in group.shown]
    assert titles == ["day-59", "day-41", unsent.reference, "new"]


def test_an_empty_desk_says_so(officer, client_of):
    assert "Nothing needs you today" in client_of(officer).get("/").text


def test_a_long_group_makes_room_for_the_others(officer, client_of, travel, monkeypatch):
    monkeypatch.setattr("coordination.web.home.MOST_LINES", 3)
    travel("2027-04-20")
    for day in (21, 19, 20):
        under_way("E001-1", received=f"2027-02-{day}", reference=f"of-{day}")
    unsent = draft()
    client = client_of(officer)

    page, whole = client.get("/"), client.get("/?all=1")

    shown = [item.title for group in page.context["groups"] for item in group.shown]
    assert shown == ["of-19", "of-20", unsent.reference]
    assert [group.size for group in page.context["groups"]] == [3, 1]
    assert page.text.count("Show all") == 1
    assert "of-21" in whole.text
    assert "Show all" not in whole.text


def test_lines_are_in_the_readers_language(officer, client_of):
    draft()
    client = client_of(officer)

    english, latvian = (client.get("/", headers={"accept-language": at}) for at in ("en", "lv"))

    assert "Our request for 1 cell has not been sent." in english.text
    assert "has not been sent" not in latvian.text

"""Owners, absences, follow-ups, the approver's queue, and the day that our answer is due."""

from datetime import date

import pytest
from django.urls import reverse

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.rules.amendments import Measure
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import accounts, delivery, follow_ups, letters, team
from coordination.services.cases import Outdated, changing
from coordination.services.digest import queue_digest
from coordination.services.incoming import answering
from coordination.services.interference import steps
from coordination.services.verification import findings
from tests.browsing import Visit
from tests.requests import draft, fresh, under_way
from tests.services.arrangements.support import proposed
from tests.services.interference.support import complaint


@pytest.fixture(autouse=True)
def _day_zero(office, travel):
    travel("2027-02-20")


@pytest.fixture
def colleague(office):
    return User.objects.create_user("colleague", "colleague@lv.example", role=Role.OFFICER)


@pytest.fixture
def lines(client_of):
    def of(user, query="?show=mine"):
        groups = client_of(user).get(f"/{query}").context["groups"]
        return sorted(item.title.partition(":")[0] for group in groups for item in group.shown)

    return of


def theirs(reference, owner):
    request = under_way("E001-1", reference=reference)
    if owner:
        team.assign(request, owner, by=owner)
    return request


def test_mine_hides_a_colleagues_case_only_while_they_are_there(officer, colleague, lines, travel):
    for reference, owner in (("own", officer), ("other", colleague), ("nobody's", None)):
        theirs(reference, owner)
    everything = ["nobody's", "other", "own"]
    assert lines(officer, "") == everything
    assert lines(officer) == ["nobody's", "own"]

    team.set_absence(colleague, date(2027, 2, 25))
    travel("2027-02-25")
    assert lines(officer) == everything
    travel("2027-02-26")
    assert lines(officer) == ["nobody's", "own"]

    accounts.deactivate(colleague, by=None)
    assert lines(officer) == everything


def test_the_choice_of_mine_is_remembered(officer, colleague, client_of):
    theirs("EE-7", colleague)
    visit = Visit(client_of(officer), "/").follow("Mine")

    assert "EE-7" not in Visit(visit.client, "/").text


def test_each_digest_has_its_readers_cases_and_any_about_to_lapse(
    officer, colleague, smtp_server, travel
):
    theirs("EE-7", colleague)

    def digests_on(day):
        travel(day)
        queue_digest()
        delivery.deliver_due()
        return [len(smtp_server.messages_to(each.email)) for each in (officer, colleague)]

    assert digests_on("2027-03-22") == [0, 1]
    assert digests_on("2027-04-19") == [1, 2]


def test_a_case_is_its_openers_until_all_are_handed_over(officer, colleague, approver, client_of):
    cases = [draft(by=officer), complaint(by=officer), draft("L001-2", by=approver)]
    visit = Visit(client_of(officer), reverse("own-absence"))
    assert "officer owns 2 cases" in visit.text

    assert "lies in the past" in visit.submit(away_until="2027-02-19", owner=colleague.pk).text
    assert Case.objects.filter(owner=officer).count() == 2
    assert "2 cases went to colleague" in visit.submit(away_until="").text

    assert [Case.objects.get(pk=each.pk).owner for each in cases] == [colleague] * 2 + [approver]
    assert list(findings()) == []


def test_an_act_begun_earlier_cannot_bring_the_old_owner_back(officer, colleague):
    stale = fresh(draft(by=officer))
    team.hand_over(officer, colleague, by=officer)

    with pytest.raises(Outdated), changing(stale):
        pass


def test_verify_finds_an_owner_that_no_event_states(officer, colleague):
    request = draft(by=officer)
    Case.objects.update(owner=colleague)

    assert list(findings()) == [f"Request {request}: no event states its owner, colleague."]


def test_an_office_of_one_sees_nothing_of_owners(administrator, client_of):
    request = theirs("EE-7", administrator)
    client = client_of(administrator)

    assert "Mine" not in Visit(client, "/").text
    assert "Change the owner" not in Visit(client, request.get_absolute_url()).text


def test_a_follow_up_comes_back_on_its_day_until_it_is_done(officer, client_of, travel):
    case, client = complaint(by=officer), client_of(officer)
    visit = Visit(client, case.get_absolute_url()).follow("Add a follow-up")
    assert "lies in the past" in visit.submit(text="Call them.", day="2027-02-12").text
    visit.submit(day="2027-02-22")
    planned = follow_ups.plan(case, "Call them.", date(2027, 2, 22), by=officer)
    assert follow_ups.outstanding().count() == 1

    for day, is_back in (("2027-02-21", False), ("2027-02-22", True), ("2027-02-23", True)):
        travel(day)
        assert ("Call them." in Visit(client_of(officer), "/").text) == is_back
    Visit(client_of(officer), "/").follow("Follow up").submit()
    follow_ups.finish(planned, by=officer)

    assert "Call them." not in Visit(client_of(officer), "/").text
    assert case.events.filter(kind="case.followed_up").count() == 1


def test_the_queue_has_one_line_for_each_letter_that_its_reader_may_send(
    officer, approver, administrator, lines
):
    Office.objects.update(separate_approver=True)
    ours, answered = draft(by=officer), under_way("E001-1")
    answering.prepare(answered, {answered.cells.get(): Ruling(Outcome.AGREED)}, by=administrator)
    report = complaint(by=officer)
    letters.keep_cover("interference/report", report, submitted_by=officer)
    held = complaint(by=officer, received="2027-02-15")
    steps.close(held, on=date(2027, 2, 20), text="Gone.", tell=True, by=administrator)
    notice = proposed("2027-09-10", measure=Measure.NOTICE, by=administrator)

    def own(*cases):
        return sorted(each.reference for each in cases)

    def queue_of(user):
        return sorted(each.strip("[").partition("]")[0] for each in lines(user, "?approve"))

    assert queue_of(approver) == own(ours, answered, report, held, notice)
    assert queue_of(administrator) == own(ours, report)


@pytest.mark.parametrize("route", ["home", "request-list", "request-detail"])
def test_the_neighbours_request_counts_down_to_day_45(route, officer, client_of, travel):
    request = under_way("E001-1")
    address = reverse(route, args=[request.pk] if route == "request-detail" else [])

    travel("2027-04-05")
    on_day_44 = Visit(client_of(officer), address).text
    travel("2027-04-07")
    on_day_46 = Visit(client_of(officer), address).text

    assert "1 day left" in on_day_44
    assert "days left" not in on_day_44 + on_day_46
    assert "2027-04-26" in on_day_46
    assert ("1 day over" if route == "request-list" else "Our answer is overdue") in on_day_46

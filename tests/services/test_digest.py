import pytest

from coordination.services import delivery
from coordination.services.digest import queue_digest
from tests.requests import under_way


@pytest.fixture
def digests_on(officer, travel, smtp_server):
    travel("2027-02-20")
    under_way("E001-2", reference="EE-1")

    def run(day, at="12:00"):
        travel(day, at)
        queue_digest()
        delivery.deliver_due()
        return smtp_server.messages_to(officer.email)

    return run


def test_staff_hear_nothing_while_nothing_needs_them(digests_on):
    assert digests_on("2027-03-21") == []


def test_each_reader_gets_it_in_their_own_language(digests_on, officer, approver, smtp_server):
    officer.language = "et"
    officer.save()
    [digest] = digests_on("2027-03-22")
    assert digest["Subject"] == "Borderdesk: täna ootab teid 1 asi"
    assert "Tähtaeg: 2027-04-06" in digest.get_content()
    assert "Due: 2027-04-06" in smtp_server.messages_to(approver.email)[0].get_content()


def test_one_digest_goes_in_the_morning_of_day_30(digests_on):
    assert digests_on("2027-03-22", "05:00") == []
    digests_on("2027-03-22", "06:00")
    [digest] = digests_on("2027-03-22", "18:00")
    assert "EE-1" in digest.get_content()
    assert "Due: 2027-04-06" in digest.get_content()

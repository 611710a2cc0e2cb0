"""Latvia's and Estonia's offices, each a process with its own data, joined only by mail."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.servers.fixtures import running
from tests.servers.imap import ImapServer
from tests.shared import PROJECT

ADDRESSES = {"LVA": "coordination@lv.example", "EST": "coordination@ee.example"}
DAY_ZERO = datetime(2027, 2, 20, 12, tzinfo=ZoneInfo("Europe/Riga"))


class World:
    """The calendar, and the carrier from the SMTP server to each addressee's IMAP server."""

    def __init__(self, smtp):
        self.smtp, self.now, self.mailboxes, self.carried = smtp, DAY_ZERO, {}, 0

    def carry(self):
        for delivery in self.smtp.deliveries[self.carried :]:
            if mailbox := self.mailboxes.get(delivery.recipients[0]):
                mailbox.append(delivery.raw, self.now)
            self.carried += 1

    def go_to_day(self, number):
        self.now = DAY_ZERO + timedelta(days=number)


class Desk:
    def __init__(self, world, installation):
        self.world = world
        self.process = installation.enter_context(
            subprocess.Popen(
                [sys.executable, "-m", "tests.exchange.driver"],
                cwd=PROJECT,
                env=installation.env | {"DJANGO_SETTINGS_MODULE": "coordination.site.settings"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        )

    def __call__(self, method, *arguments):
        order = json.dumps([self.world.now.timestamp(), method, arguments])
        print(order, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer, f"The office stopped at {order}: see its standard error."
        self.world.carry()
        return json.loads(answer)

    def sweep(self):
        self("command", "sweep")

    def go(self, role, address, *links):
        return [self("open", role, address), *(self("follow", each) for each in links)][-1]

    def send_request(self, *cell_ids):
        reference = self("draft", *cell_ids)
        self.go("approver", "/", "Check and send")
        self("submit", {})
        return reference

    def record_request(self, reference):
        self.go("officer", "/inbox/", f"{reference}: Coordination request", "Record as a request")
        assert "The request is recorded." in self("submit", {})

    def answer(self, reference, rulings):
        self.go("officer", "/requests/", reference, "Prepare the answer")
        assert "An approver sends it" in self._submit_rulings(rulings)
        self.go("approver", "/", "Check and send")
        self("submit", {})

    def record_reply(self, reference, rulings):
        page = self.go("officer", "/requests/", reference, "Read the message", "Record the reply")
        assert "Known contact" in page
        assert all(text in page for _outcome, text, _erp in rulings)
        assert "The reply is recorded." in self._submit_rulings(rulings)

    def requests(self):
        listed = json.loads(self("command", "list_requests", "--format", "json"))
        return {each["reference"]: each for each in listed}

    def _submit_rulings(self, rulings):
        names = [each for each in self("fields") if each.rpartition("-")[2].isdigit()]
        values = [value for ruling in rulings for value in ruling]
        return self("submit", dict(zip(names, values, strict=True)))


@pytest.fixture
def offices(make_borderdesk, smtp_server, imap_server):
    world = World(smtp_server)

    def found(country, other, mailbox):
        world.mailboxes[ADDRESSES[country]] = mailbox
        desk = Desk(world, make_borderdesk(EMAIL_URL=smtp_server.url, IMAP_URL=mailbox.url))
        addresses = ["--email", ADDRESSES[country], "--partner-email", ADDRESSES[other]]
        desk("command", "setup", "--home", country, *addresses)
        return desk

    with running(ImapServer) as second, ThreadPoolExecutor() as pool:
        yield world, *pool.map(found, ("LVA", "EST"), ("EST", "LVA"), (imap_server, second))


@pytest.mark.two_offices
def test_two_offices_end_three_cases_with_the_same_dates_outcomes_and_figures(offices):
    world, latvia, estonia = offices
    agreed = latvia.send_request("L001-1")
    tacit = latvia.send_request("L003-2")
    partly = estonia.send_request("E001-2", "E002-2")

    world.go_to_day(3)
    for desk, references in ((estonia, (agreed, tacit)), (latvia, (partly,))):
        desk.sweep()
        for reference in references:
            desk.record_request(reference)

    world.go_to_day(20)
    yes = [("agreed", "", "")]
    mixed = [("agreed_with_conditions", "Protect Valka.", "20"), ("refused", "Too strong.", "")]
    estonia.answer(agreed, yes)
    latvia.answer(partly, mixed)

    world.go_to_day(24)
    for desk, reference, rulings in ((latvia, agreed, yes), (estonia, partly, mixed)):
        desk.sweep()
        desk.record_reply(reference, rulings)

    world.go_to_day(45)
    latvia.sweep()
    world.go_to_day(47)
    estonia.sweep()
    estonia.go("officer", "/requests/", tacit, "Read the message", "Record as the neighbour's")
    estonia("submit", {})

    world.go_to_day(66)
    estonia.sweep()
    latvia.sweep()

    ours, theirs = latvia.requests(), estonia.requests()
    shared = ("status", "received_on", "reply_due_on", "final_day", "reminder_sent_on")
    dates = ("2027-02-20", "2027-04-06", "2027-04-26")
    for side in (ours, theirs):
        assert {ref: tuple(each[key] for key in shared) for ref, each in side.items()} == {
            agreed: ("coordinated", *dates, None),
            partly: ("partly_refused", *dates, None),
            tacit: ("tacit", *dates, "2027-04-06"),
        }
        assert {c["cell_id"]: c["outcome"] for each in side.values() for c in each["cells"]} == {
            "L001-1": "agreed",
            "E001-2": "agreed_with_conditions",
            "E002-2": "refused",
            "L003-2": "tacit",
        }
    assert all(ours[each]["direction"] != theirs[each]["direction"] for each in ours)
    findings = latvia("findings")
    assert findings == estonia("findings")
    assert findings["E001-2"][1][:2] == pytest.approx([70.82, 34.76], abs=0.1)
    assert findings["E001-2"][2] == ["2027-03-12", "Protect Valka.", 20]
    assert findings["L003-2"][2][0] == "2027-04-27"
    for desk in (latvia, estonia):
        desk("command", "verify")

"""Two offices settle a case in their browsers, with nothing but mail between them."""

import csv
import io

import openpyxl
import pytest
from playwright.sync_api import expect

from coordination.formats.spreadsheets import write_cells
from tests.cells import sample
from tests.desks import PATIENCE_MS, open_desk, see
from tests.letters import letter
from tests.servers.base import wait_until
from tests.servers.browser import watched_context
from tests.servers.fixtures import running
from tests.servers.imap import ImapServer

pytestmark = pytest.mark.two_offices

LATVIA, ESTONIA = "coordination@lv.example", "coordination@ee.example"
ALFA, DELTA = "radio@alfa.example", "radio@delta.example"


class Desk:
    """One office. What the mail server holds for it reaches its mailbox with `open_mail`."""

    def __init__(self, page, borderdesk, post, mailbox, address):
        self.page, self.borderdesk, self.post = page, borderdesk, post
        self.mailbox, self.address, self.delivered = mailbox, address, 0

    def open(self, country, neighbour):
        self.url = open_desk(self.page, self.borderdesk, country, self.address, neighbour)
        return self

    def go(self, path=""):
        self.page.goto(f"{self.url}/{path}")

    def click(self, *names):
        for name in names:
            main = self.page.locator("main")
            control = main.get_by_role("link", name=name).or_(main.get_by_role("button", name=name))
            control.first.click()
            self.page.wait_for_load_state()
            # A page that shows progress reloads when the work is done.
            expect(self.page.locator("[hx-trigger^=every]")).to_have_count(0, timeout=PATIENCE_MS)

    def see(self, text):
        see(self.page, text)

    def assess(self, *cells):
        self.go("cell-lists/upload/")
        content = write_cells(cells, "xlsx")
        upload = {"name": "export.xlsx", "mimeType": "application/zip", "buffer": content}
        self.page.locator("[name=file]").set_input_files(upload)
        self.click("Assess the list")

    def open_mail(self, subject, *from_operators):
        arrived = [each.raw for each in self.post.deliveries if self.address in each.recipients]
        for message in (*arrived[self.delivered :], *from_operators):
            self.mailbox.append(message)
        self.delivered = len(arrived)
        self.borderdesk.run("sweep")
        self.go("inbox/")
        self.click(subject)

    def registered(self):
        """The register's Latvian cells, as its export gives them."""
        listed = self.page.request.get(f"{self.url}/register/?country=LVA&export=csv")
        rows = csv.DictReader(io.StringIO(listed.body().decode("utf-8-sig")))
        return {row["cell_id"]: row for row in rows}

    def sent(self, address, ending):
        """The letter to the address that encloses such a file, once it has gone."""

        def found():
            return [x for x in self.post.messages_to(address) if enclosed(x, ending)]

        wait_until(found, f"{ending} to {address}")
        return found()[-1]


def enclosed(mail, ending):
    return [each for each in mail.iter_attachments() if each.get_filename().endswith(ending)]


@pytest.fixture
def desks(browser, page, page_problems, make_borderdesk, smtp_server):
    with (
        running(ImapServer) as riga,
        running(ImapServer) as tallinn,
        watched_context(browser, page_problems) as other_browser,
    ):

        def desk(page, mailbox, address):
            borderdesk = make_borderdesk(EMAIL_URL=smtp_server.url, IMAP_URL=mailbox.url)
            return Desk(page, borderdesk, smtp_server, mailbox, address)

        yield (
            desk(page, riga, LATVIA).open("Latvia", ESTONIA),
            desk(other_browser.new_page(), tallinn, ESTONIA).open("Estonia", LATVIA),
        )


def returned(desk, address, ending, subject, change=None):
    """An operator's answer: the letter's workbook, in whose rows `change` has typed."""
    mail = desk.sent(address, ending)
    [sheet] = enclosed(mail, ending)
    book, saved = openpyxl.load_workbook(io.BytesIO(sheet.get_content())), io.BytesIO()
    header, *rows = book.active.rows
    for row in rows if change else ():
        change({title.value: box for title, box in zip(header, row, strict=True)})
    book.save(saved)
    files = [(sheet.get_filename(), saved.getvalue())]
    return letter(subject, sender=mail["To"], files=files, In_Reply_To=mail["Message-ID"])


def mend_ainazi(row):
    if row["cell_id"].value == "L003-1":
        row["erp_dbw"].value = row["advice_erp_dbw"].value
        row["pci"].value = row["advice_code"].value


def has_no_objection(row):
    row["Vastus"].value = "nõus"


def test_from_the_export_through_a_counter_proposal_to_the_clearance(desks):
    latvia, estonia = desks

    # The operator mends one of two cells.
    latvia.assess(sample("L001-1", erp_dbw=33), sample("L003-1"))
    latvia.click("Write to the operator")
    latvia.page.get_by_label("Its e-mail address").fill(ALFA)
    latvia.click("Check the letter", "Send the letter")
    latvia.open_mail("Mended", returned(latvia, ALFA, "-cells.xlsx", "Mended", mend_ainazi))
    latvia.click("as an operator's list", "Assess the list")
    latvia.see("1 Mended")
    latvia.see("1 Still failing")
    latvia.click("Request", "Send the request")
    latvia.see("Today is day 0")

    # Estonia studies it, hears its operator, and refuses with a counter-proposal.
    estonia.assess(sample("E001-2"))
    estonia.click("Write to the operator")
    estonia.page.get_by_label("Its e-mail address").fill(DELTA)
    estonia.click("Check the letter")
    estonia.open_mail("LVA-EST")
    estonia.click("Record as a request or notice", "Confirm and record")
    estonia.see("Valga")
    estonia.see("km²")
    estonia.click("Consult home operators", "Send the letters")
    view = returned(estonia, DELTA, "-reply.xlsx", "Our view", has_no_objection)
    estonia.open_mail("Our view", view)
    estonia.click("Record an operator's view", "Save")
    estonia.see("Delta Mobiil: Agreed")
    estonia.click("Start from the proposed answer", "Save and check", "Send the answer")
    answer = estonia.sent(LATVIA, "0001-reply.xlsx")

    # Latvia takes it up, with its operator's consent.
    latvia.open_mail(answer["Subject"])
    latvia.click("Record the reply", "Record the reply", "Take it up")
    latvia.click("Ask the operator, and draft the request")
    consent = returned(latvia, ALFA, "0002-cells.xlsx", "We accept")
    latvia.click("Check and send", "Send the request")
    again = latvia.sent(ESTONIA, "0002-reply.xlsx")

    estonia.open_mail(again["Subject"])
    estonia.click("Record as a request or notice", "Confirm and record")
    estonia.see("The whole exchange")
    estonia.click("Start from the proposed answer", "Save and check", "Send the answer")
    latvia.open_mail(estonia.sent(LATVIA, "0002-reply.xlsx")["Subject"])
    latvia.click("Record the reply", "Record the reply")
    latvia.see("The whole exchange")

    latvia.open_mail("We accept", consent)
    latvia.click("as an operator's list", "Assess the list")
    latvia.click("Clear the cells that need nothing", "Check the letter", "Send the letter")
    clearance = latvia.sent(ALFA, "-cleared.xlsx").get_body().get_content()

    ours, theirs = latvia.registered()["L001-1"], estonia.registered()["L001-1"]
    assert float(ours["erp_dbw"]) < 33 - 10
    assert ours["standing"] == "coordinated"
    for item in ("standing", "erp_dbw", "pci", "azimuth_deg", "latitude", "frequency_mhz"):
        assert ours[item] == theirs[item]
    assert "L001-1" in clearance
    assert "L003-1" in clearance
    assert ours["erp_dbw"] in clearance

import hashlib
import string
from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest

from coordination.formats.measurements import read_measurements
from coordination.rules.faults import Refusal
from coordination.rules.interference import Stage
from coordination.services import cases, delivery
from coordination.services.attention.interference import items
from coordination.services.interference import steps
from coordination.services.interference.report import send_report
from coordination.services.sweep import follow_up
from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.services.interference.support import ENOUGH, complaint

TODAY = date(2027, 3, 10)


@pytest.fixture(autouse=True)
def _today(travel):
    travel(TODAY)


@pytest.fixture
def theirs(officer):
    return complaint(ENOUGH[:2], by=officer, received="2027-03-08", their_reference="EE-17")


def test_the_report_goes_by_mail_with_items_a_to_x_in_the_text_and_the_pdf(approver, smtp_server):
    case = complaint(by=approver, technology="LTE", code=0, items={"x": "Tilt it <b>down</b>."})
    send_report(case, by=approver)
    follow_up(case)

    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    body = message.get_body().get_content()
    assert (
        "".join(line[0] for line in body.splitlines() if line[1:3] == ") ")
        == string.ascii_lowercase[:24]
    )
    attachment, readings = message.iter_attachments()
    assert read_measurements(readings.get_payload(decode=True), "readings.csv") == list(ENOUGH)
    for text in (body, text_of(attachment.get_content())):
        assert "70.90 dB(µV/m)" in text.replace("μ", "µ")
        assert "LTE, PCI 0" in text
        assert "Tilt it <b>down</b>." in text
    case.refresh_from_db()
    assert (case.stage, case.reported_on) == (Stage.REPORTED, TODAY)


def test_nothing_counts_as_reported_until_the_report_has_gone(approver, travel):
    case = complaint(by=approver)
    send_report(case, by=approver)
    follow_up(case)
    with pytest.raises(Refusal, match="not been sent"):
        steps.acknowledge(case, on=TODAY, by=approver)
    travel("2027-03-12")
    delivery.record_sent_by_hand(case.outgoing_mail.get(), date(2027, 3, 11), by=approver)
    case.refresh_from_db()
    assert case.reported_on == date(2027, 3, 11)


def test_our_acknowledgement_admits_nothing_and_says_what_is_lacking(theirs, officer):
    assert [each.action for each in items(TODAY)] == ["Acknowledge"]
    steps.acknowledge(theirs, on=TODAY, tell=True, by=officer)
    mail = theirs.outgoing_mail.get()
    assert "EE-17" in mail.subject
    assert "no acceptance of responsibility" in mail.body
    assert "span 60 m" in mail.body
    assert list(items(TODAY)) == []
    assert [each.action for each in items(date(2027, 3, 24))] == ["Open the case"]


def test_a_case_moves_through_remedy_to_closing_and_can_be_reopened(theirs, officer, approver):
    steps.record_progress(theirs, remedied=False, on=TODAY, text="It is L001-2.", by=officer)
    assert theirs.stage == Stage.INVESTIGATED
    with pytest.raises(Refusal, match="only an approver"):
        steps.close(theirs, on=TODAY, text="Ceased.", tell=True, by=officer)
    steps.record_progress(theirs, remedied=True, on=TODAY, text="Tilted.", tell=True, by=approver)
    steps.close(theirs, on=TODAY, text="Ceased.", tell=True, by=approver)
    assert [each.subject.rpartition(", ")[2] for each in theirs.outgoing_mail.all()] == [
        "remedy applied",
        "case closed",
    ]
    with pytest.raises(Refusal, match="closed"):
        steps.record_progress(theirs, remedied=True, on=TODAY, text="More.", by=officer)
    steps.reopen(theirs, "It is back.", by=officer)
    assert theirs.stage == Stage.INVESTIGATED


@pytest.mark.parametrize(("day", "why"), [(7, "not reported until"), (11, "future")])
def test_a_step_is_dated_between_the_report_and_today(theirs, officer, day, why):
    with pytest.raises(Refusal, match=why):
        steps.acknowledge(theirs, on=date(2027, 3, day), by=officer)


def test_the_bureau_gets_all_correspondence_with_an_index_and_none_of_our_comments(
    theirs, approver, smtp_server
):
    steps.acknowledge(theirs, on=TODAY, tell=True, by=approver)
    follow_up(theirs)
    letters = [("reply.eml", b"first"), ("reply.eml", b"second")]
    steps.file_letter(theirs, on=TODAY, text="Their replies", uploads=letters, by=approver)
    cases.comment(theirs, "Between ourselves", [("note.txt", b"private")], by=approver)
    steps.refer(
        theirs, for_action=True, text="No remedy.", bureau_email="br@itu.example", by=approver
    )
    follow_up(theirs)

    [message] = smtp_server.messages_to("br@itu.example")
    assert "No. 15.42" in message["Subject"]
    archive = ZipFile(BytesIO(next(message.iter_attachments()).get_content()))
    files = {name: archive.read(name) for name in archive.namelist()}
    correspondence = [content for name, content in files.items() if "/" in name]
    assert correspondence == [theirs.outgoing_mail.first().eml.read(), b"first", b"second"]
    assert read_measurements(files["measurements.csv"], "measurements.csv") == list(ENOUGH[:2])
    assert b"  measurements.csv\n" in files.pop("SHA256SUMS")
    index = text_of(files.pop("index.pdf"))
    assert all(hashlib.sha256(content).hexdigest() in index for content in files.values())
    assert "No remedy." in index
    assert "Between ourselves" not in index
    assert "referral" in smtp_server.messages_to(NEIGHBOUR_EMAIL)[-1]["Subject"]

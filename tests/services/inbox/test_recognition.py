import pytest

from coordination.rules.faults import Refusal
from coordination.services.inbox.intake import upload
from coordination.services.inbox.recognition import their_reference
from tests.cells import sample
from tests.letters import arrive, letter, sheet, t12

THEIRS, OURS = sample("E001-2"), sample("L001-1")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ({"files": [t12(THEIRS)], "sender": "new@elsewhere.example"}, True),
        ({"subject": "Re: old matter", "files": [sheet(THEIRS)]}, True),
        ({"subject": "Koordineerimise taotlus", "files": [("scan.pdf", b"%PDF")]}, True),
        ({"subject": "Re: Coordination request", "files": [sheet(OURS)]}, False),
        ({"subject": "Reminder of our coordination request"}, False),
        ({"subject": "Budget", "files": [("budget.csv", b"item,cost\nTea,4\n")]}, False),
    ],
)
def test_what_looks_like_a_request(words, expected):
    assert arrive(letter(**words)).looks_like_request is expected


@pytest.mark.parametrize(
    ("subject", "text", "expected"),
    [
        ("EST-LVA-2027-0004: Coordination request, 2 cells", "", "EST-LVA-2027-0004"),
        ("Fwd: [17-6/27/114] New cells", "", "17-6/27/114"),
        ("Taotlus nr. 17-6/27/114.", "", "17-6/27/114"),
        ("New cells", "Dear colleagues,\nOur ref: TTJA/27/9\n", "TTJA/27/9"),
        ("New cells in 2110-2170 MHz", "No changes since 2019.", ""),
    ],
)
def test_the_neighbours_reference_is_read_from_its_words(subject, text, expected):
    assert their_reference(subject, text) == expected


def test_an_uploaded_message_arrived_when_our_server_says_so(officer):
    content = b"Received: by mail.lv.example; Wed, 10 Feb 2027 09:00:00 +0200\r\n" + letter()

    message = upload("saved.eml", content, None, by=officer)

    assert str(message.arrived_on) == "2027-02-10"
    assert upload("again.eml", content, None, by=officer) == message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0....", "Save the message as .eml"),
        (b"%PDF-1.7", "not a saved e-mail"),
        (b"From: a@ee.example\n\nNo date.", "Give the day"),
    ],
)
def test_an_upload_that_cannot_be_used_is_refused_with_the_cause(officer, content, cause):
    with pytest.raises(Refusal, match=cause):
        upload("saved.eml", content, None, by=officer)

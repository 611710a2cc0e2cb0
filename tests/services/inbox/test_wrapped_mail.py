"""Mail from Outlook, signed mail, and mail that cannot be opened, followed to day 66."""

import random
from datetime import date

import pytest

from coordination.mail import mapi, mime
from coordination.mail.parsing import parse
from coordination.rules.faults import Refusal
from coordination.services.inbox import intake
from coordination.services.inbox.attachments import enclosures_of
from coordination.services.requests.settling import advance
from tests.letters import arrive, letter
from tests.mail import wrappers
from tests.requests import fresh, under_way

HEAD = b"From: a@else.example\nSubject: Automatic reply: x\n"


def hold_on_day_66(request, travel):
    travel("2027-04-27")
    advance(request.pk)
    return fresh(request).hold


def nested(depth):
    level = b"Content-Type: multipart/mixed; boundary=b%d-\n\n--b%d-\n"
    return HEAD + b"".join(level % (each, each) for each in range(depth)) + b"\nText\n"


@pytest.mark.parametrize(
    "form", ["msg", "forwarded_msg", "forwarded_in_base64", "winmail", "signed"]
)
def test_a_wrapped_refusal_is_read_with_its_files_and_holds(form, travel):
    request = under_way()
    text = f"Ķekava {request.reference}: ei nõustu."
    content = getattr(wrappers, form)(text)

    message = arrive(content)

    assert (parse(content).plain, message.problem) == (text, "")
    assert wrappers.FILE in [(each.name, each.read()) for each in enclosures_of(message)]
    assert message.filings.get().case_id == request.pk
    assert hold_on_day_66(request, travel) == "unread_message"


def test_an_uploaded_msg_is_kept_as_it_came_and_only_once(officer):
    content = wrappers.msg("Tere")
    message = intake.upload("reply.msg", content, None, by=officer)

    assert (message.file.name, message.file.read()) == ("message-2027-02-20.msg", content)
    assert (message.subject, message.arrived_on) == ("Vastus", date(2027, 2, 20))
    assert intake.upload("again.msg", wrappers.msg("Tere"), None, by=officer) == message
    with pytest.raises(Refusal, match="damaged"):
        intake.upload("cut.msg", content[: len(content) // 2], None, by=officer)


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (wrappers.encrypted("No."), "encrypted"),
        (nested(mime.DEEPEST + 1), "too_involved"),
        (nested(1) + b"--b0-\n\nx\n" * mime.MOST_PARTS, "too_involved"),
        (HEAD + b"\n" * (mime.MOST_LINES + 1), "too_involved"),
        (HEAD + b"a:\n" * mime.MOST_HEADERS + b"\nText", "too_involved"),
        (
            letter(sender="a@else.example", files=[("a.dat", wrappers.winmail_dat("x")[:-9])]),
            "damaged",
        ),
    ],
    ids=["encrypted", "deep", "many parts", "many lines", "many headers", "broken winmail.dat"],
)
def test_what_cannot_be_opened_is_stored_and_flagged_and_holds(content, problem, travel):
    request = under_way()
    message = arrive(content)

    assert (message.problem, message.file.read()) == (problem, content)
    assert hold_on_day_66(request, travel) == "unread_message"


def test_a_message_at_the_limit_of_depth_is_read():
    assert parse(nested(mime.DEEPEST)).plain == "Text"


def test_a_winmail_dat_with_no_end_of_files_is_not_unpacked():
    whole = wrappers.winmail_dat("x")
    parsed = parse(letter(files=[("winmail.dat", whole + whole[6:] * mapi.MOST_ITEMS)]))

    assert (parsed.is_damaged, [x.name for x in parsed.attachments]) == (True, ["winmail.dat"])


def test_a_mangled_outlook_file_is_at_worst_damaged():
    dice, outcomes = random.Random(1), set()
    for name, whole in (("a.msg", wrappers.msg("x")), ("winmail.dat", wrappers.winmail_dat("x"))):
        for _ in range(60):
            content = bytearray(whole)
            for _ in range(4):
                content[dice.randrange(8, len(content))] = dice.choice([0, 0x7F, 0xFF])
            outcomes.add(parse(letter(files=[(name, bytes(content))])).is_damaged)
    assert outcomes == {True, False}

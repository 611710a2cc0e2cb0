import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coordination.mail import automatic
from coordination.mail.parsing import parse
from coordination.mail.safe_html import safe_html
from tests.letters import letter, report

PLAIN = letter("Võru, Ķekava", "Nõus.", files=[("Mõisaküla.csv", b"a;b\r\n")])
DAEMON = "MAILER-DAEMON@lv.example"


@pytest.mark.parametrize(
    "saved",
    [
        PLAIN,
        PLAIN.replace(b"\r\n", b"\n"),
        codecs.BOM_UTF8 + PLAIN,
        PLAIN.decode().encode("utf-16"),
        b"\r\n" + PLAIN + b"\r\n\r\n",
        b"From someone Sat Feb 20 12:00:00 2027\r\n" + PLAIN,
    ],
    ids=["as sent", "unix", "mark", "utf-16", "blank lines", "mbox"],
)
def test_a_message_is_the_same_however_it_was_saved(saved):
    parsed = parse(saved)

    assert (parsed.header("Subject"), parsed.plain) == ("Võru, Ķekava", "Nõus.")
    assert [(a.name, a.content) for a in parsed.attachments] == [("Mõisaküla.csv", b"a;b\r\n")]
    assert parsed.fingerprint == parse(PLAIN).fingerprint


def test_a_reused_message_id_does_not_make_two_messages_one():
    one, other = (letter(text=text, Message_ID="<1@ee.example>") for text in ("Yes", "No"))

    assert parse(one).fingerprint != parse(other).fingerprint


def test_undeclared_and_unknown_code_pages_are_read():
    content = "Subject: Ķekava\nContent-Type: text/plain; charset=x\n\nAinaži".encode("cp1257")

    assert (parse(content).header("Subject"), parse(content).plain) == ("Ķekava", "Ainaži")


@pytest.mark.parametrize(
    "line",
    [
        '"coordination@ee.example" <Other@Else.example>',
        "=?utf-8?q?=3Ccoordination=40ee.example=3E?= <other@else.example>",
        "other@else.example (coordination@ee.example)",
    ],
)
def test_a_name_cannot_pose_as_the_senders_address(line):
    assert parse(f"From: {line}\n\n".encode()).sender == "other@else.example"


def test_the_attachments_of_a_forwarded_message_are_found():
    forwarded = b"From: a@lv.example\r\nContent-Type: message/rfc822\r\n\r\n" + PLAIN

    assert [each.name for each in parse(forwarded).attachments] == ["Mõisaküla.csv"]


def test_endless_nesting_is_only_damage():
    parsed = parse(b"From: a@b.example\n" + b"Content-Type: message/rfc822\n\n" * 1500)

    assert (parsed.is_damaged, parsed.sender) == (True, "a@b.example")


@pytest.mark.parametrize(
    ("content", "nature"),
    [
        (report(PLAIN), "bounce"),
        (report(PLAIN, "delayed"), "delay"),
        (report(PLAIN, "relayed"), "receipt"),
        (letter("failure notice", "This is a permanent error.", sender=DAEMON), "bounce"),
        (letter("Mail delivery failed", X_Failed_Recipients="a@ee.example"), "bounce"),
        (letter("Undeliverable: x", "Delayed, then given up.", sender=DAEMON), "bounce"),
        (letter("Kohaletoimetamatu: x", sender="postmaster@ee.example"), "bounce"),
        (letter("Warning: message 1 delayed 24 hours", sender=DAEMON), "delay"),
        (letter("Notice", "Undelivered so far; it will be retried.", sender=DAEMON), "delay"),
        (letter("Re: x", "I am away.", Auto_Submitted="auto-replied"), "auto_reply"),
        (letter("Re: x", Auto_Submitted="auto-replied"), "notice"),
        (letter("Automātiskā atbilde: x", ""), "auto_reply"),
        (letter("Out of Office"), "auto_reply"),
        (letter("Out of office until May, but we refuse"), "letter"),
        (letter("Re: x", Auto_Submitted="auto-replied", files=[("reply.pdf", b"%")]), "letter"),
        (letter("Undeliverable promises", "Our delivery failed."), "letter"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_machines_mail_is_told_from_peoples(content, nature):
    assert automatic.nature_of(parse(content)) == nature


def test_a_bounce_in_plain_text_names_the_message_that_it_quotes():
    text = "<a@ee.example>: 550 No such user\n\nFrom: us\nMessage-ID: <7@lv>\nReferences: <1@lv>"
    parsed = parse(letter("failure notice", text, sender=DAEMON))

    assert automatic.reported_ids(parsed) == ["<7@lv>"]
    assert automatic.reported_addresses(parsed) == {"a@ee.example"}
    assert automatic.diagnosis(parsed) == "550 No such user"


def test_html_keeps_its_words_and_tables_and_loads_nothing():
    shown = safe_html(
        "<style>p{}</style><script>x()</script><img src='https://t.example/p.gif'>"
        "<form action='/x'><input></form><table background='https://t.example/b'><tr>"
        "<td style='color:red' id='main' onclick='x()'><a href='javascript:x()'>Agreed</a>"
    )

    link = '<a rel="noopener noreferrer nofollow">Agreed</a>'
    assert shown == f"<table><tbody><tr><td>{link}</td></tr></tbody></table>"


SEEDS = [PLAIN, report(PLAIN), letter(html="<p>x</p>")]
PIECES = [
    *(
        b"\r\n",
        b"\r\n\r\n",
        b"\0",
        b"\xff",
        b'"',
        b"<",
        b"(",
        b";",
        b"--part",
        b"=?utf-16?b?2A==?=",
    ),
    *(b"=?\xff?q?=00?=", b"; charset=utf-7", b"; charset=idna", b"; name*=x'y'%ff", b"+2AA-"),
    *(b"\r\nDate: 1 Jan 9999 25:61 +9999", b"\r\nContent-Transfer-Encoding: uuencode\r\n"),
]


@st.composite
def mangled(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 6))):
        at, cut = draw(st.integers(0, len(content))), draw(st.integers(0, 20))
        content = content[:at] + draw(st.sampled_from(PIECES) | st.binary()) + content[at + cut :]
    return content


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(mangled())
def test_any_bytes_give_text_that_a_database_can_store(content):
    parsed = parse(content)

    texts = [parsed.text, parsed.sender, parsed.sender_name, parsed.header("Subject")]
    texts += [automatic.nature_of(parsed), automatic.diagnosis(parsed), safe_html(parsed.html)]
    texts += [*parsed.thread, str(parsed.written_at), *(a.name for a in parsed.attachments)]
    assert b"\0" not in "".join(texts).encode()

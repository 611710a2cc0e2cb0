"""Tells the mail that machines send from the mail that people write.

In doubt a message counts as a person's, because that one must be read before silence counts.
"""

import re

from coordination.mail.parsing import Parsed, addresses, message_ids
from coordination.models.base import folded
from coordination.models.inbox import Nature

_ACTION = re.compile(r"^action:\s*(\w+)", re.I | re.M)
_RECIPIENT = re.compile(r"^(?:final|original)-recipient:(.*)", re.I | re.M)
_DIAGNOSIS = re.compile(r"^(?:diagnostic-code|status):\s*(.*)", re.I | re.M)
_SMTP_ANSWER = re.compile(r"\b[45]\d\d[ -].*|#?\b[45]\.\d\.\d+\b.*")
_DAEMON = re.compile(r"mailer-daemon|postmaster|mail-?daemon|microsoftexchange")

# These are matched against folded text, so they are written without diacritics.
_DELAYED = re.compile(
    r"delay|still (being retried|undelivered|trying)|will (be retried|retry|keep trying)"
    r"|not (yet been|been yet) delivered|warning only|warning: (message|could not send)"
    r"|hilin|viibi|aizkav"
)
_FAILED = re.compile(
    r"undeliver|failure notice|deliver(y|ing)( has)? fail|notification \(failure\)|returned mail"
    r"|permanent (error|failure)|could ?n[o']t be delivered|given up|user unknown"
    r"|kohaletoimetamatu|ei saa(nud)? kohale|nepiegad|nevar piegadat"
)
_AWAY = re.compile(
    r"(automatic reply|auto(matic)?[ -]?(reply|response)|out of (the )?office( autoreply| reply)?"
    r"|automaatvastus|automaatne vastus|kontorist valjas|automatiska atbilde|arpus biroja"
    r"|automatinis atsakymas) ?(:|$)"
)


def nature_of(message: Parsed) -> Nature:
    actions = {each.lower() for each in _ACTION.findall(message.report)}
    if "failed" in actions:
        return Nature.BOUNCE
    if "delayed" in actions:
        return Nature.DELAY
    if actions or "disposition:" in message.report.lower():
        return Nature.RECEIPT
    if _is_from_a_mail_server(message) and (nature := _in_its_own_words(message)):
        return nature
    return Nature.AUTO_REPLY if _is_auto_reply(message) else Nature.LETTER


def is_automatic(message: Parsed) -> bool:
    """RFC 3834."""
    return message.header("Auto-Submitted").lower().startswith("auto")


def reported_ids(message: Parsed) -> list[str]:
    """The Message-IDs that a report may be about, likeliest first.

    The References of a returned reminder name the request, which did arrive: they are left out.
    """
    quoted = "\n".join([message.report, message.enclosed, message.text])
    named = re.findall(r"message-id:\s*(<[^<>\s]+>)", quoted, re.I)
    return message_ids(" ".join([*named, message.header("In-Reply-To")]))


def reported_addresses(message: Parsed) -> set[str]:
    """Whom the report says that the mail did not reach."""
    stated = " ".join([*_RECIPIENT.findall(message.report), message.header("X-Failed-Recipients")])
    return addresses(stated) or addresses(_own_words(message))


def diagnosis(message: Parsed) -> str:
    found = _DIAGNOSIS.findall(message.report) or _SMTP_ANSWER.findall(_own_words(message))
    return " ".join(max(found, key=len, default=message.header("Subject")).split())[:500]


def _is_from_a_mail_server(message: Parsed) -> bool:
    return bool(
        _DAEMON.match(message.sender or folded(message.header("From")))
        or message.header("X-Failed-Recipients")
    )


def _in_its_own_words(message: Parsed) -> Nature | None:
    """The subject first: a final failure often recounts the delays before it."""
    subject, words = folded(message.header("Subject")), folded(_own_words(message))
    for pattern, text, nature in (
        (_DELAYED, subject, Nature.DELAY),
        (_FAILED, subject, Nature.BOUNCE),
        (_DELAYED, words, Nature.DELAY),
        (_FAILED, words, Nature.BOUNCE),
    ):
        if pattern.search(text):
            return nature
    return None


def _own_words(message: Parsed) -> str:
    """Without the copy of our letter that follows them."""
    copy = r"(?im)^(?:received|return-path|from|message-id):"
    return re.split(copy, message.text[:5000], maxsplit=1)[0]


def _is_auto_reply(message: Parsed) -> bool:
    # A case system may send the real reply, with its document, under the same headers.
    if any(
        not each.name.lower().endswith((".png", ".jpg", ".gif")) for each in message.attachments
    ):
        return False
    return bool(
        message.header("Auto-Submitted").lower().startswith("auto-replied")
        or message.header("X-Autoreply")
        or message.header("X-Autorespond")
        or message.header("Precedence").lower() == "auto_reply"
        or _AWAY.match(folded(message.header("Subject")))
    )

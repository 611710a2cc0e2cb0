"""Tells the mail that machines send from the mail that people write.

Only what is positively known to be harmless is a receipt or an automatic reply. All else must be
read before silence counts.
"""

import re

from coordination.mail.absence import Answer
from coordination.mail.addresses import domains_of, spellings
from coordination.mail.parsing import Parsed, addresses, message_ids
from coordination.models.base import folded
from coordination.models.inbox import Nature

_ACTION = re.compile(r"^action:[ \t]*(\w*)", re.I | re.M)
_STATUS = re.compile(r"^status:\s*(\d)", re.I | re.M)
_DISPOSITION = re.compile(r"^disposition:(.*)", re.I | re.M)
# RFC 8098, 3.2.6. One that was deleted or denied, or that carries an error, reached nobody.
_WAS_SEEN = re.compile(r"(.*;)?\s*(displayed|dispatched|processed)\s*", re.I)
_FINAL_RECIPIENT = re.compile(r"^final-recipient:(.*)", re.I | re.M)
_ORIGINAL_RECIPIENT = re.compile(r"^original-recipient:(.*)", re.I | re.M)
# Sendmail names the alias as the final recipient, and its member only in these.
_ACTUAL_RECIPIENT = re.compile(r"^x-actual-recipient:(?:.*;)?\s*<?([^@\s]*)", re.I | re.M)
_BEHIND_AN_ALIAS = re.compile(r"\((expanded|(ultimately )?generated)\s+from\b", re.I)
_DIAGNOSIS = re.compile(r"^(?:diagnostic-code|status):\s*(.*)", re.I | re.M)
_SMTP_ANSWER = re.compile(r"\b[45]\d\d[ -].*|#?\b[45]\.\d\.\d+\b.*")
_REFUSAL_CODE = re.compile(r"\b5\d\d[ -]#?5\.[0-7]\.\d|^[ \t]*55[0-4][ -][a-z<]", re.I | re.M)
_DAEMON = re.compile(r"mail(er)?[-_. ]?daemon|post[-_.]?master|mdaemon|microsoftexchange")
_DAEMONS_NAME = re.compile(r"mail (delivery|system|administrator)|mail(er)?[- ]?daemon|postmaster")
# RFC 3464 knows only "failed". The others are what servers write.
_FAILED_ACTIONS = {"failed", "failure", "error", "expired", "rejected", "bounced"}
_DELIVERED_ACTIONS = {"delivered", "relayed", "expanded"}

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


def nature_of(message: Parsed) -> Nature:
    if message.report.strip():
        nature = _by_its_fields(message.report)
        return Nature.LETTER if nature == Nature.RECEIPT and _has_documents(message) else nature
    if _is_from_a_mail_server(message):
        return _in_its_own_words(message) or Nature.NOTICE
    return _as_an_automatic_answer(message) if _says_it_is_automatic(message) else Nature.LETTER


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
    return _stated_addresses(message) or _mentioned_addresses(message)


def concerns_only(message: Parsed, addressee: str, *, sender: str) -> bool:
    """Whether the report is about `addressee`, and not about one reader behind that address."""
    wanted, stated = spellings(addressee), _stated_addresses(message)
    members = {each.lower() for each in _ACTUAL_RECIPIENT.findall(message.report)}
    if members - {addressee.lower().partition("@")[0]} or _BEHIND_AN_ALIAS.search(
        _own_words(message)
    ):
        return False
    mentioned = _mentioned_addresses(message) - spellings(sender)
    others = mentioned - wanted - stated
    if not stated:
        return not others
    return bool(stated & wanted) and not any(x.endswith(domains_of(wanted)) for x in others)


def diagnosis(message: Parsed) -> str:
    found = _DIAGNOSIS.findall(message.report) or _SMTP_ANSWER.findall(_own_words(message))
    return " ".join(max(found, key=len, default=message.header("Subject")).split())[:500]


def _by_its_fields(report: str) -> Nature:
    actions = {each.lower() for each in _ACTION.findall(report)}
    classes, dispositions = set(_STATUS.findall(report)), _DISPOSITION.findall(report)
    if actions & _FAILED_ACTIONS:
        return Nature.BOUNCE
    if "delayed" in actions:
        return Nature.DELAY
    is_harmless = (
        actions <= _DELIVERED_ACTIONS
        and classes <= {"2"}
        and all(map(_WAS_SEEN.fullmatch, dispositions))
        and not re.search(r"^(error|failure):", report, re.I | re.M)
    )
    return Nature.RECEIPT if is_harmless and (actions or dispositions) else Nature.NOTICE


def _stated_addresses(message: Parsed) -> set[str]:
    """Of a report's recipients, those who fared worst."""
    nature, blocks = _by_its_fields(message.report), message.report.split("\n\n")
    fields = "\n".join(each for each in blocks if _by_its_fields(each) == nature)
    return (
        addresses(" ".join(_FINAL_RECIPIENT.findall(fields)))
        or addresses(" ".join(_ORIGINAL_RECIPIENT.findall(fields)))
        or addresses(message.header("X-Failed-Recipients"))
    )


def _mentioned_addresses(message: Parsed) -> set[str]:
    found = addresses(" ".join([_own_words(message), *_DIAGNOSIS.findall(message.report)]))
    ids = addresses(" ".join(reported_ids(message)))
    return {each for each in found - ids if not _DAEMON.match(each)}


def _is_from_a_mail_server(message: Parsed) -> bool:
    return bool(
        _DAEMON.match(message.sender or folded(message.header("From")))
        or _DAEMONS_NAME.match(folded(message.sender_name))
        or message.header("X-Failed-Recipients")
        or message.headers.get_content_type() == "multipart/report"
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
    return Nature.BOUNCE if _REFUSAL_CODE.search(_own_words(message)) else None


def _own_words(message: Parsed) -> str:
    """Without the copy of our letter that follows them."""
    copy = r"(?im)^(?:received|return-path|from|message-id):"
    return re.split(copy, message.text[:5000], maxsplit=1)[0]


def _has_documents(message: Parsed) -> bool:
    """A case system may send the real reply, with its document, under a machine's headers."""
    harmless = (".png", ".jpg", ".jpeg", ".gif", ".p7s", ".vcf")
    own = (each for each in message.attachments if not each.is_enclosed)
    return any(not each.name.lower().endswith(harmless) for each in own)


def _answer_in(message: Parsed) -> Answer:
    return Answer(message.header("Subject"), _own_words(message))


def _as_an_automatic_answer(message: Parsed) -> Nature:
    answer, said = _answer_in(message), folded(message.header("Subject"), _own_words(message))
    if message.enclosed or _FAILED.search(said) or answer.tells_of_a_failure:
        return Nature.NOTICE
    if _REFUSAL_CODE.search(message.text) or re.search(r"(?im)^message-id:", message.text):
        return Nature.NOTICE
    if _has_documents(message) or answer.tells_of_a_decision:
        return Nature.LETTER
    return Nature.AUTO_REPLY if answer.is_routine else Nature.NOTICE


def _says_it_is_automatic(message: Parsed) -> bool:
    return bool(
        message.header("Auto-Submitted").lower().startswith("auto-replied")
        or message.header("X-Autoreply")
        or message.header("X-Autorespond")
        or message.header("Precedence").lower() == "auto_reply"
        or _answer_in(message).is_headed_as_automatic
    )

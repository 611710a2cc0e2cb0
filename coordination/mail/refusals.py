"""Tells whose fault a mail server's 5xx answer is: the message's, or the office's own account's."""

import re

_ADDRESS = re.compile(r"[\w.+'=-]{1,64}@[\w.-]+")
_NO_SUCH_RECIPIENT = re.compile(r"\b5\d\d[ -]#?5\.(1\.(1|2|3|6|10)|2\.1)\b")
# Many servers keep their objections to the sender until they have heard the recipient or the text.
_ABOUT_THE_SENDER = re.compile(
    r"""(^|;\ ?)53[0458]\b
    | \b5\.(1\.(7|8|90) | 2\.25\d | 4\.5 | 7\.(8|9|11|13|14|57|60|139|23[23]|50\d|70\d|750))
        \b(?!\.\d)
    | sender | sending | send\ ?as | outbound | outgoing | from.(address|header)
    | submission | client\ host | authenticat | relay(ing)?\ (access\ )?(denied|not) | rcpthosts
    | (unable|not\ permitted|not\ allowed)\ to\ (relay|send) | (daily|hourly|rate)\ (limit|quota)
    | per\ (hour|day) | your\ (account|mailbox|quota|ip|domain)\b
    | ^[\d.\ -]*account\ (is\ |has\ been\ )?(disabled|suspended|locked|blocked)""",
    re.IGNORECASE | re.VERBOSE,
)
_ABOUT_THE_MESSAGE = re.compile(
    r"""\b5\.(1\.[1-46] | 2\.[1-3] | 3\.4 | 6\.\d+)\b
    | (no\ such|unknown|invalid)\ (user|recipient|mailbox) | (user|recipient)\ (is\ )?(unknown|over)
    | too\ (big|large) | message\ size | virus | malware | attachment | content | as\ spam""",
    re.IGNORECASE | re.VERBOSE,
)
# 5.7 is "policy", which is as often about us as about the recipient.
_PLAIN = re.compile(r"55[013]\b(?!.*\b5\.7\.\d)", re.DOTALL)


def blames_the_sender(answer: str) -> bool:
    words = _ADDRESS.sub("", answer)
    return bool(_ABOUT_THE_SENDER.search(words)) and not _NO_SUCH_RECIPIENT.search(words)


def blames_the_message(answer: str, *, at_recipient: bool) -> bool:
    """Whether the addressee or the content is known to be at fault, so that waiting is no use."""
    words = _ADDRESS.sub("", answer)
    is_plain = at_recipient and _PLAIN.match(words)
    return bool(is_plain or _NO_SUCH_RECIPIENT.search(words) or _ABOUT_THE_MESSAGE.search(words))

"""Tells from its words whether an automatic answer is only a note of absence or of receipt.

The patterns are English, Latvian and Estonian, and are matched against folded text.
"""

import re

from coordination.models.base import folded

_AUTOMATIC_SUBJECT = re.compile(
    r"(automatic reply|auto(matic)?[ -]?(reply|response)|out of (the )?office( autoreply| reply)?"
    r"|auto|automaatvastus|automaatne vastus|kontorist valjas|automatiska atbilde|arpus biroja"
    r"|automatinis atsakymas) ?(:|$)"
)
_READ_SUBJECT = re.compile(r"(read|(read|return) receipt|loetud|(iz)?lasits)( \(\w+\))? ?[:-]")
_WAS_READ = re.compile(r"(was|been) (read|displayed|opened)|\bloeti|on loetud|(tika|ir) (iz)?lasit")
_ABSENT = re.compile(
    r"""out.of.(the.|my.)?office | \booo\b | (?<!right\ )(?<!straight\ )\baway\b | \babsent\b
    | (my|of)\ absence | \bon\ (\w+\ ){0,2}(leave|holiday|vacation|sabbatical|mission)
    | business\ (trip|travel) | not\ (in|at)\ (the\ |my\ )?(office|work|desk)
    | \bi('m|\ am|('ll|\ will)\ be)\ (\w+ly\ )?(out|off|travel|attending|(at|in|on)\ a\b
        | (un|not\ )(available|reachable)) | \bi\ can\ ?not\ be\ reached
    | (?<!come\ )(?<!get\ )(?<!sent\ )\bback\ (on|in|at|from|after|next|tomorrow|\w+day|\d)
    | \bi('ll|\ will)?\ (return|be\ back) | \breturning\ (on|\d) | my\ return
    | office\ (is|will\ be)\ closed | (limited|no)\ access\ to\ (my\ )?e?-?mail
    | (repl(y|ies)|responses?)\ (may|might|will)\ be\ (delayed|slow)
    | puhkus | puhkan | kontorist | lahetus | \beemal\b | \bviibin | koolitusel | haiguslehel
    | \bolen\b.{0,40}\b(ara|tagasi|tool)\b | \btagasi\ (olen|tool|kontoris|\d) | \bnaasen
    | (ei\ ole|ei\ viibi|pole)\ (\w+\ )?(tool|kontoris)\b | (kontor|buroo)\ on\ suletud
    | atvalinajum | prombutn | komandejum | arpus\ (biroja|darba) | \batgriez(isos|os)\b
    | \b(ne)?busu\b | \bneesmu\b | neatrodos | esmu\ prom | \batpakal\ (darba|biroja|\d)
    | birojs\ (ir|bus)\ slegts | atostog | abwesen | v\ otpuske""",
    re.VERBOSE,
)
_RECEIVED = re.compile(
    r"(have|has been|was|we) received|katte saa|saime|on (vastu voetud|registreeritud)"
    r"|sanemam|sanemusi|(ir|tika) (sanemt|registret)"
)
_COURTESY = re.compile(
    r"thank|^(dear|hello|hi|tere|labdien|sveiki)\b[^,]{0,30},?$|will (be )?(reply|respond|answer"
    r"|get back|contact|process|review)|(do not|n't) reply|automatic|(number|reference) is"
    r"|\btan(an|ame)\b|aitah|vastame|automaat|paldies|atbildesim|automatisk"
)
_SIGN_OFF = re.compile(r"(?im)^\W*(?:\w+ )?(?:regards|sincerely|lugupidamisega|ar cie[nņ]u)\b")
# A legal footer says "does not accept" and "received" without meaning our letter.
_SMALL_PRINT = re.compile(
    r"liabilit|responsibilit|confidential|intended (recipient|addressee)|in error|by mistake"
    r"|konfiden|ei vastuta|ekslikult|kludas (pec|del)|atbildibu"
)
_NOT_READ = re.compile(
    r"(not|n't) (be |been )?(deliver|accept|creat|process)|(did|has|could) ?n[o']t reach"
    r"|unable to deliver|(is|are|was|been|be) (\w+ly )?(blocked|deleted|discarded|rejected)"
    r"|being held|moderator|quarantin|(mail|in)box (is )?full|quota|no such|unknown (user|"
    r"recipient|address)|(not|n't) exist|no longer|not in use|ha(s|ve) left|\bre-?send"
    r"|(box|address|account) (is|has|was) (been |now )?(closed|changed|disabled)"
    r"|ei ole (enam|olemas)|ei toota enam|(kast|aadress) on (suletud|muutunud)|kustutat"
    r"|saat\w+ (\w+ )?uuesti|vairs n|neeksiste|(adrese|kaste) ir (slegta|mainita)|netika piegad"
    r"|dzest|(#|status:? |\b[45]\d\d[ -])[45]\.[0-7]\.\d"
)
_DECIDING = re.compile(
    r"refus|reject|declin|denied|objection|we object|(we|not|dis) ?agree|agreed|approved"
    r"|acceptable|on (the )?condition|\bdb[wmu]|(not|n't) (be )?(coordinate|approve|consent)"
    r"|coordination is (not|im) ?possible|keeldu|noustu|\bnous\b|vastuvai|tingimusel"
    r"|ei (saa )?kooskolasta|kooskolasta(me|tud)|atsakam|atteik|piekrit|iebild|noraid"
    r"|ar nosacijum|nevar saskanot|nesaskano|saskanojam"
)


class Answer:
    """The subject and the sender's own words, less quotations and small print."""

    def __init__(self, subject: str, text: str) -> None:
        self._subject = folded(subject)
        self._written = re.sub(r"(?m)^>.*", "", text)
        self._text = ". ".join(_sentences(self._written))

    @property
    def is_headed_as_automatic(self) -> bool:
        return bool(_AUTOMATIC_SUBJECT.match(self._subject)) or self._is_a_read_receipt

    @property
    def tells_of_a_failure(self) -> bool:
        return bool(_NOT_READ.search(f"{self._subject} {self._text}"))

    @property
    def tells_of_a_decision(self) -> bool:
        return bool(_DECIDING.search(self._text))

    @property
    def is_routine(self) -> bool:
        """Whether it says something known to be harmless. "Automatic reply" heads anything."""
        return bool(
            _ABSENT.search(f"{self._subject}. {self._text}")
            or (self.is_headed_as_automatic and not self._written.strip())
            or self._is_a_read_receipt
            or self._only_acknowledges
        )

    @property
    def _is_a_read_receipt(self) -> bool:
        return bool(_READ_SUBJECT.match(self._subject) and _WAS_READ.search(self._text))

    @property
    def _only_acknowledges(self) -> bool:
        """Every sentence counts, since a case system opens its decisions with the same words."""
        said = _sentences(_SIGN_OFF.split(self._written, maxsplit=1)[0])
        return any(map(_RECEIVED.search, said)) and all(
            _RECEIVED.search(each) or _COURTESY.search(each) for each in said
        )


def _sentences(text: str) -> list[str]:
    found = (
        folded(each) for each in re.split(r"(?<!\d)[.!?](?:\s|$)|\.\s+(?=[A-Z])|\n\s*\n", text)
    )
    return [each for each in found if each and not _SMALL_PRINT.search(each)]

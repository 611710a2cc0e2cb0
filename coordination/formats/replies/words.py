"""What people call a reply's columns and answers, in English, Latvian and Estonian."""

import re

from anyascii import anyascii

from coordination.formats.sheets.header_names import QUANTITY_NAMED
from coordination.formats.terms import by_folded_name
from coordination.formats.values import Value, fold, is_blank, parse_text, unreadable
from coordination.rules.outcomes import Outcome
from coordination.rules.text import gettext as _

_ANSWERS = by_folded_name(
    {
        Outcome.AGREED: (
            "agreed, agree, we agree, agreement, accepted, accept, approved, approve, "
            "coordinated, granted, consent, yes, y, ok, okay, positive, no objection, no "
            "objections, jā, piekrītam, piekrīt, piekrītu, piekrists, piekrišana, saskaņots, "
            "saskaņota, saskaņojam, saskaņot, apstiprināts, apstiprināta, akceptēts, koordinēts, "
            "koordinēta, nav iebildumu, iebildumu nav, bez iebildumiem, neiebilstam, jah, nõus, "
            "oleme nõus, nõustume, nõustutud, nõusolek, kooskõlastatud, kooskõlastame, "
            "kooskõlastada, koordineeritud, heaks kiidetud, kinnitatud, sobib, vastuväiteid ei "
            "ole, vastuväiteid pole, vastuväideteta"
        ),
        Outcome.REFUSED: (
            "refused, refuse, refusal, we refuse, rejected, reject, denied, declined, not agreed, "
            "disagree, disagreed, do not agree, we do not agree, not accepted, not approved, not "
            "acceptable, not coordinated, not ok, nok, no, n, negative, objection, object, we "
            "object, nē, atteikts, atteikta, atteikums, atsakām, noraidīts, noraidīta, noraidām, "
            "nepiekrītam, nepiekrīt, nepiekrītu, nav saskaņots, nav saskaņota, nesaskaņots, "
            "nesaskaņota, nesaskaņojam, iebilstam, ei, keeldutud, keeldume, keeldumine, tagasi "
            "lükatud, ei nõustu, ei ole nõus, pole nõus, mitte nõus, ei kooskõlasta, "
            "kooskõlastamata, ei sobi, vastuväide"
        ),
        Outcome.PENDING: (
            "pending, not answered, no answer, open, under study, under consideration, later, "
            "tbd, gaida, gaida atbildi, nav atbildēts, izskatīšanā, ootel, vastamata, menetluses"
        ),
    }
)
# With or without a word for "agreed" beside it.
_WITH_CONDITIONS = re.compile(
    r"(?:with|on|under|subjectto)(?:conditions?|restrictions?|limitations?)|conditional(?:ly)?"
    r"|ar(?:nosacijum|ierobezojum)(?:iem|u)|nosaciti"
    r"|tingimus(?:tega|ega|tel|el|likult|lik)|piirangu(?:te)?ga"
)

_CELL = re.compile(
    r"id|cellidentifier|cellref(?:erence)?|stationid|t?admrefid|suunaid|karjed|sunas"
)
# The first that fits a header decides.
_COLUMNS = {
    "asked": r"asked|requested|piepras|taotle",
    "until": r"until|end date|expir|valid to|last day|\blidz$|\bkuni$|beigu dat|termin|loppkuup",
    "date": r"\bdated?\b|datums|kuupaev",
    "max_erp": r"(?=.*(?:\be\W*(?:i\W*)?r\W*p\b|maxei?rp|power|jauda|voimsus))"
    r".*(?:max|highest|limit|allow|permit|agreed|at most|reduc|maks|lielak|augstak|atlaut"
    r"|ierobez|suurim|korgeim|lubatud|piir)",
    "erp": r"\be\W*(?:i\W*)?r\W*p\b|power|jauda|voimsus",
    "min_downtilt_deg": r"(?:least|\bmin|mazak|vahim|vaikseim).*(?:tilt|slipum|nolie[ck]|kalle)",
    "azimuth_deg": r"(?=.*(?:azim|asim)).*(?:range|allow|diapazon|atlaut|vahemik|lubatud)",
    "max_height_m": r"(?:greatest|max|maks|lielak|suurim).*(?:height|augstum|korgus)",
    "codes": r"(?:allow|permit|atlaut|lubatud).*(?:code|pci|kod|kood)",
    "remarks": r"remark|comment|\bnotes?\b|reason|condition|explan|justif|piezim|koment|nosacijum"
    r"|pamatojum|iemesl|skaidrojum|markus|kommentaar|tingimus|pohjus|pohjendus|selgitus",
    "answer": r"answer|reply|response|decision|atbilde|lemums|vastus|otsus",
    "status": r"outcome|result|status|agree|opinion|\bview\b|coordination|verdict|saskanoj|viedokl"
    r"|rezultat|iznakums|piekrisan|tulemus|seisukoht|arvamus|kooskolast|staatus|nousolek",
}


def column_of(header: Value) -> str | None:
    if not isinstance(header, str) or len(header) > 100:
        return None
    name = fold(header)
    if (known := QUANTITY_NAMED.get(name)) in ("cell_id", "operator"):
        return known
    if _CELL.fullmatch(name):
        return "cell_id"
    words = anyascii(header).lower().replace("_", " ").strip(" :")
    return next((each for each, pattern in _COLUMNS.items() if re.search(pattern, words)), None)


def parse_answer(value: Value) -> Outcome:
    """Only a whole phrase counts: "not agreed" and "agreed, but" both hold the word "agreed"."""
    if is_blank(value):
        return Outcome.PENDING
    text = parse_text(value)
    name = "" if "?" in text else fold(text)
    if name in _ANSWERS:
        return Outcome(_ANSWERS[name])
    rest, found = _WITH_CONDITIONS.subn("", name)
    if found and (not rest or _ANSWERS.get(rest) == Outcome.AGREED):
        return Outcome.AGREED_WITH_CONDITIONS
    cause = _("%(value)s is not understood. Write agreed, agreed with conditions or refused.")
    raise unreadable(cause, value)

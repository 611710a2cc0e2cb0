"""How people word an answer, in English, Latvian and Estonian."""

import re

from coordination.formats.terms import by_folded_name
from coordination.formats.values import Value, fold, is_blank, parse_text, unreadable
from coordination.rules.outcomes import Outcome
from coordination.rules.text import gettext as _

# What these mean depends on the question that the header asks.
_YES_OR_NO = by_folded_name(
    {
        Outcome.AGREED: "yes, y, ok, okay, positive, jā, pozitīvs, pozitīva, jah, positiivne",
        Outcome.REFUSED: "no, n, not ok, nok, negative, nē, negatīvs, negatīva, ei, negatiivne",
    }
)
_ANSWERS = by_folded_name(
    {
        Outcome.AGREED: (
            "agreed, agree, agrees, we agree, agreement, accepted, accept, we accept, acceptable, "
            "approved, approve, we approve, approval, coordinated, granted, consent, we consent, "
            "consented, consent given, no objection, no objections, we have no objection, we have "
            "no objections, we do not object, without objection, without objections, piekrītam, "
            "mēs piekrītam, piekrīt, piekrītu, piekrist, piekrists, piekrišana, saskaņots, "
            "saskaņota, saskaņoti, saskaņotas, saskaņojam, saskaņoju, saskaņo, saskaņot, "
            "apstiprināts, apstiprināta, apstiprināt, apstiprinām, akceptēts, akceptēta, akceptēt, "
            "akceptējam, koordinēts, koordinēta, atļauts, atļaut, nav iebildumu, iebildumu nav, "
            "bez iebildumiem, neiebilstam, neiebilst, nõus, oleme nõus, olen nõus, nõustume, "
            "nõustun, nõustub, nõustuda, nõustutud, nõusolek, nõusolek antud, kooskõlastatud, "
            "kooskõlastame, kooskõlastan, kooskõlastab, kooskõlastada, koordineeritud, heaks "
            "kiidetud, kiidame heaks, kinnitatud, aktsepteeritud, lubatud, sobib, vastuväiteid ei "
            "ole, ei ole vastuväiteid, vastuväiteid pole, pole vastuväiteid, vastuväited puuduvad, "
            "vastuväideteta"
        ),
        Outcome.REFUSED: (
            "refused, refuse, refusal, we refuse, rejected, reject, we reject, rejection, denied, "
            "deny, declined, decline, not agreed, disagree, we disagree, disagreed, do not agree, "
            "we do not agree, don't agree, cannot agree, we cannot agree, not accepted, not "
            "approved, not granted, not acceptable, unacceptable, not coordinated, objection, "
            "object, objected, we object, atteikts, atteikta, atteikt, atteikums, atsakām, "
            "noraidīts, noraidīta, noraidīt, noraidām, noraidījums, nepiekrītam, mēs nepiekrītam, "
            "nepiekrīt, nepiekrītu, nepiekrist, nav saskaņots, nav saskaņota, netiek saskaņots, "
            "nesaskaņots, nesaskaņota, nesaskaņot, nesaskaņo, nesaskaņojam, nesaskaņoju, "
            "iebilstam, iebilst, ir iebildumi, keeldutud, keeldume, keeldun, keeldub, keelduda, "
            "keeldumine, tagasi lükatud, lükkame tagasi, ei nõustu, me ei nõustu, ei nõustutud, ei "
            "ole nõus, pole nõus, mitte nõus, mitte nõustuda, ei kooskõlasta, ei ole "
            "kooskõlastatud, mitte kooskõlastada, kooskõlastamata, ei sobi, vastuväide"
        ),
        Outcome.PENDING: (
            "pending, not answered, no answer, open, under study, under consideration, under "
            "review, in progress, later, tbd, gaida, gaida atbildi, nav atbildēts, izskatīšanā, "
            "tiek izskatīts, ootel, vastamata, menetluses, läbivaatamisel"
        ),
    }
)
# With or without a word for "agreed" beside it.
_WITH_CONDITIONS = re.compile(
    r"(?:but)?(?:with|on|under|subjectto)(?:an?|the)?(?:following)?"
    r"(?:conditions?|restrictions?|limitations?|limits?)|conditional(?:ly)?"
    r"|ar(?:nosacijum|ierobezojum)(?:iem|u)|nosaciti"
    r"|tingimus(?:tega|ega|tel|el|likult|lik)|piirangu(?:te)?ga"
)
_WITHOUT_CONDITIONS = re.compile(
    r"(?:without(?:any)?|(?:with)?no)(?:conditions?|restrictions?|limitations?|limits?)"
    r"|unconditional(?:ly)?|infull|asrequested|bez(?:nosacijum|ierobezojum)(?:iem|a|u)"
    r"|(?:ilma)?(?:tingimus(?:te|e)ta|piirangu(?:te)?ta)"
)
_CONDITION = (
    r"(?:conditions?|restrictions?|nosacijumu|ierobezojumu|tingimus\w{1,2}|piirangu\w{1,2})"
)
_NO_CONDITION = re.compile(
    rf"{_CONDITION}?(?:none|no|nil|na|notapplicable|0|nav|ne|nekadi|nekadu|puudu(?:b|vad)|pole"
    rf"|ei(?:ole)?)?{_CONDITION}?"
)


def outcome_named(value: Value, *, yes_agrees: bool = True) -> Outcome | None:
    """The outcome that a whole phrase names: "agreed, but" holds a known word, and names none."""
    name = fold(value) if isinstance(value, str) and "?" not in value else ""
    known = _YES_OR_NO | _ANSWERS if yes_agrees else _ANSWERS
    if name in known:
        return Outcome(known[name])
    rest, found = _WITH_CONDITIONS.subn("", name)
    if found and (not rest or known.get(rest) == Outcome.AGREED):
        return Outcome.AGREED_WITH_CONDITIONS
    return (
        Outcome.AGREED if known.get(_WITHOUT_CONDITIONS.sub("", name)) == Outcome.AGREED else None
    )


def parse_answer(value: Value, *, yes_agrees: bool = True) -> Outcome:
    """The outcome in a column of answers. A blank is pending."""
    if is_blank(value):
        return Outcome.PENDING
    if outcome := outcome_named(parse_text(value), yes_agrees=yes_agrees):
        return outcome
    cause = _("%(value)s is not understood. Write agreed, agreed with conditions or refused.")
    raise unreadable(cause, value)


def is_no_condition(value: Value) -> bool:
    """Whether a value under "Conditions" only says that there are none."""
    name = fold(parse_text(value))
    return bool(_NO_CONDITION.fullmatch(name) or _WITHOUT_CONDITIONS.fullmatch(name))

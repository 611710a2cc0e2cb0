"""What a reply's headers mean, in English, Latvian and Estonian."""

import re

from anyascii import anyascii

from coordination.formats.replies.words import outcome_named
from coordination.formats.sheets.header_names import QUANTITY_NAMED
from coordination.formats.sheets.meanings import MEANINGS, Meaning
from coordination.formats.values import Value, fold

# The kinds of column that may serve for one item, the surest first.
CELL_KINDS = ("cell_id", "cell_name", "cell_number", "id")
ANSWER_KINDS = ("answer", "consent", "status", "question")
ERP_KINDS = ("max_erp", "erp")
TEXT_KINDS = ("remarks", "conditions", "remarks_or_conditions")

_CELL = r"(?:cell|sector|sunas?|suuna|sektora|karje|raku|sektori)"
_CELLS = {
    "cell_id": rf"{_CELL}(?:id|identifier|identifikators|tunnus|ref|reference)|t?admrefid|karjed",
    "cell_number": rf"{_CELL}(?:no|nr|number|numurs)|stationid|sunas",
    "id": r"id",
}

_EIRP = r"\be\W*i\W*r\W*p\b|isotro|izotro"
_RADIATED = rf"{_EIRP}|\be\W*r\W*p\b|radiated|izstarot|kiirgus"
_CONDUCTED = r"\btx\b|transmit|conducted|output|raiditaj|izejas|saatja|valjund"
_POWER = rf"{_RADIATED}|power|jaud|voimsus|\bdbw\b"
_TILT = r"tilt|slipum|nolie[ck]|kal[ld]e"
_HEIGHT = r"height|augstum|korgus"
_AZIMUTH = r"azim|asim"
_CODES = r"code|\bpci|\bkod|kood"
_ALLOWED = r"allow|permit|agreed|approved|accept|atlaut|pielauj|saskanot|lubat|kooskolastatud"
_AT_MOST = (
    rf"{_ALLOWED}|max|highest|greatest|limit|restrict|ceiling|\bcap\b|at most|up to|maks|lielak"
    r"|augstak|ierobez|robezvert|\blidz\b|suurim|korgeim|piir(?!i)|\bkuni\b"
)
_AT_LEAST = r"least|\bmin|\bmazak|vismaz|vahim|vaikseim|vahemalt"
_LOWERED = r"reduc|decreas|lower|back\W?off|attenuat|samazin|vahend|alanda"
_LOWERED_TO = r"^(?!.*\b(?:by|par|vorra)\b).*\b(?:reduced|to|lidz|samazinata|vahendatud|kuni)\b"
_ANSWER = r"answer|reply|response|decision|atbilde|lemums|vastus|otsus"
_STATUS = (
    r"outcome|result|status|opinion|\bview|position|verdict|conclusion|viedoklis|rezultats"
    r"|iznakums|statuss|atzinums|nostaja|tulemus|seisukoht|arvamus|staatus"
)
_CONSENT = (
    r"agreed?|agreement|consent|approv(?:al|ed?)|accept(?:ed|ance|able)?|coordinated|granted|ok"
    r"|saskano(?:t[sa]?|jums|sana|jam)|piekri(?:t|tam|tu|tat|sana)|apstiprin(?:ats|ajums)|akcepts"
    r"|nous(?:olek|tume|tub|tutud)?|kooskolast(?:us|atud|amine)|heakskiit"
)
_AGAINST = (
    r"\b(?:not?|non|nav|ei|mitte)\b|\b(?:dis|un)(?:ag|ap|ac|al)|\bne(?:gat|piek|sask|atl)|refus"
    r"|reject|object|forbid|prohibit|exclu|atteik|noraid|iebild|aizlieg|keel[da]|vastuvai"
)
# What may follow a noun and leave it the subject: "Answer to the request", not "Answer needed".
_OF_WHAT = r"(?:\W*$| *[(\[:]| (?:to|of|on|from|uz|par)\b| \w+(?:le|kohta)$)"
_REMARKS = (
    r"remark|comment|\bnotes?\b|reason|explan|justif|piezim|koment|pamatojum|iemesl|skaidrojum"
    r"|markus|kommentaar|pohjus|pohjendus|selgitus"
)
_CONDITIONS = r"condition|restriction|limitation|\bterms\b|nosacijum|ierobezojum|tingimus|piirang"


def _with(*patterns: str, but: str = "(?!)") -> str:
    """A pattern for a header that holds each of `patterns`, in any order."""
    return f"^(?!.*(?:{but}))" + "".join(f"(?=.*(?:{each}))" for each in patterns)


# The first that fits a header decides.
_KINDS = {
    "answer": _with(
        rf"(?:{_ANSWER}){_OF_WHAT}",
        but=rf"^[^(\[:]*(?:{_AGAINST}|{_REMARKS}|{_CONDITIONS}|{_POWER}|date|deadline|\bfor\b)",
    ),
    # What we asked for or told them, and the day by which to answer.
    "informative": r"asked|requested|pieprasit|taotletud|at them|pie tam|nende juures|clash"
    r"|konflikt|deadline|\bdue\b|(?:answer|reply|respond) (?:by|until)|atbild\w+ (?:termin|lidz)"
    r"|vast\w+ (?:tahtaeg|kuni)",
    "reduction": _with(_POWER, _LOWERED, but=f"{_LOWERED_TO}|{_REMARKS}"),
    "max_erp": _with(_POWER, f"{_AT_MOST}|{_LOWERED}", but=f"{_AT_LEAST}|{_REMARKS}"),
    # These would be read as their opposite, or measured from the wrong zero.
    "unclear_limit": _with(
        f"{_TILT}|{_HEIGHT}|{_AZIMUTH}|{_CODES}",
        rf"{_AGAINST}|{_LOWERED}|extra|addition|increas|papildu|\blisa|me[ck]?han|mehaan|ele[ck]tr"
        r"|ef+e[ck]t|\bsea\b|\bam?sl\b|a\.s\.l|juras|\bmere|\bft\b|feet",
    ),
    "min_downtilt_deg": _with(_TILT, _AT_LEAST),
    "azimuth_deg": _with(_AZIMUTH, f"{_ALLOWED}|range|diapazon|vahemik"),
    "max_height_m": _with(_HEIGHT, _AT_MOST, but=_AT_LEAST),
    "codes": _with(_CODES, _ALLOWED),
    "until": rf"^(?:(?:{_CONSENT}|valid|allowed|permitted|in force|derig[sa]|speka|kehti[bv]) )*"
    r"(?:until|till|lidz|kuni)\b|^valid (?:to|through)\b"
    r"|^(?:agreement )?(?:expir|end date|last day)"
    r"|^(?:deriguma|saskanojuma|beigu) (?:termin|dat)|^loppkuup|^kehtivuse (?:lopp|tahtaeg)",
    "remarks_or_conditions": _with(_REMARKS, _CONDITIONS),
    "remarks": _REMARKS,
    "conditions": _CONDITIONS,
    "erp": _with(rf"{_RADIATED}|\bdbw\b", but=f"{_CONDUCTED}|{_AT_LEAST}"),
    "consent": rf"^(?:(?:do you|we|our|your|vai|kas) )*(?:{_CONSENT})\W*$",
    "date": _with(r"\bdated?\b|datums|kuupaev", but=r"\bend|expir|valid|beigu|lopp"),
    "status": _with(rf"(?:{_STATUS}){_OF_WHAT}|^coordination$", but=_AGAINST),
    "possible_limit": rf"{_POWER}|{_TILT}|{_HEIGHT}|{_AZIMUTH}|{_CODES}|{_AT_LEAST}|{_LOWERED}"
    r"|max|maks|limit|allow|permit|atlaut|lubat|\bdbm?\b|until|expir|valid|\bend\b|termin|lidz|kuni",
    # Yes or no may mean anything here, as under "Disagree" or "Coordination needed".
    "question": rf"{_ANSWER}|{_STATUS}|agree|consent|approv|accept|coordinat|refus|reject|object"
    r"|saskano|piekri|atteik|noraid|iebild|nous|kooskolast|keeld|vastuvai",
}
_UNITS = {
    "dbw": r"\bdbw\b",
    "dbm": r"\bdbm\b",
    "kw": r"\b(?:kw|kilo[wv]at\w*)\b",
    "w": r"\b(?:w|watts?|vat[it]\w*|vatos)\b",
}
# A density, a ratio, a received power, or a unit that is not converted.
_OTHER_UNIT = (
    r"hz|\bper\b(?! cell| sector)|dens|blivum|tihedus|\bdb(?![wm]\b)|/ ?m|\bmw\b|mill?i[wv]|%"
    r"|border|robezas|piiril|receiv"
)


def kind_of(header: Value) -> str | None:
    """The kind of column that a header announces, or None if it says nothing of a reply."""
    if not isinstance(header, str) or len(header) > 100:
        return None
    name, words = fold(header), _words(header)
    if kind := next((each for each, form in _CELLS.items() if re.fullmatch(form, name)), None):
        return kind
    if (known := QUANTITY_NAMED.get(name)) in ("cell_id", "operator", "site_name", "country"):
        return "cell_name" if known == "cell_id" else known
    return next((each for each, pattern in _KINDS.items() if re.search(pattern, words)), None)


def power_meaning(header: str) -> Meaning | None:
    """The radiated power and unit that a header names, or None if either is in doubt."""
    words = _words(header)
    units = [unit for unit, pattern in _UNITS.items() if re.search(pattern, words)]
    # One word in brackets is where a unit stands.
    is_unknown = not units and re.search(r"[(\[](?!optional|max|maks|ei?rp)\w+[)\]]", words)
    is_conducted = re.search(_CONDUCTED, words) and not re.search(_RADIATED, words)
    if len(units) > 1 or is_unknown or is_conducted or re.search(_OTHER_UNIT, words):
        return None
    quantity = "eirp" if re.search(_EIRP, words) else "erp"
    return MEANINGS[f"{quantity}_{units[0] if units else 'dbw'}"]


def is_in_decibels(header: str) -> bool:
    """Whether a header's unit is plain dB, which only a difference can have."""
    return bool(re.search(r"\bdb\W*$", _words(header)))


def _words(header: str) -> str:
    """In lower case, with "MaxERPdBm" taken apart and a list of the possible answers left out."""
    text = anyascii(header).replace("dB(W)", "dBW")
    text = re.sub(r"(?i:db[mw])|EI?RP|(?<=max)ei?rp", r" \g<0> ", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text)
    words = re.sub(r"(?<=[(\[]) | (?=[)\]])", "", " ".join(text.lower().split())).strip(" :")
    *subject, rest = re.split(r"[(\[:?]| - | (?=(?:y|yes|jah?) ?/)", words, maxsplit=1)
    choices = re.split(r"[/,|]| (?:or|vai|voi) ", rest)
    if len(choices) > 1 and all(map(outcome_named, choices)):
        return "".join(subject).strip() or "answer"
    return words

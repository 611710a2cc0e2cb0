"""The columns that planning tools and registers add, and that cannot move a field."""

import re
from collections.abc import Collection

from anyascii import anyascii

from coordination.formats.values import fold

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")

# A header with one of these words is about identity, equipment or housekeeping.
_HOUSEKEEPING = """
    id ids index idx no nr number num key uid guid fid dn fdn mo ref reference sector sectors enb
    gnb bts bsc rnc mme amf tac lac rac sac ura ci cid lcr lcrid nrtac plmn mcc mnc cgi nci eci
    bsic ncc bcc trx hsn maio hopping tch rsi prach rach root sequence pss sss mod scs subcarrier
    numerology ssb gscn duplex subframe slot prefix mimo port ports layer layers branches mode rru
    bbu rrh serial software hardware sw hw vendor manufacturer supplier make equipment status
    state active enabled barred locked phase stage priority project type class category region
    area zone cluster market district county municipality city town village parish street address
    postcode postal zip location description owner tenant tower structure property clutter
    morphology indoor outdoor environment propagation calculation resolution traffic load users
    throughput scheduler capacity backhaul transmission ip vlan noise licence license permit
    authorisation authorization callsign holder service created modified updated changed edited
    exported author user engineer version source expiry note notes comment comments remark remarks
    statuss stavoklis razotajs regions novads pagasts pilseta atlauja atlaujas sektors staatus
    olek tootja piirkond maakond vald linn luba loa sektor
    node ne mast sharing shared network count quantity install installed installation integration
"""
_WORDS = frozenset(_HOUSEKEEPING.split())
_COMPOUNDS = re.compile(
    r"nodeb|[eg]nb|cellid|siteid|rootseq|prach|status|vendor|plmn|mimo|state$|validuntil|validto"
    r"|^\d+t\d+r$|^(?:tx|rx){2}$|(?:tx|rx|transmit|reception|of)antennas$|^operator(?:code|id)$|^cellrange|^qrxlev"
)
# With one of these it may bear on the field, whatever else it says.
_RADIO = re.compile(
    r"power|pwr|ei?rp|gain|tilt|height|azim|asim|bearing|beam|loss|atten|freq|arfcn|bandw|channel"
    r"|latit|longit|coord|datum|pattern|diagr|omni|polari|unit|db[mwid]?$|jauda|voimsus|augstums"
    r"|angle|width|direct|orient|korgus|kalle|slipums|frekv|sagedus|techno|pci|scrambl|codegroup"
)
_UPLINK_WORDS = frozenset({"ul", "uplink", "rx", "receive", "receiver", "reception"})
_UPLINK = re.compile(r"^(?:ul|uplink)|(?:arfcn|freq|frequency)ul|^ssb|^absolutefrequency")
_GROUND = re.compile(
    r"(?:site|ground|terrain|dtm|dem)?(?:altitude|alt|elevation(?=m|a))(?:a?m?sl)?m?"
    r"|(?:site|ground|terrain)(?:elevation|level)(?:a?m?sl)?m?|(?:ground|terrain)height(?:a?m?sl)?m?"
)

# Each is a step toward items that the list may also give outright.
_STEPS_TOWARD = {
    ("erp_dbw",): re.compile(
        r"(?!.*(?:radiated|ei?rp|reduc|offset|backoff|unit))"
        r".*(?:power|pwr|pmax|epre|loss|losses|feeder|cable|jumper|tma).*"
    ),
    ("antenna_height_m",): re.compile(
        r"(?:site|tower|mast|support|structure|building|roof|pylon)heightm?"
        r"|(?:antenna)?(?:altitude|height(?=a?m?sl|abovesea))(?:a?m?sl|abovesealevel)?m?"
    ),
    ("downtilt_deg", "mechanical_downtilt_deg"): re.compile(
        r"(?:total|overall|sum)(?:down)?tilt(?:deg)?|tilt(?:total|sum)(?:deg)?"
    ),
    ("latitude", "longitude"): re.compile(r"(?:site)?(?:x|y|northing|easting)m?"),
}


def is_needless(header: str) -> bool:
    words = {word.lower() for word in _WORD.findall(anyascii(header))}
    name = fold(header)
    if _GROUND.fullmatch(name):
        return True
    if (words & _UPLINK_WORDS or _UPLINK.search(name)) and not words & {"dl", "downlink", "tx"}:
        return True
    # "NR" opens the name of a technology's column, and "nr" ends that of a number.
    words -= set() if name.endswith(("nr", "no")) else {"nr", "no"}
    return bool(words & _WORDS or _COMPOUNDS.search(name)) and not _RADIO.search(name)


def is_superseded(header: str, given: Collection[str]) -> bool:
    """Such as a transmitter's power, in a list that gives the e.i.r.p. in every row."""
    name = fold(header)
    return any(
        pattern.fullmatch(name) and all(item in given for item in items)
        for items, pattern in _STEPS_TOWARD.items()
    )

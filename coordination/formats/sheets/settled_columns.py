"""The columns that a list of settled coordinations has beside each cell's own."""

from coordination.formats.dates import parse_date
from coordination.formats.reading import ExtraColumn
from coordination.formats.sheets.meanings import MEANINGS
from coordination.formats.terms import by_folded_name, parse_country
from coordination.formats.values import Unreadable, Value, fold, parse_text, unreadable
from coordination.rules.cell_checks import RANGES, text_problem
from coordination.rules.outcomes import Outcome
from coordination.rules.text import gettext as _

_OUTCOMES = by_folded_name(
    {
        Outcome.AGREED: "coordinated, accepted, saskaņots, kooskõlastatud",
        Outcome.AGREED_WITH_CONDITIONS: "coordinated with conditions, saskaņots ar nosacījumiem, "
        "kooskõlastatud tingimustega",
        Outcome.TACIT: "coordinated tacitly, tacitly coordinated",
        Outcome.REFUSED: "rejected, atteikts, keeldutud",
    }
)


def _parse_outcome(value: Value) -> Outcome:
    if outcome := _OUTCOMES.get(fold(parse_text(value))):
        return Outcome(outcome)
    cause = _("%(value)s is not a settled outcome. Give one of %(choices)s.")
    raise unreadable(cause, value, choices=", ".join(dict.fromkeys(_OUTCOMES.values())))


def _parse_line(value: Value, most_characters: int = 2000) -> str:
    text = parse_text(value)
    if problem := text_problem(text, most_characters):
        raise Unreadable(problem)
    return text


def _parse_erp(value: Value) -> float:
    dbw, possible = MEANINGS["erp_dbw"].parse(value), RANGES["erp_dbw"]
    if not possible.least <= dbw <= possible.most:
        raise unreadable(_("%(value)s is not a possible e.r.p. in dBW."), value)
    return dbw


SETTLED_COLUMNS = (
    ExtraColumn("outcome", ("result", "rezultāts", "tulemus"), _parse_outcome),
    ExtraColumn(
        "decided_on", ("date", "outcome date", "decision date", "datums", "kuupäev"), parse_date
    ),
    ExtraColumn("reference", ("ref", "atsauce", "viide"), lambda value: _parse_line(value, 80)),
    ExtraColumn("conditions", ("reason", "nosacījumi", "tingimused"), _parse_line),
    ExtraColumn("max_erp_dbw", ("agreed erp dbw",), _parse_erp),
    ExtraColumn("neighbour", (), parse_country),
)

"""What a list says of a cell: its verdict, with the cells that are not covered told apart."""

from enum import StrEnum

from coordination.rules.text import gettext as _
from coordination.rules.verdict import Judgement, Verdict


class Finding(StrEnum):
    """The gravest first. A member that is named like a verdict has that verdict's value."""

    COORDINATE = "coordinate"
    # In an arrangement's band, with a technology that it does not name, such as NR.
    OVER_LEVELS = "over_levels"
    CHANGE_CODE = "change_code"
    INCOMPLETE = "incomplete"
    # In the band, but neither named nor predicted.
    NOT_COVERED = "not_covered"
    OPERATOR_ARRANGEMENT = "operator_arrangement"
    PREFERENTIAL_ONLY = "preferential_only"
    WITHIN_LEVELS = "within_levels"
    FREE = "free"
    # In the band of no arrangement that the cell's country has.
    OUT_OF_BAND = "out_of_band"

    @property
    def label(self) -> str:
        match self:
            case Finding.OVER_LEVELS:
                return _("Not covered, over the levels")
            case Finding.WITHIN_LEVELS:
                return _("Not covered, within the levels")
            case Finding.OUT_OF_BAND:
                return _("Out of band")
        return Verdict(self.value).label

    def toward(self, neighbour_name: str) -> str:
        """The label, with the neighbour of whom alone it speaks."""
        if not neighbour_name or self in (Finding.INCOMPLETE, Finding.OUT_OF_BAND):
            return self.label
        return _("%(verdict)s toward %(country)s") % {
            "verdict": self.label,
            "country": neighbour_name,
        }

    @property
    def rank(self) -> int:
        """0 for the gravest."""
        return _RANKS[self]


_RANKS = {each: rank for rank, each in enumerate(Finding)}

OVER_A_LEVEL = (Finding.COORDINATE, Finding.OVER_LEVELS)


def finding_of(verdict: str, margin_db: float | None, neighbour: str) -> Finding:
    """Only a cell in an arrangement's band has a neighbour."""
    if verdict != Verdict.NOT_COVERED:
        return Finding(verdict)
    if margin_db is not None:
        return Finding.OVER_LEVELS if margin_db < 0 else Finding.WITHIN_LEVELS
    return Finding.NOT_COVERED if neighbour else Finding.OUT_OF_BAND


def breaks_code_rule(judgement: Judgement) -> bool:
    """§2.2 binds only the technologies whose codes the arrangement shares out."""
    return judgement.code_allowed is False and judgement.verdict is not Verdict.NOT_COVERED

"""One piece of evidence made ready to show. Whatever is slow is worked out when first asked for."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from coordination.documents.budget import BudgetRow, budget
from coordination.documents.figures import polar
from coordination.documents.figures.field_chart import Level, field_chart
from coordination.documents.figures.profile import profile_chart
from coordination.documents.figures.scene import Peak, Scene
from coordination.documents.figures.site_map import site_map
from coordination.documents.figures.svg import AMBER, RED
from coordination.models.evidence import Evidence, assessor_for
from coordination.radio.advice import Advice, advise
from coordination.radio.antenna import AntennaPattern
from coordination.radio.assessor import Assessor
from coordination.radio.contours import limit_contours
from coordination.radio.path_inputs import path_inputs
from coordination.radio.results import WorstPoint
from coordination.radio.traces import Sample, path_profile, sample_lines
from coordination.rules.arrangement import Arrangement
from coordination.rules.permissions import weigh
from coordination.rules.wording import conditions_in_words, line_name, whom


@dataclass(frozen=True, slots=True)
class LineResult:
    """A line's worst point against its limits, in dB(µV/m)."""

    on_border: bool
    name: str
    point: WorstPoint
    # None where the rule that the verdict rests on sets none on this line.
    limit: float | None
    any_code_limit: float | None
    agreed_limit: float | None
    km: float = 0

    @property
    def margin_db(self) -> float | None:
        return None if self.limit is None else self.limit - self.point.field_dbuv_m


@dataclass(frozen=True, slots=True)
class RuleResult:
    """One rule as it stands for the cell."""

    clause: str
    whom: str
    # The conditions that the cell does not meet, in words.
    unmet: str
    limits: list[float | None]
    margin_db: float
    is_stated: bool


@dataclass(frozen=True, slots=True)
class Figure:
    caption: str
    svg: SafeString


class Study:
    """Where the evidence has no figures, `lines` is empty and there is nothing to draw."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.assessment = evidence.assessment
        self.cell = self.assessment.cell
        self.judgement = self.assessment.judgement
        self.prediction = self.assessment.prediction

    @cached_property
    def assessor(self) -> Assessor:
        return assessor_for(self.evidence)

    @property
    def arrangement(self) -> Arrangement:
        assert self.evidence.version is not None
        return self.evidence.version.terms

    @cached_property
    def lines(self) -> list[LineResult]:
        """The arrangement's lines, nearest first."""
        limits, agreed = self.judgement.limits, self.judgement.agreed
        if self.prediction is None or limits is None or self.cell.bandwidth_mhz is None:
            return []
        terms = self.arrangement
        by_line = limits.by_line(terms)
        agreed_by_line = agreed.by_line(terms, self.cell.bandwidth_mhz) if agreed else {}
        return [
            LineResult(
                on_border=not km,
                name=line_name(km),
                point=point,
                limit=by_line.get(km),
                any_code_limit=None if km else limits.all_codes,
                agreed_limit=agreed_by_line.get(km),
                km=km,
            )
            for km, point in zip(terms.lines_km, self.prediction.points, strict=True)
        ]

    @property
    def reaches_the_sea(self) -> bool:
        return any(line.point.at_sea for line in self.lines)

    @cached_property
    def rules(self) -> list[RuleResult]:
        """Empty under [levels], where the reason says it all."""
        if self.prediction is None or self.judgement.rule is None:
            return []
        terms = self.arrangement
        return [
            RuleResult(
                clause=terms.clause_of(each.number),
                whom=whom(each.rule.when),
                unmet=conditions_in_words(
                    each.rule.when, [name.removesuffix("_sets") for name in each.unmet]
                ),
                limits=[each.limits.get(km) for km in terms.lines_km],
                margin_db=each.margin_db,
                is_stated=each.number == self.judgement.rule,
            )
            for each in weigh(self.cell, terms, self.prediction.fields(terms))
        ]

    @property
    def sources(self) -> list[tuple[str, str]]:
        """What the result was made with, each thing by its SHA-256."""
        made_with = self.evidence.provenance
        sources = [
            (_("Software"), f"Borderdesk {made_with.software_version}"),
            (str(self.evidence.version), made_with.arrangement_digest),
            (_("Border and sea"), made_with.geography_digest),
            (_("Terrain"), made_with.terrain_digest or _("none")),
            (_("Pattern %(name)s") % {"name": made_with.pattern_name}, made_with.pattern_digest),
        ]
        return [(name, value) for name, value in sources if value]

    @cached_property
    def budget(self) -> list[BudgetRow]:
        return budget([line.point for line in self.lines])

    def path_inputs(self) -> list[tuple[str, list[float | None]]]:
        """Rows to go under the budget, with a figure for each worst point."""
        paths = [path_inputs(self.assessor, self.assessment, line.point) for line in self.lines]
        labels = {
            "h1_m": _("Height at which the curves are read (h1), m"),
            "depression_deg": _("Angle down from the antenna to the receiver, °"),
            "transmitter_clearance_deg": _("Clearance angle at the transmitter, °"),
            "receiver_clearance_deg": _("Clearance angle at the receiver, °"),
        }
        rows = [(label, [getattr(each, name) for each in paths]) for name, label in labels.items()]
        return [(label, row) for label, row in rows if row != [None] * len(row)]

    @cached_property
    def samples(self) -> tuple[list[Sample], ...]:
        return sample_lines(self.assessor, self.assessment)

    @cached_property
    def advice(self) -> Advice | None:
        return advise(self.assessor, self.assessment)

    @cached_property
    def scene(self) -> Scene:
        return Scene(
            cells=[self.cell],
            neighbour=self.assessment.neighbour,
            geography=self.assessor.setting.geography,
            inner_km=self.arrangement.inner_km,
            further_km=self.arrangement.inner_lines_km[1:],
            peaks=[
                Peak(line.on_border, line.point, _level(line.point.field_dbuv_m))
                for line in self.lines
            ],
            contours=limit_contours(self.assessor, self.assessment),
        )

    def map(self) -> SafeString:
        return site_map(self.scene)

    def field_charts(self) -> list[Figure]:
        figures = []
        for line, samples in zip(self.lines, self.samples, strict=True):
            caption = _("%(line)s: the field along it") % {"line": line.name}
            levels = [] if line.limit is None else [Level(line.limit, _("limit"), RED)]
            if line.any_code_limit is not None:
                levels.append(Level(line.any_code_limit, _("any code"), AMBER))
            figures.append(Figure(caption, field_chart(caption, samples, levels)))
        return figures

    def profiles(self) -> list[Figure]:
        """The ground along each path. None without terrain: a flat line would look like data."""
        if not self.evidence.provenance.terrain_digest:
            return []
        figures, height_m = [], self.arrangement.reception.height_m
        for line in self.lines:
            caption = _("%(line)s: the path to its worst point") % {"line": line.name}
            path = path_profile(self.assessor, self.cell, line.point.latitude, line.point.longitude)
            figures.append(Figure(caption, profile_chart(caption, path, height_m)))
        return figures

    def pattern_cuts(self) -> list[Figure]:
        pattern = self.assessor.setting.patterns.get(self.cell.antenna_pattern)
        return cuts_of(pattern) if pattern else []


def cuts_of(pattern: AntennaPattern) -> list[Figure]:
    return [
        Figure(_("Horizontal cut, seen from above"), polar.horizontal_cut(pattern)),
        Figure(_("Vertical cut, positive below the horizon"), polar.vertical_cut(pattern)),
    ]


def _level(dbuv_m: float) -> str:
    return f"{dbuv_m:z.2f} dB(µV/m)".replace("-", "−")

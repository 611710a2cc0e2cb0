"""What a case's measurements come to (§3.4), beside the arrangement's levels."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from coordination.models.complaints import Complaint
from coordination.models.geography import current_geography
from coordination.radio.spans import distances_m, spread_of
from coordination.rules.interference import is_receive_side
from coordination.rules.measurements import Basis, Sample, median_of, why_not_counted
from coordination.rules.permissions import limits_of
from coordination.rules.wording import whom

# Beyond this, the page says that the levels were not written for such a place.
NEAR_BORDER_M = 1000


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    sample: Sample
    from_border_m: float | None
    why_not_counted: str


@dataclass(frozen=True, slots=True)
class Comparison:
    label: str
    clause: str
    limit_dbuv_m: float
    excess_db: float


@dataclass(frozen=True, slots=True)
class Findings:
    rows: list[Row]
    basis: Basis
    comparisons: list[Comparison]
    # Why no report can go yet.
    shortfalls: list[str]
    cautions: list[str]
    has_border: bool

    @property
    def counted(self) -> list[Sample]:
        return [row.sample for row in self.rows if not row.why_not_counted]


def findings_of(complaint: Complaint) -> Findings:
    terms, geography = complaint.version.terms, current_geography()
    border = geography.border(*terms.countries) if geography.has_border(*terms.countries) else None
    samples = [each.sample for each in complaint.measurements.filter(struck_by=None)]
    distances = distances_m(border, [each.place for each in samples]) if border else None
    first_at = {sample: index for index, sample in reversed(list(enumerate(samples)))}
    rows = [
        Row(
            index + 1,
            sample,
            distances[index] if distances else None,
            why_not_counted(sample, terms.measurements, complaint.block)
            if first_at[sample] == index
            else _("Repeats measurement %(number)d") % {"number": first_at[sample] + 1},
        )
        for index, sample in enumerate(samples)
    ]
    counted = [row.sample for row in rows if not row.why_not_counted]
    points, span_m = spread_of(border, [each.place for each in counted]) if border else (0, 0)
    median = median_of([each.field_dbuv_m for each in counted])
    basis = Basis(terms.measurements, len(counted), points, span_m, median)
    no_border = _("The span cannot be checked until an administrator loads this border's line.")
    shortfalls = basis.shortfalls if border else [no_border]
    return Findings(
        rows,
        basis,
        _comparisons(complaint, median),
        shortfalls,
        _cautions(complaint, rows),
        border is not None,
    )


def _comparisons(complaint: Complaint, median: float | None) -> list[Comparison]:
    terms = complaint.version.terms
    if median is None or is_receive_side(complaint.frequency_mhz, terms):
        return []
    labels = [
        _("At the border, for %(whom)s") % {"whom": whom(rule.when)} for rule in terms.permissions
    ]
    if terms.levels:
        labels = [
            _("At the border, with a preferential code"),
            _("At the border, with any other code"),
        ]
    at_border = [limits_of(rule, complaint.bandwidth_mhz).get(0) for rule in terms.permissions]
    return [
        Comparison(labels[number], terms.clause_of(number), limit, median - limit)
        for number, limit in enumerate(at_border)
        if limit is not None
    ]


def _cautions(complaint: Complaint, rows: list[Row]) -> list[str]:
    cautions = []
    if is_receive_side(complaint.frequency_mhz, complaint.version.terms):
        cautions.append(
            _(
                "Mobile stations transmit on this frequency. The arrangement's levels and the "
                "predictions are for base stations, so the median cannot be compared with them."
            )
        )
    for number, rule in enumerate(complaint.version.terms.permissions):
        if all(limit.km for limit in rule.limits):
            caution = _("%(clause)s sets no limit at the border for %(whom)s.")
            clause = complaint.version.terms.clause_of(number)
            cautions.append(caution % {"clause": clause, "whom": whom(rule.when)})
    furthest_m = max((row.from_border_m or 0 for row in rows if not row.why_not_counted), default=0)
    if furthest_m > NEAR_BORDER_M:
        caution = _("Points lie up to %(km).1f km from the border, where its levels do not apply.")
        cautions.append(caution % {"km": furthest_m / 1000})
    return cautions

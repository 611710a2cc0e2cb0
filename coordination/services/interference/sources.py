"""The cells on file that may be causing the interference."""

from collections.abc import Sequence
from dataclasses import dataclass

from coordination.models.complaints import Complaint
from coordination.models.register import RegisteredCell
from coordination.radio.assessor import Assessor
from coordination.radio.comparison import fields_at
from coordination.radio.geodesy import WGS84
from coordination.rules.arrangement import Arrangement
from coordination.rules.cells import CellData
from coordination.rules.interference import is_receive_side, transmit_block
from coordination.rules.measurements import median_of
from coordination.services.assessments import assessor_under
from coordination.services.interference.findings import Findings
from coordination.services.register.finding import current_cells

REACH_KM = 150
# Predictions are made for this many: those with the decoded code, then the nearest.
MOST_CANDIDATES = 150
MOST_PLACES = 25
MOST_SHOWN = 10

Place = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Source:
    cell: CellData
    url: str
    distance_km: float
    code_matches: bool
    # The median over the measuring points; None where the cell's data allow no prediction.
    predicted_dbuv_m: float | None
    excess_db: float | None


def likely_sources(complaint: Complaint, findings: Findings) -> list[Source]:
    """Those with the decoded code first, then the strongest. Does radio work."""
    samples = findings.counted or [row.sample for row in findings.rows]
    if not samples:
        return []
    places = _thinned([each.place for each in samples])
    terms = complaint.version.terms
    assessor = assessor_under([terms])
    comparable = not is_receive_side(complaint.frequency_mhz, terms)
    measured = findings.basis.median_dbuv_m if comparable else None
    sources = []
    for row, distance_km, code_matches in _candidates(complaint, places[len(places) // 2]):
        field = _predicted(assessor, row.cell, terms, places)
        excess = None if measured is None or field is None else measured - field
        url = row.get_absolute_url()
        sources.append(Source(row.cell, url, distance_km, code_matches, field, excess))
    return sorted(sources, key=_rank)[:MOST_SHOWN]


def _rank(source: Source) -> tuple[bool, bool, float]:
    field = source.predicted_dbuv_m
    return not source.code_matches, field is None, source.distance_km if field is None else -field


def _thinned(places: Sequence[Place]) -> Sequence[Place]:
    return places[:: -(-len(places) // MOST_PLACES)]


def _predicted(
    assessor: Assessor, cell: CellData, terms: Arrangement, places: Sequence[Place]
) -> float | None:
    if assessor.why_incomplete(cell):
        return None
    return median_of(fields_at(assessor, cell, terms, places))


def _candidates(complaint: Complaint, place: Place) -> list[tuple[RegisteredCell, float, bool]]:
    """Each with its distance and whether its code is the decoded one."""
    block = transmit_block(
        complaint.frequency_mhz, complaint.bandwidth_mhz, complaint.version.terms
    )
    cells = (
        current_cells(complaint.source_country, block)
        .exclude(latitude=None)
        .exclude(longitude=None)
    )
    columns = ("pk", "operator_key", "cell_id", "technology", "code", "longitude", "latitude")
    # By operator and ID, because the register has a cell once for each neighbour.
    found = {}
    for pk, operator, cell_id, technology, code, *site in cells.values_list(*columns):
        distance_km = WGS84.inv(place[1], place[0], *site)[2] / 1000
        matches = code is not None and code == complaint.code
        matches &= complaint.technology in ("", technology)
        if distance_km <= REACH_KM:
            found[operator, cell_id] = not matches, distance_km, pk
    chosen = sorted(found.values())[:MOST_CANDIDATES]
    rows = cells.in_bulk([pk for *_order, pk in chosen])
    return [(rows[pk], distance_km, not differs) for differs, distance_km, pk in chosen]

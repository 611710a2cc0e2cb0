"""Adds to a reading what only the office knows: where sites stand, and its antenna library."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from coordination.formats.reading import Reading, Row
from coordination.radio.antenna import AntennaPattern
from coordination.radio.geography import Geography
from coordination.radio.setting import Setting
from coordination.rules.doubts import Doubt, doubts_about
from coordination.rules.faults import Fault

Position = tuple[float, float]

_MOST_MODELS_NAMED = 10


def complete(reading: Reading, setting: Setting) -> None:
    """Fills in countries and patterns, and puts doubtful figures first among the warnings."""
    notes = [*_fill_countries(reading, setting.geography)]
    notes += _fill_patterns(reading, setting.patterns)
    rows = [row for row in reading.rows if row.action.carries_data]
    doubts = doubts_about([row.cell for row in rows])
    placed = [rows[doubt.places[0]].place(doubt.as_fault()) for doubt in doubts]
    reading.warnings = [*placed, *notes, *reading.warnings]


def _fill_countries(reading: Reading, geography: Geography) -> Iterator[Fault]:
    lacking = {
        at: (row.cell.latitude, row.cell.longitude)
        for at, row in enumerate(reading.rows)
        if not row.cell.country and row.action.carries_data and "country" not in row.unreadable
        if row.cell.latitude is not None and row.cell.longitude is not None
    }
    found = {position: geography.country_at(*position) for position in set(lacking.values())}
    counts = Counter(row.cell.country for row in reading.rows if row.cell.country)
    counts.update(filter(None, map(found.get, lacking.values())))
    # With its country given, a swapped position is then reported as swapped.
    counts = counts or Counter(filter(None, (geography.country_at(x, y) for y, x in found)))
    if not lacking or not counts:
        return
    [(usual, _count)] = counts.most_common(1)
    countries = {each: _country(each, found[each], usual, geography) for each in found}
    for at, position in lacking.items():
        reading.rows[at] = _with(reading.rows[at], country=countries[position])
    reading.columns |= {"country"}
    names = ", ".join(sorted(map(geography.name_of, set(countries.values()))))
    cause = _("Where no country is given, it was taken from the position: %(countries)s.")
    yield Fault(cause % {"countries": names}, file=reading.file)
    if abroad := [at for at, position in lacking.items() if countries[position] != usual]:
        cause = _("This site lies outside %(country)s, unlike most. Is its position right?")
        doubt = Doubt("latitude", cause % {"country": geography.name_of(usual)}, abroad)
        yield reading.rows[abroad[0]].place(doubt.as_fault())


def _country(position: Position, found: str | None, usual: str, geography: Geography) -> str:
    """A mast on the border itself, or in no known country, goes with the rest of its list."""
    if found in (None, usual):
        return usual
    is_on_border = usual in geography.territories and geography.lies_in(usual, *position)
    return usual if is_on_border else found or usual


def _fill_patterns(reading: Reading, library: Mapping[str, AntennaPattern]) -> Iterator[Fault]:
    models = {
        at: row.extras["antenna_model"]
        for at, row in enumerate(reading.rows)
        if row.extras.get("antenna_model") and not row.cell.antenna_pattern
    }
    unknown = {model for model in set(models.values()) if model not in library}
    for at, model in models.items():
        if model not in unknown:
            reading.rows[at] = _with(reading.rows[at], antenna_pattern=model)
    if unknown:
        named = sorted(unknown)[:_MOST_MODELS_NAMED] + ["…"] * (len(unknown) > _MOST_MODELS_NAMED)
        cause = _(
            "The antenna library has no pattern for these models, so their cells are assessed "
            "as declared: %(models)s."
        )
        yield Fault(cause % {"models": ", ".join(named)}, file=reading.file)


def _with(row: Row, **items: str) -> Row:
    return replace(row, cell=replace(row.cell, **items))  # type: ignore[arg-type]

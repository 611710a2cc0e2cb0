import json

import pytest
import shapely
from pyproj import Transformer
from shapely.geometry import mapping

from coordination.data import bundled_arrangement
from coordination.formats.geojson import revise_geography
from coordination.radio.assessor import Assessor
from coordination.radio.geodesy import length_km
from coordination.radio.geography import bundled_geography
from coordination.rules.faults import BadInput
from tests.formats.files import CASES
from tests.radio.support import VALKA, assess, estonian_border_only, fields_of
from tests.shared import OUTSIDE, needs_outside

BUNDLED = bundled_geography()
PAIR = ("LVA", "EST")
LINE = BUNDLED.border(*PAIR).geoms[0].simplify(0.0005)
POINTS = list(LINE.coords)


def collection(*shapes, properties=None, **members):
    features = [
        {"type": "Feature", "properties": properties, "geometry": each and mapping(each)}
        for each in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def with_line(content):
    return revise_geography(BUNDLED, PAIR, line=(content, "line.geojson"))


def with_territories(content):
    return revise_geography(BUNDLED, PAIR, territories=(content, "areas.geojson"))


def named(crs):
    return {"type": "name", "properties": {"name": crs}}


def moved(shape, function):
    return shapely.transform(shape, function, interleaved=False)


def warnings_of(revision):
    return " ".join(map(str, revision.warnings))


IN_ESTONIAN_GRID = moved(LINE, Transformer.from_crs(4326, 3301, always_xy=True).transform)
SAME_LINE = {
    "bare geometry": json.dumps(mapping(LINE)).encode(),
    "byte-order mark": b"\xef\xbb\xbf" + collection(LINE),
    "UTF-16": collection(LINE).decode().encode("utf-16"),
    "multi-line": collection(shapely.MultiLineString([POINTS[:99], POINTS[98:]])),
    "features in any order, with posts and blanks": collection(
        shapely.LineString(POINTS[98:]),
        shapely.Point(POINTS[5]),
        None,
        shapely.LineString(POINTS[98::-1]),
    ),
    "heights": collection(shapely.force_3d(LINE, 40)),
    "CRS84": collection(LINE, crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
    "national grid": collection(IN_ESTONIAN_GRID, crs=named("urn:ogc:def:crs:EPSG::3301")),
}


@pytest.mark.parametrize("form", SAME_LINE)
def test_a_line_reads_the_same_however_it_is_saved(form):
    revision = with_line(SAME_LINE[form])
    [line] = revision.geography.border(*PAIR).geoms
    assert line.hausdorff_distance(LINE) < 1e-7
    assert revision.warnings == ()


def test_swapped_axes_are_put_right_with_a_warning():
    revision = with_line(collection(moved(LINE, lambda x, y: (y, x))))
    assert revision.geography.border(*PAIR).equals(LINE)
    assert "north before east" in warnings_of(revision)


def test_the_new_line_is_what_cells_are_judged_on_and_the_old_geography_stays():
    farther = with_line(collection(moved(LINE, lambda x, y: (x + 0.02, y)), attribution="Survey"))
    [[found]] = Assessor([bundled_arrangement()], farther.geography).assess([VALKA])
    assert fields_of(found)[0] < fields_of(assess(VALKA))[0] - 1
    assert "from the edge of Estonia" in warnings_of(farther)
    assert farther.geography.credits == (*BUNDLED.credits, "Survey")


def test_a_line_that_leaves_out_part_of_the_border_is_warned_of():
    western_part = LINE.intersection(shapely.box(20, 55, 26, 60))
    assert "will no longer be judged" in warnings_of(with_line(collection(western_part)))


@needs_outside
def test_the_land_boards_line_loads_and_the_sea_border_is_kept():
    revision = with_line((OUTSIDE / "border-land-board-2018.geojson").read_bytes())
    [line] = revision.geography.border(*PAIR).geoms
    assert length_km(line) == pytest.approx(341.7 + 214, abs=0.1)
    assert "214 km of sea border are kept" in warnings_of(revision)


def test_an_unnamed_territory_that_stops_at_the_coast_keeps_its_waters():
    land = BUNDLED.territories["EST"].difference(BUNDLED.sea).simplify(0.0005)
    revision = with_territories(collection(land))
    before, after = (each.inner_line(*PAIR, 6) for each in (BUNDLED, revision.geography))
    assert revision.geography.territories["EST"] != BUNDLED.territories["EST"]
    assert length_km(after) == pytest.approx(length_km(before), abs=0.5)
    assert "present waters are kept" in warnings_of(revision)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"<kml/>", "not GeoJSON"),
        (b"[1, 2]", "not GeoJSON"),
        (b"[" * 100_000, "not GeoJSON"),
        (collection(LINE)[:500], "cut off"),
        (collection(), "no lines or areas"),
        (collection(shapely.box(25, 57, 26, 58)), "holds no line"),
        (b'{"type": "LineString", "coordinates": [[25, 58]]}', "Feature 1"),
        (b'{"type": "LineString", "coordinates": [[25, 58], ["a", 58]]}', "Feature 1"),
        (b'{"type": "LineString", "coordinates": [[25, 58], [NaN, 58]]}', "Feature 1"),
        (collection(IN_ESTONIAN_GRID), "not degrees"),
        (collection(LINE, crs=named("Local grid")), "coordinate system is unknown"),
        (collection(shapely.LineString([(5, 50), (6, 50)])), "away from both countries"),
        (collection(shapely.LineString([(25, 57), (26, 57)])), "does not run along"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_is_refused_with_its_file_and_cause(content, cause):
    with pytest.raises(BadInput, match=f"line.geojson.*{cause}"):
        with_line(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (collection(LINE), "no area of EST or LVA"),
        (collection(shapely.box(25, 58.2, 26, 58.5)), "Estonia cover less than half"),
        (collection(BUNDLED.territories["EST"], properties={"iso3": "LVA"}), "less than half"),
    ],
    ids=["a line", "one county", "the wrong code"],
)
def test_bad_territories_are_refused(content, cause):
    with pytest.raises(BadInput, match=f"areas.geojson.*{cause}"):
        with_territories(content)


def test_a_new_neighbour_needs_its_territory_as_well_as_the_line():
    line = collection(shapely.LineString([(27.7, 57), (27.8, 57.2)])), "line.geojson"
    area = collection(shapely.box(27.7, 56.5, 28.4, 57.3), properties={"ISO": "rus"}), "a.geojson"
    with pytest.raises(BadInput, match="No territory of Russia"):
        revise_geography(estonian_border_only(), ("LVA", "RUS"), line=line)
    revision = revise_geography(BUNDLED, ("LVA", "RUS"), line=line, territories=area)
    assert length_km(revision.geography.inner_line("LVA", "RUS", 6)) > 20


def test_topojson_is_refused_by_name():
    with pytest.raises(BadInput, match="This is TopoJSON"):
        with_line((CASES / "border-line.topojson").read_bytes())

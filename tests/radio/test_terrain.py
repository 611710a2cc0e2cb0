import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pyproj import Transformer

from coordination.data import bundled_arrangement
from coordination.radio.advice import advise, tilted
from coordination.radio.comparison import fields_at
from coordination.radio.geodesy import Points
from coordination.radio.geography import bundled_geography
from coordination.radio.ground import relief_between
from coordination.radio.heights import HeightGrid
from coordination.radio.terrain import Terrain
from coordination.radio.tiles import survey_tile
from coordination.radio.traces import path_profile
from coordination.rules.faults import BadInput
from tests.radio.support import VALKA, assess, assessor, cell, exhaustive, fields_of, write_tile
from tests.shared import OUTSIDE, needs_outside

WHOLE_BORDER = (21, 57, 28, 58.7)


def level(height_m, shape=(70, 100)):
    return np.full(shape, height_m, dtype="int16")


def heights_at(paths, *places):
    latitude, longitude = np.array(places, dtype=float).T
    return Terrain(paths).heights(bundled_geography()).at(latitude, longitude).tolist()


def hgt_bytes():
    """Three arc seconds a cell, rising by a metre a row toward the south."""
    return np.repeat(np.arange(1201), 1201).astype(">i2").tobytes()


def test_level_ground_gives_the_field_without_terrain(tmp_path):
    terrain = Terrain([write_tile(tmp_path / "level.tif", level(80), WHOLE_BORDER)])
    found = assess(VALKA, terrain=terrain)
    # §11 gives 0.05 dB to a receiver with a clear horizon.
    assert fields_of(found) == pytest.approx(fields_of(assess(VALKA)), abs=0.06)
    assert found.prediction.warnings == ()
    assert "terrain profile" in found.prediction.assumptions[0]


def test_heights_and_angles_come_from_the_profile(tmp_path):
    """The ground falls northward by 10 m a km."""
    rows_km = np.linspace(0, 0.7 * 111.37, 700, endpoint=False)
    slope = np.tile(10 * rows_km[:, None], 10).astype("float32")
    grid = Terrain([write_tile(tmp_path / "slope.tif", slope)]).heights(bundled_geography())
    mast = Points(np.array([57.6, 57.6]), np.array([26.0, 26.0]))
    ends = Points(57.6 + np.array([30, 10]) / 111.37, mast.longitude)
    relief = relief_between(grid, mast, ends, np.array([30.0, 30.0]), 3)
    assert relief.effective_height_m == pytest.approx([30 + 90, 30 + 60], abs=0.1)
    assert relief.ground_drop_m == pytest.approx([300, 100], abs=0.1)
    assert np.tan(np.radians(relief.receiver_clearance_deg)) == pytest.approx(
        [0.01 - 3 / 16_000, 0.01 - 3 / 10_000], abs=1e-5
    )
    assert np.tan(np.radians(relief.transmitter_clearance_deg)) == pytest.approx(
        [-0.01 - 30 / 15_000, -0.01 - 30 / 10_000], abs=1e-5
    )


def test_a_ridge_before_the_receiver_lowers_the_field(tmp_path):
    ridged = level(50)
    ridged[30] = 200
    behind_the_ridge = [(57.91, 26.1)]
    [open_ground], [shadowed] = (
        fields_at(assessor(terrain=terrain), VALKA, bundled_arrangement(), behind_the_ridge)
        for terrain in (None, Terrain([write_tile(tmp_path / "ridge.tif", ridged)]))
    )
    assert shadowed < open_ground - 15


@pytest.mark.parametrize("declared", [{"nodata": -32768}, {}])
def test_a_path_with_a_void_on_land_goes_without_terrain_and_is_flagged(tmp_path, declared):
    holed = level(300)
    holed[41:44, 49:53] = -32768
    terrain = Terrain([write_tile(tmp_path / "holed.tif", holed, **declared)])
    found = assess(VALKA, terrain=terrain)
    assert fields_of(found) == fields_of(assess(VALKA))
    assert "the path to the worst point of the border" in found.prediction.warnings[0]
    ground_m = path_profile(assessor(terrain=terrain), VALKA, 57.9, 26.1).ground_m
    assert set(ground_m) == {None, 300}


def test_a_missing_tile_elsewhere_on_the_line_is_flagged_too(tmp_path):
    terrain = Terrain([write_tile(tmp_path / "local.tif", level(80))])
    assert "some paths to other points" in assess(VALKA, terrain=terrain).prediction.warnings[0]


def test_the_sea_is_at_0_m_without_a_height_or_with_a_depth_but_land_never(tmp_path):
    gulf = write_tile(tmp_path / "gulf.tif", level(-40), (23.5, 57.5, 24, 58))
    deep, unmapped, land = heights_at([gulf], (57.7, 23.8), (57.3, 23.8), (57.5, 25.5))
    assert (deep, unmapped) == (0, 0)
    assert np.isnan(land)


@pytest.mark.parametrize("cell_m", [100, 2])
def test_a_tile_in_a_national_grid_lies_where_it_should(tmp_path, cell_m):
    centres_km = np.arange(618_000 + cell_m / 2, 621_000, cell_m) / 1000
    east_km = np.tile(centres_km.astype("float32"), (len(centres_km), 1))
    tile = write_tile(tmp_path / "lks.tif", east_km, (618e3, 403e3, 621e3, 406e3), "EPSG:3059")
    east_m, _north = Transformer.from_crs(4326, 3059, always_xy=True).transform(26.01, 57.77)
    assert heights_at([tile], (57.77, 26.01)) == pytest.approx([east_m / 1000], abs=0.002)


def test_the_finest_tile_wins_and_a_coarser_one_fills_its_voids(tmp_path):
    fine = level(20, (700, 1000))
    fine[:, 500:] = -32768
    write_tile(tmp_path / "a-coarse.tif", level(10))
    write_tile(tmp_path / "b-fine.tif", fine)
    assert heights_at([tmp_path], (57.8, 25.7), (57.8, 26.3)) == [20, 10]


def test_tiles_side_by_side_leave_no_seam(tmp_path):
    write_tile(tmp_path / "west.tif", level(10), (25, 57, 26, 58))
    write_tile(tmp_path / "east.tif", level(10), (26, 57, 27, 58))
    across = [(57.5, longitude) for longitude in np.linspace(25.99, 26.01, 101)]
    assert set(heights_at([tmp_path], *across)) == {10}


def test_an_hgt_reads_the_same_zipped_or_not(tmp_path):
    (tmp_path / "N57E026.hgt").write_bytes(hgt_bytes())
    with zipfile.ZipFile(tmp_path / "download (1).zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("srtm/N57E026.hgt", hgt_bytes())
        archive.writestr("__MACOSX/srtm/._N57E026.hgt", b"")
    for path in tmp_path.iterdir():
        assert heights_at([path], (57.75, 26.5), (57.0, 26.5)) == [300, 1200]


def test_a_grid_with_little_room_gives_the_same_heights(tmp_path):
    rough = np.random.default_rng(1).integers(0, 300, (70, 100), dtype="int16")
    tiles = Terrain([write_tile(tmp_path / "rough.tif", rough)]).tiles
    there_and_back = np.r_[0:1:200j, 1:0:200j]
    path = 57.55 + 0.6 * there_and_back, 25.55 + 0.9 * there_and_back
    roomy, cramped = (HeightGrid(tiles, bundled_geography(), most).at(*path) for most in (99, 2))
    assert cramped.tolist() == roomy.tolist()


def test_the_digest_follows_the_heights_not_the_names_or_order(tmp_path):
    one, other, copy = (
        write_tile(tmp_path / f"{name}.tif", level(height))
        for name, height in (("one", 1), ("other", 2), ("copy", 1))
    )
    assert Terrain([one, other]).digest == Terrain([other, copy]).digest != Terrain([one]).digest


def test_a_survey_describes_the_tile(tmp_path):
    heights = level(50)
    heights[0], heights[1, 1] = -32768, 120
    survey = survey_tile(write_tile(tmp_path / "tile.tif", heights))
    tile = survey.tile
    assert (survey.lowest_m, survey.highest_m, survey.voids) == (50, 120, 100)
    assert (tile.west, tile.south, tile.east, tile.north) == pytest.approx((25.5, 57.5, 26.5, 58.2))
    assert (tile.crs, round(tile.resolution_m)) == ("EPSG:4326", 1113)


VRT = b'<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand band="1"/></VRTDataset>'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("empty.tif", b"", "not a whole, readable GeoTIFF"),
        ("virtual.tif", VRT, "not a whole, readable GeoTIFF"),
        ("virtual.vrt", VRT, "must be a GeoTIFF"),
        ("N57E026.hgt", b"\0" * 1000, "not a whole, readable"),
        ("hills.hgt", b"\0" * 1000, "south-west corner"),
        ("N57E026.hgt.zip", b"PK", "readable zip"),
    ],
)
def test_a_file_that_is_no_tile_is_refused_by_name(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(BadInput, match=f"{name}: .*{cause}"):
        survey_tile(tmp_path / name)


def test_a_tile_that_is_cut_off_unplaced_or_void_is_refused(tmp_path):
    cut = write_tile(tmp_path / "cut.tif", level(5))
    cut.write_bytes(cut.read_bytes()[:5000])
    causes = {
        cut: "not a whole",
        write_tile(tmp_path / "a.tif", level(5), crs=None): "no coordinate system",
        write_tile(tmp_path / "b.tif", level(5), (6e5, 4e5, 7e5, 5e5)): "do not fit",
        write_tile(tmp_path / "c.tif", level(-32768)): "no heights",
        tmp_path / "absent.tif": "no such file",
    }
    for path, cause in causes.items():
        with pytest.raises(BadInput, match=cause):
            survey_tile(path)


def test_an_empty_folder_is_not_taken_for_no_terrain(tmp_path):
    with pytest.raises(BadInput, match="holds no terrain tiles"):
        Terrain([tmp_path])


@needs_outside
def test_a_nasa_tile_has_its_known_range():
    survey = survey_tile(OUTSIDE / "terrain" / "N44W072.hgt.zip")
    assert (survey.lowest_m, survey.highest_m) == (115, 1908)


@needs_outside
def test_over_real_terrain_the_search_and_the_advice_hold():
    terrain = Terrain([OUTSIDE / "terrain" / "baltic-srtm30-1300m.tif"])
    upland = cell(country="EST", latitude=57.7278, longitude=26.9097, azimuth_deg=220, erp_dbw=36)
    upland = replace(upland, downtilt_deg=0)
    found, _other = assessor(terrain=terrain).assess([upland, replace(upland, antenna_height_m=60)])
    assert found == [assess(upland, terrain=terrain)]
    assert fields_of(found[0]) == pytest.approx(exhaustive(upland, terrain=terrain), abs=0.1)
    advice = advise(assessor(terrain=terrain), found[0])
    better = assess(tilted(upland, advice.extra_downtilt_deg), terrain=terrain)
    assert found[0].judgement.verdict != better.judgement.verdict

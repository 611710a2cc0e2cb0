import shutil
import zipfile

import numpy as np
import pytest
import rasterio

from coordination.radio import downloads
from coordination.radio.terrain import Terrain
from coordination.radio.tile_doubts import doubt_about
from coordination.radio.tiles import read_tile
from coordination.rules.faults import BadInput
from tests.radio.support import write_tile
from tests.radio.test_terrain import heights_at, hgt_bytes, level
from tests.shared import OUTSIDE, needs_outside

COPERNICUS = "Copernicus_DSM_10_N57_00_E026_00"
VALKA = (57.77, 26.01)


def copernicus(folder):
    """Laid out as a download is, with invented heights."""
    for part in ("DEM", "AUXFILES", "PREVIEW"):
        (folder / part).mkdir(parents=True)
    write_tile(folder / "DEM" / f"{COPERNICUS}_DEM.tif", level(80))
    for number, mask in enumerate(("EDM", "FLM", "HEM", "WBM")):
        write_tile(folder / "AUXFILES" / f"{COPERNICUS}_{mask}.tif", level(number, (140, 200)))
    (folder / "PREVIEW" / f"{COPERNICUS}_DEM_ABS_QL.tif").write_bytes(b"a picture")
    return folder


def with_unit(path, unit):
    with rasterio.open(path, "r+") as tile:
        tile.units = [unit]
    return path


@pytest.mark.parametrize("packed", ["", "zip", "tar", "gztar"])
def test_a_copernicus_download_gives_its_heights_and_not_its_masks(tmp_path, packed):
    path = copernicus(tmp_path / "download")
    if packed:
        path = shutil.make_archive(tmp_path / "packed", packed, path)
    terrain = Terrain([path])
    assert heights_at(terrain.tiles, VALKA) == [80]
    assert "left out (5)" in terrain.left_out()


@pytest.mark.parametrize(
    "name",
    [
        "ASTGTMV003_N57E026_num.tif",
        "ALPSMLC30_N057E026_MSK.tif",
        "ALPSMLC30_N057E026_STK.TIF",
        "TDM1_DEM__30_N57E026_COV.tif",
        "N57E026.SRTMGL1.num.zip",
        f"{COPERNICUS}_WBM (1).tif",
        "hillshade.tif",
    ],
)
def test_a_side_file_is_left_out_beside_heights_and_refused_alone(tmp_path, name):
    side = write_tile(tmp_path / name, level(1, (140, 200)))
    assert heights_at([side, write_tile(tmp_path / "dem_src.tif", level(80))], VALKA) == [80]
    with pytest.raises(BadInput, match="masks or previews, not heights"):
        Terrain([side])


def test_a_zip_of_several_hgt_files_gives_them_all_and_leaves_nothing_behind(tmp_path):
    with zipfile.ZipFile(tmp_path / "O35.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("O35/N57E026.hgt", hgt_bytes())
        archive.writestr("../N58E026.hgt", hgt_bytes())
    terrain = Terrain([tmp_path / "O35.zip"])
    assert heights_at(terrain.tiles, (57.75, 26.5), (58.5, 26.5)) == [300, 600]
    unpacked = terrain.tiles[0].path
    del terrain
    assert not unpacked.exists()


def test_an_archive_that_is_cut_off_too_big_or_without_tiles_is_refused(tmp_path, monkeypatch):
    whole = shutil.make_archive(tmp_path / "whole", "gztar", copernicus(tmp_path / "download"))
    (tmp_path / "cut.tgz").write_bytes((tmp_path / "whole.tar.gz").read_bytes()[:300])
    zipfile.ZipFile(tmp_path / "empty.zip", "w").close()
    for name, cause in (("cut.tgz", "not a whole"), ("empty.zip", "no GeoTIFF")):
        with pytest.raises(BadInput, match=f"{name}: .*{cause}"):
            Terrain([tmp_path / name])
    monkeypatch.setattr(downloads, "MOST_UNPACKED_GB", 0)
    with pytest.raises(BadInput, match="Unpack it"):
        Terrain([whole])


@pytest.mark.parametrize(
    ("unit", "stored"),
    [("ft", 250), ("Feet", 250), ("US survey foot", 250), ("cm", 7620), ("decimetres", 762)],
)
def test_heights_are_converted_from_the_unit_that_the_file_names(tmp_path, unit, stored):
    heights = level(stored)
    heights[:, :10] = -32768
    tile = with_unit(write_tile(tmp_path / "tile.tif", heights), unit)
    assert heights_at([tile], VALKA, (57.77, 25.52)) == pytest.approx(
        [76.2, np.nan], abs=0.001, nan_ok=True
    )


def test_a_vertical_system_a_tag_or_a_scale_may_name_the_unit(tmp_path):
    compound = write_tile(tmp_path / "a.tif", level(250), crs="EPSG:4326+8228")
    tagged = write_tile(tmp_path / "b.tif", level(250))
    scaled = write_tile(tmp_path / "c.tif", level(7620))
    with rasterio.open(tagged, "r+") as one, rasterio.open(scaled, "r+") as other:
        one.update_tags(VERTICAL_UNITS="feet", units="degrees")
        other.scales, other.units = [0.01], ["metres above sea level"]
    for tile in (compound, tagged, scaled):
        assert heights_at([tile], VALKA) == pytest.approx([76.2], abs=0.001)


def rolling(low, high, dtype="float32"):
    return np.random.default_rng(1).uniform(low, high, (70, 100)).astype(dtype)


@pytest.mark.parametrize(
    ("heights", "bounds", "doubt"),
    [
        (rolling(40, 90), (25.5, 57.5, 26.5, 58.2), ""),
        (rolling(40, 90, "uint8"), (25.5, 57.5, 26.5, 58.2), ""),
        (rolling(400, 2900), (7, 46, 8, 47), ""),
        (np.where(rolling(0, 1) < 0.3, 32767, 60).astype("int16"), (25, 57, 26, 58), ""),
        (rolling(4000, 9000), (25.5, 57.5, 26.5, 58.2), "far above any ground"),
        (rolling(40_000, 90_000), (7, 46, 8, 47), "far above any ground"),
        (rolling(170, 190), (24.5, 57.5, 25.5, 58), "times those of the lakes and towns"),
        (rolling(0.2, 2), (25.5, 57.5, 26.5, 58.2), "times those of the lakes and towns"),
        (rolling(0, 4, "uint8"), (7, 46, 8, 47), "looks like a mask"),
    ],
)
def test_implausible_heights_raise_a_doubt(tmp_path, heights, bounds, doubt):
    found = doubt_about(read_tile(write_tile(tmp_path / "tile.tif", heights, bounds)))
    assert doubt in found if doubt else found == ""


def test_a_unit_that_is_no_length_raises_a_doubt(tmp_path):
    tile = with_unit(write_tile(tmp_path / "tile.tif", level(8)), "percent")
    assert "“percent”" in doubt_about(read_tile(tile))


@needs_outside
@pytest.mark.parametrize("west", [24, 25, 26, 27])
@pytest.mark.parametrize("south", [57, 58])
def test_each_real_degree_of_the_border_passes_in_metres_and_not_in_feet(tmp_path, west, south):
    bounds = west, south, west + 1, min(south + 1, 58.8)
    with rasterio.open(OUTSIDE / "terrain" / "baltic-srtm30-1300m.tif") as whole:
        heights = whole.read(1, window=whole.window(*bounds)).astype("float32")
    assert not doubt_about(read_tile(write_tile(tmp_path / "m.tif", heights, bounds)))
    assert doubt_about(read_tile(write_tile(tmp_path / "ft.tif", heights / 0.3048, bounds)))

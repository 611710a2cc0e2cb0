import pytest
from django.core.management import CommandError, call_command

from coordination.models.events import Event
from coordination.models.evidence import Evidence
from coordination.models.terrain import TerrainTile, terrain_of, tiles_in_use
from coordination.radio.tiles import survey_tile
from coordination.rules.faults import BadInput
from coordination.services.assessments import current_assessor
from coordination.services.attention import needing_attention
from coordination.services.files import store
from coordination.services.libraries.terrain import load_tiles, retire_tiles, upload_tiles
from coordination.services.libraries.terrain_check import check_terrain
from coordination.services.libraries.terrain_sets import TerrainEvent, put_in_use, tile_row
from coordination.services.recomputing import recompute
from coordination.services.record import writing
from coordination.services.sweep import sweep
from tests.evidence import hills, kept
from tests.radio.support import write_tile
from tests.radio.test_downloads import copernicus, rolling, with_unit
from tests.radio.test_terrain import level

pytestmark = pytest.mark.usefixtures("office")


def loaded_unchecked(monkeypatch, *paths) -> Evidence:
    """Leaves the tiles as the first release did, and returns evidence made with them then."""
    with writing():
        tiles = [
            tile_row(survey_tile(each, 1), store(each.name, each.read_bytes())) for each in paths
        ]
        for tile in tiles:
            tile.unit_m = None
            tile.save()
        put_in_use(tiles, TerrainEvent.LOADED, tiles, None)
    with monkeypatch.context() as then:
        then.setattr("coordination.services.assessments.terrain_in_use", lambda: terrain_of(tiles))
        return kept()


def titles(office):
    return " ".join(item.title for item in needing_attention(office.today()))


def test_uploaded_masks_are_left_out_and_named(tmp_path):
    files = [(each.name, each.read_bytes()) for each in copernicus(tmp_path / "d").rglob("*.tif")]
    warnings = []
    [tile] = upload_tiles(files, by=None, warn=warnings.append)
    assert tile.file.name.endswith("_DEM.tif")
    assert "_WBM.tif" in warnings[0]


def test_implausible_heights_wait_for_their_unit(tmp_path, capsys):
    path = write_tile(tmp_path / "cm.tif", rolling(5000, 9000))
    with pytest.raises(CommandError, match=r"cm\.tif: The heights reach .* name their unit"):
        call_command("load_terrain", path)
    assert not TerrainTile.objects.exists()
    call_command("load_terrain", path, "--unit", "ft")
    assert "far above any ground" in capsys.readouterr().err
    in_feet = kept()
    call_command("load_terrain", path, "--unit", "cm")
    [tile] = tiles_in_use()
    assert (tile.lowest_m, tile.highest_m) == pytest.approx((50, 90), abs=0.1)
    found = recompute(in_feet)
    assert (found.is_repeatable, found.is_same_today) == (True, False)


def test_masks_already_in_use_decide_nothing_more_and_their_evidence_recomputes(
    tmp_path, monkeypatch, office
):
    mask = write_tile(tmp_path / "N57E026_WBM.tif", level(0, (280, 400)))
    wrong = loaded_unchecked(monkeypatch, hills(tmp_path), mask)
    before_the_check = kept()
    assert abs(before_the_check.inner_dbuv_m - wrong.inner_dbuv_m) > 1
    assert recompute(before_the_check).is_repeatable
    assert sweep() == sweep() == []
    assert [str(tile) for tile in tiles_in_use()] == ["hills.tif"]
    assert "N57E026_WBM.tif is a mask" in Event.objects.get(kind=TerrainEvent.CORRECTED).text
    assert "Terrain was read wrongly" in titles(office)
    assert recompute(before_the_check).is_repeatable
    found = recompute(wrong)
    assert (found.is_repeatable, found.is_same_today) == (True, False)


def test_feet_already_in_use_are_converted_and_their_evidence_recomputes(tmp_path, monkeypatch):
    wrong = loaded_unchecked(monkeypatch, with_unit(hills(tmp_path), "ft"))
    check_terrain()
    assert tiles_in_use().get().lowest_m == pytest.approx(50 * 0.3048, abs=0.1)
    found = recompute(wrong)
    assert (found.is_repeatable, found.is_same_today) == (True, False)


def test_sound_terrain_already_in_use_stays_as_it_is(tmp_path, monkeypatch, office):
    evidence = loaded_unchecked(monkeypatch, hills(tmp_path))
    check_terrain()
    assert current_assessor().setting.terrain.digest == evidence.provenance.terrain_digest
    assert "errain" not in titles(office)


def test_a_doubtful_tile_already_in_use_is_reported_until_its_unit_is_named(
    tmp_path, monkeypatch, office
):
    path = write_tile(tmp_path / "dm.tif", rolling(500, 900))
    loaded_unchecked(monkeypatch, path)
    check_terrain()
    assert "dm.tif is doubtful" in titles(office)
    with pytest.raises(BadInput):
        load_tiles([path], by=None)
    load_tiles([path], by=None, unit="dm")
    assert "doubtful" not in titles(office)


def test_a_tile_can_be_retired_before_its_check(tmp_path, monkeypatch):
    loaded_unchecked(monkeypatch, hills(tmp_path))
    retire_tiles(list(tiles_in_use()), by=None)
    assert not tiles_in_use()

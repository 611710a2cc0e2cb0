import shutil
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from coordination.models.events import Event
from coordination.models.terrain import TerrainTile, tiles_in_use
from coordination.radio import predictions
from coordination.radio.search import find_peaks
from coordination.rules.faults import BadInput
from coordination.services.libraries.coverage import terrain_coverage
from coordination.services.libraries.terrain import load_tiles, retire_tiles, upload_tiles
from coordination.services.recomputing import recompute
from tests.evidence import hills, kept
from tests.shared import OUTSIDE, needs_outside

pytestmark = pytest.mark.usefixtures("office")


def test_evidence_keeps_its_terrain_after_that_is_retired_and_the_cache_lost(tmp_path, settings):
    flat = kept()
    tiles = load_tiles([hills(tmp_path)], by=None)
    hilly = kept()
    assert abs(hilly.inner_dbuv_m - flat.inner_dbuv_m) > 1
    retire_tiles(tiles, by=None)
    shutil.rmtree(settings.DATA_DIR / "cache")
    found = recompute(hilly)
    assert (found.is_repeatable, found.today.result) == (True, flat.result)
    assert [each.name for each in found.inputs if each.differs] == ["Terrain"]
    assert [each.kind for each in Event.objects.all()][-2:] == ["terrain.loaded", "terrain.retired"]


@pytest.mark.parametrize(("points_off", "holds"), [(1, True), (150, False)])
def test_evidence_of_a_search_that_just_missed_the_peak_still_recomputes(
    tmp_path, monkeypatch, points_off, holds
):
    def beside_the_peak(model, lines):
        peaks = find_peaks(model, lines)
        return replace(peaks, point=peaks.point + np.array([0, points_off]))

    load_tiles([hills(tmp_path, height_m=5)], by=None)
    with monkeypatch.context() as then:
        then.setattr(predictions, "find_peaks", beside_the_peak)
        evidence = kept()
    found = recompute(evidence)
    assert found.today.inner_dbuv_m - evidence.inner_dbuv_m > 1e-5
    assert (found.is_repeatable, found.is_same_today) == (holds, holds)


def test_terrain_that_moves_a_field_by_a_hair_is_not_the_same_result(tmp_path):
    load_tiles([hills(tmp_path, height_m=5)], by=None)
    evidence = kept()
    load_tiles([hills(tmp_path, height_m=5.02)], by=None)
    found = recompute(evidence)
    assert found.today.inner_dbuv_m == pytest.approx(evidence.inner_dbuv_m, abs=0.1)
    assert (found.is_repeatable, found.is_same_today) == (True, False)


def test_tiles_work_from_a_storage_that_has_no_local_files(tmp_path, settings):
    in_memory = {"BACKEND": "django.core.files.storage.InMemoryStorage"}
    settings.STORAGES = settings.STORAGES | {"default": in_memory}
    content = hills(tmp_path, height_m=61).read_bytes()
    [tile] = upload_tiles([("hills.tif", content)], by=None)
    assert tile.local_path().read_bytes() == content


def test_the_same_tile_loads_once_and_a_new_edition_replaces_it(tmp_path):
    load_tiles([hills(tmp_path)], by=None)
    assert load_tiles([hills(tmp_path, "copy.tif")], by=None) == []
    new = load_tiles([hills(tmp_path, height_m=90)], by=None)
    assert list(tiles_in_use()) == new


def test_one_bad_tile_refuses_them_all(tmp_path):
    content = hills(tmp_path).read_bytes()
    with pytest.raises(BadInput, match=r"cut\.tif"):
        upload_tiles([("hills.tif", content), ("cut.tif", content[:500])], by=None)
    assert not TerrainTile.objects.exists()


def test_the_command_reports_voids_apart_from_missing_tiles(tmp_path, capsys):
    call_command("load_terrain", hills(tmp_path, void=True).parent)
    border = next(terrain_coverage()).coverage
    assert border.land_km == pytest.approx(344, abs=2)
    assert 5 < border.void_km < 25 < border.covered_km < border.missing_km
    assert f"{border.void_km:.1f} km in voids" in capsys.readouterr().err


def test_the_command_names_a_file_that_is_not_there(tmp_path):
    with pytest.raises(CommandError, match=r"none\.tif: There is no such file"):
        call_command("load_terrain", tmp_path / "none.tif")


@needs_outside
def test_real_tiles_cover_the_whole_border():
    vermont, _baltic = sorted(
        load_tiles([OUTSIDE / "terrain"], by=None), key=lambda each: each.west
    )
    assert (vermont.lowest_m, vermont.highest_m) == (115, 1908)
    assert [each.coverage.gaps for each in terrain_coverage()] == [[], [], []]

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.models.office import Office
from coordination.models.patterns import PatternVersion
from coordination.models.terrain import tiles_in_use
from coordination.services.libraries.patterns import load_patterns
from tests.evidence import hills, moved_border, pattern_file


def test_an_officer_loads_plots_and_removes_a_pattern(officer, client_of):
    client = client_of(officer)
    files = [SimpleUploadedFile(*pattern_file())]
    assert "Added: 1." in client.post(reverse("pattern-load"), {"uploads": files}, follow=True).text
    version = PatternVersion.objects.get()
    assert client.get(version.get_absolute_url()).text.count("<svg") == 2
    page = client.post(reverse("pattern-remove", args=[version.pk]), follow=True).text
    assert "No patterns are loaded" in page


def test_the_pattern_list_takes_a_fixed_number_of_queries(
    viewer, client_of, django_assert_max_num_queries
):
    load_patterns([pattern_file(f"panel {number}") for number in range(15)], by=None)
    client = client_of(viewer)
    with django_assert_max_num_queries(10):
        assert "panel 14" in client.get(reverse("pattern-list"), {"sort": "-name"}).text


@pytest.mark.parametrize(
    "route", ["terrain-load", "terrain-retire", "border-load", "border-restore", "surroundings"]
)
def test_only_an_administrator_changes_geodata(approver, client_of, route):
    assert client_of(approver).post(reverse(route)).status_code == 403


def test_terrain_is_loaded_reported_and_retired(administrator, client_of, tmp_path):
    client = client_of(administrator)
    files = [SimpleUploadedFile("hills.tif", hills(tmp_path).read_bytes())]
    assert "Has gaps" in client.post(reverse("terrain-load"), {"uploads": files}, follow=True).text
    features = client.get(reverse("geodata-map")).json()["features"]
    assert {each["properties"]["kind"] for each in features} == {"tile", "gap"}
    chosen = {"tiles": [tiles_in_use().get().pk]}
    assert (
        "No terrain is loaded" in client.post(reverse("terrain-retire"), chosen, follow=True).text
    )


def test_a_bad_tile_is_refused_by_name(administrator, client_of):
    files = [SimpleUploadedFile("hills.hgt", b"\0" * 100)]
    page = client_of(administrator).post(reverse("terrain-load"), {"uploads": files}).text
    assert "hills.hgt" in page
    assert "must be named for its south-west corner" in page


def test_an_own_border_is_loaded_and_taken_back(administrator, client_of):
    client = client_of(administrator)
    upload = {"neighbour": "EST", "line": SimpleUploadedFile(*moved_border())}
    assert "official.geojson" in client.post(reverse("border-load"), upload, follow=True).text
    page = client.post(reverse("border-restore"), {"neighbour": "EST"}, follow=True).text
    assert "The bundled line" in page


def test_the_surroundings_are_set(administrator, client_of):
    chosen = {"environment": "dense urban", "transmitter_clutter_m": 12}
    assert (
        "12 m" in client_of(administrator).post(reverse("surroundings"), chosen, follow=True).text
    )
    assert Office.current().receiver_environment == "dense urban"

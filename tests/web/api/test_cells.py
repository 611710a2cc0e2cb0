import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from coordination.models.base import digest_of
from coordination.models.cell_lists import CellList
from coordination.models.evidence import Evidence
from coordination.models.files import StoredFile
from tests.cells import sample
from tests.queries import queries_of
from tests.web.api.support import Program, places, valka

CELL = sample().to_json()


@pytest.fixture
def api(officer):
    return Program(officer)


def test_a_file_and_json_give_the_rows_of_the_command_and_store_nothing(api, tmp_path):
    (path := tmp_path / "valka.csv").write_bytes(valka().read())
    call_command("assess", path, "--format", "json", stdout=(printed := StringIO()))
    cells = [sample(f"L001-{n}").to_json() | {"technology": "lte"} for n in (1, 2, 3)]

    assert api.upload("/assess/file", file=valka())["rows"] == json.loads(printed.getvalue())
    assert api.post("/assess", cells=cells)["rows"] == json.loads(printed.getvalue())
    assert not Evidence.objects.exists()
    assert not StoredFile.objects.exists()


def test_an_unknown_pattern_is_a_fault_only_without_beamwidths(api):
    cell = CELL | {"antenna_pattern": "unknown"}
    [row] = api.post("/assess", cells=[cell])["rows"]
    assert "declared beamwidths" in row["warnings"][0]
    bare = cell | {"beamwidth_deg": None, "vertical_beamwidth_deg": None}
    assert places(api.post("/assess", 422, cells=[bare])) == [("", 1, "antenna_pattern")]


def test_an_implausible_figure_in_json_is_warned_of(api):
    [warning] = api.post("/assess", cells=[CELL, CELL | {"downtilt_deg": 40}])["warnings"]
    assert (warning["row"], warning["field"]) == (2, "downtilt_deg")


@pytest.mark.parametrize(
    "wrong",
    [
        {"erp_dbw": None},
        {"erp_dbw": 400},
        {"erp_dbw": True},
        {"erp_dbw": float("nan")},
        {"erp": 21},
        {"site_name": "a\0b"},
        {"polarisation": "sideways"},
    ],
)
def test_a_bad_json_cell_is_named_by_row_and_field(api, wrong):
    error = api.post("/assess", 422, cells=[CELL, CELL | wrong])

    assert places(error) == [("", 2, *wrong)]


def test_a_bad_file_is_named_by_row_and_field_and_leaves_nothing(api):
    error = api.upload("/cell-lists", 422, file=valka(",25.9,", ",much,"))

    assert places(error) == [("valka.csv", 3, "erp_dbw")]
    assert "much" in error["faults"][0]["cause"]
    assert not CellList.objects.exists()


def test_an_unclear_column_can_be_explained(api):
    error = api.upload("/assess/file", 422, file=valka("erp_dbw", "Power"))
    answered = api.upload(
        "/assess/file", file=valka("erp_dbw", "Power"), columns='{"Power": "erp_dbw"}'
    )

    assert "erp_dbw" in error["message"]
    assert answered["rows"] == api.upload("/assess/file", file=valka())["rows"]


def test_too_much_to_assess_at_once_is_refused(api):
    header, row = valka().read().splitlines()[:2]
    rows = [b"%d" % number + row for number in range(1001)]
    long = SimpleUploadedFile("long.csv", b"\n".join([header, *rows]))
    large = SimpleUploadedFile("large.csv", b"x" * 5_000_001)

    assert "at most 1000" in api.post("/assess", 422, cells=[CELL] * 1001)["message"]
    assert "At most 1000" in api.upload("/assess/file", 422, file=long)["message"]
    assert "5 MB" in api.upload("/assess/file", 422, file=large)["message"]


def test_a_loaded_list_leads_to_its_results_the_register_and_evidence(api):
    loaded = api.upload("/cell-lists", 201, file=valka())
    path = f"/cell-lists/{loaded['id']}/results"
    first = api.items(path)[0]
    evidence = api.get(f"/evidence/{first['evidence_id']}")

    assert (loaded["size"], loaded["assessed"], loaded["is_finished"]) == (3, 3, True)
    assert api.download(loaded["file"]["url"]) == valka().read()
    assert api.get(f"/cell-lists/{loaded['id']}") == loaded
    assert [each["name"] for each in api.items("/cell-lists", q="alfa")] == ["valka.csv"]
    assert api.get(f"/cells/{first['registered_id']}")["result"] == first["result"]
    assert evidence["cell"].items() >= CELL.items()
    assert digest_of(evidence["sealed"]) == evidence["digest"]
    needy, others = (api.get(path, needs_request=each)["count"] for each in (True, False))
    assert needy == api.get("/cells", needs_request=True)["count"] == 3 - others > 0


def test_a_trial_leaves_the_register_as_it_is(api):
    api.upload("/cell-lists", 201, file=valka(), is_trial=True)

    assert api.items("/cells") == []


def test_the_register_is_filtered_and_paged_in_fixed_queries(api):
    api.upload("/cell-lists", 201, file=valka())

    def ids(**query):
        return [each["cell"]["cell_id"] for each in api.items("/cells", **query)]

    assert ids(q="PCI 56") == ["L001-1"]
    assert ids(operator="ALFA mobilais", limit=1, offset=1) == ["L001-2"]
    assert ids(country="EST") == ids(verdict="not_covered") == []
    assert len(ids()) == 3
    assert queries_of(ids) == queries_of(ids, limit=1)

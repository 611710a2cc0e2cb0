import csv
import json
import sqlite3
from contextlib import closing
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from coordination.formats.arrangement_file import write_arrangement
from coordination.formats.spreadsheets import write_cells
from coordination.management.commands import assess as command
from coordination.models.evidence import Evidence
from coordination.services import cores
from tests.arrangements import IN_GSM, template, template_path
from tests.cells import sample
from tests.evidence import hills
from tests.radio.support import VALKA
from tests.shared import EXAMPLES, SHARED

NETWORK = SHARED / "samples" / "network.clean.csv"


def assess(*arguments):
    output = StringIO()
    call_command("assess", *map(str, arguments), stdout=output, stderr=StringIO())
    return output.getvalue()


def test_before_setup_the_samples_get_their_verdicts_and_no_table_is_made(borderdesk):
    done = borderdesk.run("assess", EXAMPLES / "cells-lva.csv", "--format", "json")
    expected = csv.DictReader((EXAMPLES / "cells-lva.expected.csv").read_text().splitlines())
    assert [(row["cell_id"], row["verdict"]) for row in json.loads(done.stdout)] == [
        (row["cell_id"], row["verdict"]) for row in expected
    ]
    with closing(sqlite3.connect(borderdesk.data_dir / "borderdesk.sqlite3")) as database:
        assert database.execute("select name from sqlite_master").fetchall() == []


def test_the_table_gives_margin_worst_point_clause_and_reason(db):
    line = assess(EXAMPLES / "request.t12.txt").splitlines()[1]
    for part in ("coordinate", "-9.90", "77.91/68.01", "(border)", "§3.1", "exceeds the limit"):
        assert part in line


def test_the_offices_own_settings_apply_and_nothing_is_stored(office):
    def field():
        rows = csv.DictReader(StringIO(assess(EXAMPLES / "request.t12.txt", "--format", "csv")))
        return float(next(rows)["border_dbuv_m"])

    rural = field()
    office.receiver_environment = "urban"
    office.save()
    assert field() < rural
    assert not Evidence.objects.exists()


def test_a_cell_out_of_band_has_a_reason_and_no_figures(db, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(write_cells([sample(frequency_mhz=806)], "csv"))
    [row] = json.loads(assess(path, "--format", "json"))
    assert (row["verdict"], row["border_dbuv_m"]) == ("not_covered", None)
    assert "2110–2170 MHz" in row["reason"]


def test_bad_input_ends_in_a_message(db, tmp_path):
    (path := tmp_path / "list.csv").write_bytes(write_cells([sample(pci=504)], "csv"))
    with pytest.raises(CommandError, match=r"list\.csv, row 2, pci"):
        assess(path)
    with pytest.raises(CommandError, match="No such file"):
        assess(tmp_path / "absent.csv")
    with pytest.raises(CommandError, match=r"absent\.tif"):
        assess(EXAMPLES / "cells-lva.csv", "--terrain", tmp_path / "absent.tif")


def test_an_unclear_column_is_answered_on_the_command_line(db, tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes(write_cells([sample(erp_dbw=51)], "csv").replace(b"erp_dbw", b"ERP"))
    with pytest.raises(CommandError, match="does not give its unit"):
        assess(path)
    assert "71.32/68.01" in assess(path, "--column", "ERP=erp_dbm")


def test_a_file_of_terms_stands_alone_before_and_after_setup(borderdesk, office, tmp_path):
    cells = tmp_path / "cells.csv"
    cells.write_bytes(write_cells([sample(), sample(cell_id="G", **IN_GSM)], "csv"))
    arguments = cells, "--format", "json", "--arrangement", template_path("gsm")
    before, after = borderdesk.run("assess", *arguments).stdout, assess(*arguments)
    lte, gsm = json.loads(before)
    assert (before, lte["verdict"], lte["lines"]) == (after, "not_covered", [])
    assert [each["km"] for each in gsm["lines"]] == [0, 50]


def test_two_files_may_not_cover_one_cell(db, tmp_path):
    again = tmp_path / "again.toml"
    again.write_bytes(write_arrangement(template("fdd", key="again")))
    both = "--arrangement", template_path("fdd"), "--arrangement", again
    with pytest.raises(CommandError, match="both cover UMTS, LTE, NR"):
        assess(EXAMPLES / "request.t12.txt", *both)


@pytest.mark.skipif(not NETWORK.exists(), reason="../shared/samples/ is absent")
def test_the_templates_widened_to_its_bands_give_a_whole_network_its_verdicts(db, tmp_path):
    wide = tmp_path / "wide.toml"
    bands = {"transmit_band_mhz": [758, 2690], "receive_band_mhz": None}
    wide.write_bytes(write_arrangement(template("fdd", **bands)))
    files = wide, template_path("tdd"), template_path("gsm")
    *rows, _blank, tally, _method = assess(
        NETWORK, *(f"--arrangement={each}" for each in files)
    ).splitlines()[1:]
    verdicts = {each.split()[1] for each in tally.split(", ")}
    assert len(rows) == 3297
    assert verdicts == {"free", "preferential_only", "change_code", "coordinate"}


def test_a_list_shared_among_cores_comes_out_as_on_one(monkeypatch, capsys, tmp_path, office):
    monkeypatch.setattr(command, "_CELLS_AT_ONCE_WITH_TERRAIN", 6)
    arguments = EXAMPLES / "cells-lva.csv", "--format", "json", "--terrain", hills(tmp_path)
    results = []
    for count in (1, 2):
        monkeypatch.setattr(cores, "usable_cores", lambda count=count: count)
        results.append(assess(*arguments))
    assert results[0] == results[1]
    size = len(json.loads(results[0]))
    assert f"Assessing: {size} of {size}" in capsys.readouterr().err


def test_masks_and_implausible_heights_are_warned_of(tmp_path, capsys, office):
    hills(tmp_path, height_m=6000)
    hills(tmp_path, "hills_WBM.tif")
    (listing := tmp_path / "one.csv").write_bytes(write_cells([VALKA], "csv"))
    call_command("assess", listing, "--terrain", tmp_path)
    warnings = capsys.readouterr().err
    assert "left out (1): hills_WBM.tif" in warnings
    assert "hills.tif: The heights reach" in warnings

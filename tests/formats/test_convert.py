import pytest
from django.core.management import CommandError, call_command

from coordination.formats.cell_list import read_cells
from tests.formats.files import SAMPLE_CELLS
from tests.shared import EXAMPLES


def test_a_list_passes_through_every_format_unchanged_before_setup(db, tmp_path):
    source = EXAMPLES / "cells-lva.csv"
    for kind in ("t12", "xlsx", "csv"):
        call_command("convert", source, "--to", kind, "-o", tmp_path / kind)
        source = tmp_path / kind
    assert read_cells(source.read_bytes(), "csv").cells == SAMPLE_CELLS
    assert b"\r\nt_adm=LVA\r\n" in (tmp_path / "t12").read_bytes()


def test_an_unclear_column_stops_the_conversion_until_it_is_explained(tmp_path):
    source, result = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("cell_id,site,Power\nA,Valka,51\n")
    with pytest.raises(CommandError, match=r"in\.csv, Power: .*eirp_dbm"):
        call_command("convert", source, "--to", "csv", "-o", result)
    assert not result.exists()

    call_command("convert", source, "--to", "csv", "-o", result, "--column", "Power=erp_dbm")
    assert read_cells(result.read_bytes(), "out.csv").cells[0].erp_dbw == 21


def test_notices_for_two_countries_need_a_named_sender(db, tmp_path):
    source, result = tmp_path / "in.csv", tmp_path / "out.txt"
    source.write_text("cell_id,site,country\nA,Valka,LV\nB,Valga,EE\n")
    with pytest.raises(CommandError, match="--administration"):
        call_command("convert", source, "--to", "t12", "-o", result)
    call_command("convert", source, "--to", "t12", "-o", result, "--administration", "EE")
    assert read_cells(result.read_bytes(), "out.txt").administration == "EST"


def test_the_source_is_never_overwritten(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("cell_id,site,pci\nA,Valka,1\n")
    with pytest.raises(CommandError, match="another name"):
        call_command("convert", source, "--to", "csv", "-o", source)

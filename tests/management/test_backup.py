import json
import shutil
import stat
import zipfile

import pytest
from django.core.management import CommandError, call_command

from coordination.services.backups.archive import MANIFEST
from tests.shared import EXAMPLES


@pytest.fixture
def archive(original):
    return original.data_dir / "backup.zip"


def altered(archive, path, change):
    """A copy of the archive in which `change(name, content)` gives each member's content."""
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return path


def test_a_backup_is_for_its_owner_alone(archive):
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600


@pytest.mark.postgresql
def test_an_office_moves_to_postgresql_passes_verify_and_carries_on(
    original, archive, make_borderdesk, postgres_server
):
    moved = make_borderdesk(DATABASE_URL=postgres_server.new_database())
    moved.run("restore", archive)
    assert moved.requests() == original.requests()
    moved.open_request("2026-02-05", row=2)  # Would collide with a row if a sequence lagged.
    moved.run("verify")


def test_an_office_is_replaced_only_when_asked_and_is_backed_up_first(working_borderdesk, archive):
    office = working_borderdesk
    office.open_request("2026-02-05", row=2)
    refused = office.run("restore", archive, check=False)
    assert refused.returncode == 1
    assert "--overwrite" in refused.stderr

    office.run("restore", archive, "--overwrite")
    assert len(office.requests()) == 1
    (kept,) = office.data_dir.glob("backups/before-restore-*.zip")
    with zipfile.ZipFile(kept) as replaced:
        assert json.loads(replaced.read(MANIFEST))["rows"]["coordination_request"] == 2


def test_a_restore_that_fails_halfway_changes_nothing(working_borderdesk, archive, tmp_path):
    def lose_the_cases(name, content):
        return b"" if name == "tables/coordination_case.jsonl" else content

    broken = altered(archive, tmp_path / "broken.zip", lose_the_cases)
    refused = working_borderdesk.run("restore", broken, "--overwrite", check=False)
    assert "coordination_case has 0 rows of 1" in refused.stderr
    assert len(working_borderdesk.requests()) == 1


def test_an_upgrade_first_makes_a_backup_that_the_new_version_can_restore(
    original, make_borderdesk, working_borderdesk
):
    older = make_borderdesk()
    shutil.copytree(original.data_dir, older.data_dir)
    older.run("migrate", "django_q", "0017")
    older.run("migrate", "coordination", "0001")
    older.setup()
    (kept,) = older.data_dir.glob("backups/before-upgrade-*.zip")
    working_borderdesk.run("restore", kept, "--overwrite")
    working_borderdesk.run("migrate", "--check")
    working_borderdesk.run("verify")


@pytest.mark.parametrize(
    "spoil", [lambda data: b"", lambda data: data[:-100], lambda data: b"cell_id,site_name\n"]
)
def test_what_is_not_a_whole_backup_is_refused(archive, tmp_path, spoil):
    (tmp_path / "spoilt.zip").write_bytes(spoil(archive.read_bytes()))
    with pytest.raises(
        CommandError, match=r"spoilt\.zip is damaged, or is not a Borderdesk backup"
    ):
        call_command("restore", tmp_path / "spoilt.zip")


def test_a_backup_from_a_later_version_is_refused(tmp_path):
    manifest = {"version": "9.0", "made_at": "", "rows": {}, "files": []}
    with zipfile.ZipFile(tmp_path / "later.zip", "w") as later:
        later.writestr(MANIFEST, json.dumps(manifest | {"migrations": [["coordination", "9999"]]}))
    with pytest.raises(CommandError, match=r"later Borderdesk \(9.0\)"):
        call_command("restore", tmp_path / "later.zip")


def test_a_backup_replaces_nothing_but_a_backup(tmp_path):
    cell_list = shutil.copy(EXAMPLES / "cells-lva.csv", tmp_path)
    with pytest.raises(CommandError, match="left alone"):
        call_command("backup", "-o", cell_list)

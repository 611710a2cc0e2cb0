"""What each release stored still opens, whole: its data folder, and its backup on any database."""

import hashlib
import json
import zipfile

import pytest

from tests.servers.borderdesk import Borderdesk
from tests.shared import RELEASES, needs_releases

pytestmark = needs_releases

RECOMPUTE = """
from coordination.models.evidence import Evidence
from coordination.services.recomputing import recompute

done = [recompute(each) for each in Evidence.objects.all()]
print(len(done), sum(each.is_repeatable and each.is_intact for each in done))
"""


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


ON_POSTGRESQL = pytest.param("backup on PostgreSQL", marks=pytest.mark.postgresql)


@pytest.fixture(scope="module", params=["data folder", "backup on SQLite", ON_POSTGRESQL])
def reopened(request, release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    office = Borderdesk(folder)
    if request.param == "data folder":
        with zipfile.ZipFile(release / "data-folder.zip") as stored:
            stored.extractall(folder)
        office.setup()
    else:
        if request.param.endswith("PostgreSQL"):
            office.env["DATABASE_URL"] = request.getfixturevalue("postgres_server").new_database()
        office.run("restore", release / "backup.zip")
    return office


@pytest.fixture
def expected(release):
    return json.loads((release / "expected.json").read_text())


def released_part(now, then):
    """`now`, less the keys that were added since `then`."""
    if isinstance(then, dict):
        return {key: released_part(now[key], each) for key, each in then.items()}
    if isinstance(then, list):
        return [released_part(*pair) for pair in zip(now, then, strict=True)]
    return now


def test_its_record_verifies(reopened):
    assert "The record verifies" in reopened.run("verify").stdout


def test_its_requests_stand_as_they_did(reopened, expected):
    listed = {each["reference"]: each for each in reopened.requests()}

    assert listed.keys() == expected["requests"].keys()
    assert released_part(listed, expected["requests"]) == expected["requests"]


def test_its_decisions_keep_their_bytes(reopened, expected, tmp_path):
    digests = {}
    for reference in expected["decisions"]:
        reopened.run("decision", reference, "-o", tmp_path / "decision.pdf")
        digests[reference] = hashlib.sha256((tmp_path / "decision.pdf").read_bytes()).hexdigest()

    assert digests == expected["decisions"]


def test_its_evidence_recomputes(reopened):
    stored, repeated = reopened.run("shell", "--no-imports", "-c", RECOMPUTE).stdout.split()

    assert int(repeated) == int(stored) > 0

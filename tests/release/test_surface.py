"""Every route, command, flag, API key and Python name that a release offered is still there."""

import subprocess
import sys

import pytest

from tests.servers.borderdesk import Borderdesk
from tests.shared import PROJECT, RELEASES, needs_releases


@needs_releases
@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_nothing_released_is_gone(release, tmp_path):
    done = subprocess.run(
        [sys.executable, release.parent / "surface.py", release / "surface.json"],
        cwd=PROJECT,
        env=Borderdesk(tmp_path).env,
        capture_output=True,
        text=True,
    )

    assert done.returncode == 0, done.stdout + done.stderr

"""scripts/start on a machine that cannot make PDFs, with stand-ins for Python and apt-get."""

import os
import shutil
import subprocess

import pytest

from tests.shared import PROJECT

STAND_INS = {
    ".venv/bin/python": 'echo "python $*"; case "$*" in *weasyprint*) exit 1; esac',
    "bin/apt-get": "exit 100",
    "bin/sudo": "exit 1",
}


@pytest.fixture
def start(tmp_path):
    shutil.copytree(PROJECT / "scripts", tmp_path / "scripts")
    shutil.copy(PROJECT / "requirements.txt", tmp_path)
    for name, body in STAND_INS.items():
        program = tmp_path / name
        program.parent.mkdir(parents=True, exist_ok=True)
        program.write_text(f"#!/bin/sh\n{body}\n")
        program.chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path / 'bin'}:{os.defpath}"}
    return lambda *options: subprocess.run(
        [tmp_path / "scripts/start", *options], env=env, capture_output=True, text=True, check=True
    )


def test_without_the_pdf_libraries_it_prints_the_command_and_starts_anyway(start):
    done = start("--demo", "--port", "8100")
    assert "apt-get install -qq -y libpango-1.0-0" in done.stderr
    assert done.stdout == "python manage.py serve --demo --port 8100\n"


def test_it_installs_again_only_when_the_requirements_change(start, tmp_path):
    assert "pip install" in start().stderr
    assert "pip install" not in start().stderr
    (tmp_path / "requirements.txt").write_text("Django\n")
    assert "pip install" in start().stderr

import subprocess
import sys

import pytest

from benchmarks.installation import SET_UPS
from tests.shared import PROJECT


@pytest.mark.drill
@pytest.mark.parametrize("set_up", SET_UPS)
def test_nothing_is_lost_or_doubled_while_the_machinery_fails(set_up):
    command = [sys.executable, "-m", "benchmarks.fault_drill", "--short", "--set-up", set_up]
    done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

"""Assessing with terrain, by an earlier commit and by this tree, side by side on one core.

    python -m benchmarks.terrain_speed CELLS.csv TERRAIN [--against 8d17d5b] [--runs 3]

Takes the list's cells in the 2100 MHz band. Each figure is the least CPU time of the runs.
"Assessing" starts from a cold process that has read the list, and includes drawing the lines and
reading the heights. "The command" is all of `manage.py assess`.
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.assessment_speed import MANAGE, ONE_CORE, on_one_core

BAND_MHZ = (2110, 2170)
# Runs in either tree, so it uses only what the first release offered.
TIMED_COMMAND = """
import runpy, sys, time
from coordination.radio.assessor import Assessor

def timed(*args, assess=Assessor.assess, **options):
    started = time.process_time()
    found = assess(*args, **options)
    spent.append(time.process_time() - started)
    return found

spent, Assessor.assess, sys.argv = [], timed, ["manage.py", *sys.argv[1:]]
try:
    runpy.run_path("manage.py", run_name="__main__")
finally:
    print(sum(spent), file=sys.stderr)
"""


def main() -> None:
    options = _options()
    on_one_core()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        trees = {options.against: _checked_out(options.against, folder), "now": MANAGE.parent}
        listing = _in_band(options.cells, folder)
        times: dict[str, list[tuple[float, float]]] = {name: [] for name in trees}
        fields = {}
        for _ in range(options.runs):
            for name, tree in trees.items():
                assessing_s, command_s, fields[name] = _run(tree, listing, options.terrain, folder)
                times[name].append((assessing_s, command_s))
    count = len(fields["now"]) // 2
    for column, title in enumerate(("Assessing", "The command")):
        then, now = (min(run[column] for run in times[name]) for name in trees)
        print(
            f"{title}: {count} cells in {then:.2f} s by {options.against}, now {now:.2f} s:",
            end=" ",
        )
        print(f"{count / now:.0f} a second, {then / now:.1f} times as fast")
    moved = [abs(now - then) for then, now in zip(*fields.values(), strict=True)]
    changed = sum(db > 1e-6 for db in moved)
    print(f"{changed} of {len(moved)} fields differ, by at most {max(moved):.3f} dB")


def _checked_out(commit: str, folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", commit], cwd=MANAGE.parent)
    (tree := folder / "tree").mkdir()
    subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
    return tree


def _in_band(cells: Path, folder: Path) -> Path:
    with cells.open(newline="") as whole, (folder / "cells.csv").open("w", newline="") as part:
        rows = csv.DictReader(whole)
        writer = csv.DictWriter(part, rows.fieldnames or ())
        writer.writeheader()
        low, high = BAND_MHZ
        writer.writerows(row for row in rows if low < float(row["frequency_mhz"]) < high)
    return folder / "cells.csv"


def _run(
    tree: Path, listing: Path, terrain: Path, folder: Path
) -> tuple[float, float, list[float]]:
    arguments = ["assess", str(listing), "--format", "json", "--terrain", str(terrain.resolve())]
    office = {"BORDERDESK_DATA_DIR": str(folder / "data"), "BORDERDESK_ENV_FILE": os.devnull}
    before = _cpu_s()
    done = subprocess.run(
        [sys.executable, "-c", TIMED_COMMAND, *arguments],
        cwd=tree,
        env=os.environ | ONE_CORE | office,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stderr)
    fields = [
        row[f"{line}_dbuv_m"] for row in json.loads(done.stdout) for line in ("border", "inner")
    ]
    return float(done.stderr.split()[-1]), _cpu_s() - before, fields


def _cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cells", type=Path, help="in Borderdesk's own columns")
    parser.add_argument("terrain", type=Path)
    parser.add_argument("--against", default="8d17d5b", metavar="COMMIT")
    parser.add_argument("--runs", type=int, default=3)
    return parser.parse_args()


if __name__ == "__main__":
    main()

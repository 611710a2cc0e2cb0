"""`manage.py assess` on a network of 3,000 cells and one of 30,000, start-up included.

python -m benchmarks.assessment_speed [--sites 1000 10000] [--terrain PATH]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.networks import network
from coordination.formats.spreadsheets import write_cells
from coordination.radio.geography import bundled_geography

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, nargs="+", default=[1000, 10_000])
    parser.add_argument("--terrain", type=Path)
    options = parser.parse_args()
    extra = ["--terrain", str(options.terrain)] if options.terrain else []
    print(f"{'cells':>7} {'wall s':>7} {'CPU s':>7} {'cells/CPU s':>12} {'peak MB':>8}")
    for sites in options.sites:
        with tempfile.TemporaryDirectory() as folder:
            _measure(sites, Path(folder), extra)


def on_one_core() -> None:
    """Holds this process, and those that it starts, to one core."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def _measure(sites: int, folder: Path, extra: list[str]) -> None:
    cells = network(bundled_geography(), sites)
    listing, results = folder / "cells.csv", folder / "results.json"
    listing.write_bytes(write_cells(cells, "csv"))
    command = [sys.executable, str(MANAGE), "assess", str(listing), "--format", "json", *extra]
    environment = os.environ | ONE_CORE | {"BORDERDESK_DATA_DIR": str(folder / "data")}
    started = time.perf_counter()
    with results.open("wb") as output:
        process = subprocess.Popen(command, stdout=output, env=environment, preexec_fn=on_one_core)
        _pid, status, usage = os.wait4(process.pid, 0)
    wall_s, cpu_s = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    if status or len(json.loads(results.read_bytes())) != len(cells):
        sys.exit("The command did not assess every cell.")
    rate, peak_mb = len(cells) / cpu_s, usage.ru_maxrss / 1024
    print(f"{len(cells):7} {wall_s:7.1f} {cpu_s:7.1f} {rate:12.0f} {peak_mb:8.0f}")


if __name__ == "__main__":
    main()

"""`manage.py assess` on a whole network, in every band, with 30 m terrain, on all cores.

    python -m benchmarks.whole_export CELLS TERRAIN [--tiles FOLDER] [--trees]

TERRAIN is resampled to tiles shaped and packed like Copernicus GLO-30's; `--tiles` keeps them for
the next run. Resampled ground is smoother than real ground, so `--trees` adds invented woods.
The invented example arrangements are widened to what the real one leaves out.
Memory is the peak of all the processes together, with shared pages counted once. Linux only.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
import tomli_w
from rasterio.transform import Affine
from rasterio.warp import Resampling, reproject

from benchmarks.assessment_speed import MANAGE, ONE_CORE
from coordination.radio.tiles import read_tile
from coordination.services.cores import usable_cores

ROWS, COLUMNS = 3600, 2400
TREES_M = 18
# A template, and the transmit band in MHz to which it is moved.
BANDS = (
    ("fdd", (758, 821)),
    ("fdd", (940, 960)),
    ("fdd", (1805, 1880)),
    ("fdd", (2110, 2170)),
    ("fdd", (2620, 2690)),
    ("gsm", (925, 940)),
    ("tdd", (3400, 3800)),
)


def main() -> None:
    options = _options()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tiles = options.tiles or folder / "tiles"
        if not tiles.exists():
            _resample(options.terrain, tiles, options.trees)
        command = [sys.executable, str(MANAGE), "assess", str(options.cells), "--format", "json"]
        command += ["--terrain", str(tiles), *(f"--arrangement={each}" for each in _terms(folder))]
        _measure(command, folder)


def _terms(folder: Path) -> Iterator[Path]:
    yield MANAGE.parent / "coordination" / "data" / "est-lva-2100.toml"
    for kind, band in BANDS:
        template = MANAGE.parent / "examples" / f"arrangement-{kind}-invented.toml"
        terms = tomllib.loads(template.read_text("utf-8"))
        terms |= {"key": f"invented-{band[0]}", "transmit_band_mhz": list(band)}
        terms.pop("receive_band_mhz", None)
        if band == (2110, 2170):
            terms["technologies"] = ["NR"]
            terms["code_sets"] = [x for x in terms["code_sets"] if x["technology"] == "NR"]
        if kind == "gsm":
            terms["preferential_blocks"] = terms["preferential_blocks"][:1]
        path = folder / f"{band[0]}.toml"
        path.write_text(tomli_w.dumps(terms), "utf-8")
        yield path


def _resample(source: Path, folder: Path, with_trees: bool) -> None:
    folder.mkdir(parents=True)
    whole, chance = read_tile(source), np.random.default_rng(1)
    wests = range(math.floor(whole.west), math.ceil(whole.east))
    souths = range(math.floor(whole.south), math.ceil(whole.north))
    with rasterio.open(source) as coarse:
        for west, south in product(wests, souths):
            grid = Affine(1 / COLUMNS, 0, west, 0, -1 / ROWS, south + 1)
            heights = np.full((ROWS, COLUMNS), np.nan, dtype="float32")
            place = {"dst_transform": grid, "dst_crs": "EPSG:4326", "dst_nodata": np.nan}
            reproject(rasterio.band(coarse, 1), heights, resampling=Resampling.bilinear, **place)
            if with_trees:
                woods = chance.random((ROWS // 15, COLUMNS // 12)) < 0.5
                heights += TREES_M * (heights > 1) * woods.repeat(15, axis=0).repeat(12, axis=1)
            with rasterio.open(
                folder / f"N{south}E{west:03}.tif",
                "w",
                "GTiff",
                **{"width": COLUMNS, "height": ROWS, "count": 1, "dtype": "float32"},
                **{"crs": "EPSG:4326", "transform": grid, "nodata": np.nan},
                **{"tiled": True, "blockxsize": 1024, "blockysize": 1024},
                **{"compress": "deflate", "predictor": 3, "zlevel": 1},
            ) as tile:
                tile.write(heights, 1)


def _measure(command: list[str], folder: Path) -> None:
    office = {"BORDERDESK_DATA_DIR": str(folder / "data"), "BORDERDESK_ENV_FILE": os.devnull}
    started, peak_mb = time.perf_counter(), 0.0
    with (folder / "results.json").open("wb") as output:
        process = subprocess.Popen(command, stdout=output, env=os.environ | ONE_CORE | office)
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            peak_mb = max(peak_mb, _memory_mb(process.pid))
            time.sleep(0.1)
    wall_s, (_pid, status, usage) = time.perf_counter() - started, ended
    if status:
        sys.exit("The command failed.")
    rows = json.loads((folder / "results.json").read_bytes())
    verdicts = Counter(row["verdict"] for row in rows).most_common()
    print(f"{len(rows)} cells: " + ", ".join(f"{count} {name}" for name, count in verdicts))
    cpu_s = usage.ru_utime + usage.ru_stime
    print(f"{wall_s:.1f} s on {usable_cores()} cores, {cpu_s:.1f} s of CPU, peak {peak_mb:.0f} MB")


def _memory_mb(pid: int) -> float:
    with suppress(OSError, IndexError):  # It has just ended.
        own_kb = Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return int(own_kb) / 1024 + sum(_memory_mb(int(child)) for child in children)
    return 0


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cells", type=Path)
    parser.add_argument("terrain", type=Path)
    parser.add_argument("--tiles", type=Path, help="made if it does not exist")
    parser.add_argument("--trees", action="store_true")
    return parser.parse_args()


if __name__ == "__main__":
    main()

"""One cell assessed and advised on, as the what-if form does, in a process that is already warm.

python -m benchmarks.advice_speed [--terrain PATH]
"""

import argparse
import statistics
import time
from pathlib import Path

from benchmarks.networks import network
from coordination.data import bundled_arrangement
from coordination.radio.advice import advise
from coordination.radio.assessor import Assessor
from coordination.radio.geography import bundled_geography
from coordination.radio.terrain import Terrain


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terrain", type=Path)
    path = parser.parse_args().terrain
    terrain = Terrain([path]) if path else None
    assessor = Assessor([bundled_arrangement()], bundled_geography(), terrain=terrain)
    cells = network(bundled_geography(), sites=100)
    assessor.assess(cells)
    times_ms = []
    for cell in cells:
        started = time.process_time()
        [[assessment]] = assessor.assess([cell])
        if advise(assessor, assessment):
            times_ms.append(1000 * (time.process_time() - started))
    median, slowest = statistics.median(times_ms), max(times_ms)
    print(
        f"{len(times_ms)} cells advised on: median {median:.0f} ms, slowest {slowest:.0f} ms of CPU"
    )


if __name__ == "__main__":
    main()

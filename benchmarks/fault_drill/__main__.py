"""The fault drill. Exits non-zero if anything was lost, doubled or early."""

import argparse
import os
import sys
import time
from dataclasses import replace

from benchmarks.fault_drill.checker import violations
from benchmarks.fault_drill.mail_server import WatchedSmtp
from benchmarks.fault_drill.plan import make_plan
from benchmarks.fault_drill.summary import figures
from benchmarks.installation import SET_UPS, installed, on_each_set_up


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.fault_drill", description=__doc__)
    parser.add_argument("--set-up", choices=SET_UPS, help="default: each in turn")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--short", action="store_true", help="7 requests, on every fifth day")
    parser.add_argument("--requests", type=int, default=200)
    parser.add_argument("--every", type=int, default=1, choices=range(1, 6), help="-th day")
    parser.add_argument("--plain-pdfs", action="store_true", help="workers lay out no PDF")
    options = parser.parse_args()
    if not options.set_up:
        return on_each_set_up(__package__)

    began = time.monotonic()
    with installed(options.set_up, WatchedSmtp()) as installation:
        from benchmarks.fault_drill.director import run

        plan = make_plan(
            options.seed, short=options.short, requests=options.requests, every=options.every
        )
        facts = run(replace(plan, has_plain_pdfs=options.plain_pdfs), installation)
    found = violations(facts)
    print(f"{SET_UPS[options.set_up]}, seed {options.seed}")
    for name, figure in figures(facts).items():
        print(f"{figure:7}  {name}")
    print(
        f"{time.monotonic() - began:7.0f}  seconds, at a load average of {os.getloadavg()[1]:.1f}"
    )
    print(f"{len(found):7}  violations", *found, sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())

"""Times a large office's pages and its sweep. Exits non-zero if any page fails."""

import argparse
import sys

from benchmarks.installation import SET_UPS, installed, on_each_set_up
from tests.servers.smtp import SmtpServer


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--set-up", choices=SET_UPS, help="default: each in turn")
    parser.add_argument("--requests", type=int, nargs="+", default=[2_000, 20_000])
    parser.add_argument("--crowd-seconds", type=int, default=60)
    options = parser.parse_args()
    if not options.set_up:
        return on_each_set_up(__package__)

    with installed(options.set_up, SmtpServer()) as installation:
        from benchmarks.scale.measuring import measure
        from benchmarks.scale.office import GrowingOffice

        office, errors = GrowingOffice(), 0
        server = installation.borderdesk.serve("--web-only")
        for size in sorted(options.requests):
            office.grow_to(size)
            print(f"\n{SET_UPS[options.set_up]}")
            errors += measure(server.url, options.crowd_seconds)
    return int(bool(errors))


if __name__ == "__main__":
    sys.exit(main())

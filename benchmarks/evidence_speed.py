"""A decision PDF, the evidence page and a what-if answer, in a running office.

python -m benchmarks.evidence_speed [--cells 3 300] [--own-masts] [--terrain PATH]
"""

import argparse
import io
import os
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from datetime import timedelta
from itertools import count
from pathlib import Path
from typing import Any

import django

from benchmarks.networks import network
from coordination.radio.geography import bundled_geography
from coordination.rules.cells import CellData


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, nargs="+", default=[3, 300])
    parser.add_argument("--own-masts", action="store_true", help="one cell a mast, not three")
    parser.add_argument("--terrain", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        _set_up_office(folder, options.terrain)
        cells = _home_cells(sum(options.cells), own_masts=options.own_masts)
        print(f"{'median of':<32} {'runs':>4} {'wall s':>7} {'CPU s':>7} {'peak MB':>8}")
        _measure_pages(cells[:30])
        for size in options.cells:
            _measure_decision([cells.pop() for _ in range(size)])


def _set_up_office(folder: str, terrain: Path | None) -> None:
    """In a folder of its own, so that no real office is touched."""
    for name in list(os.environ):
        if name.startswith("BORDERDESK_") or name.endswith("_URL"):
            del os.environ[name]
    os.environ["BORDERDESK_DATA_DIR"] = folder
    os.environ["BORDERDESK_ENV_FILE"] = os.devnull
    os.environ["DJANGO_SETTINGS_MODULE"] = "coordination.site.settings"
    django.setup()
    from django.core.management import call_command

    addresses = ["--email", "office@lv.example", "--partner-email", "office@ee.example"]
    call_command("setup", "--home", "LVA", *addresses, stdout=io.StringIO())
    if terrain:
        call_command("load_terrain", terrain, stdout=io.StringIO())


def _home_cells(least: int, *, own_masts: bool) -> list[CellData]:
    cells = [each for each in network(bundled_geography(), 3 * least + 40) if each.country == "LVA"]
    cells.sort(key=lambda cell: cell.cell_id)
    return cells[::3] if own_masts else cells


def _measure_pages(cells: list[CellData]) -> None:
    from django.test import Client
    from django.urls import reverse

    from coordination.models.accounts import User
    from coordination.services.assessments import assess, keep

    evidence = [each for [each] in assess(cells)]
    keep(evidence)
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_user("viewer", "viewer@lv.example"))
    turns = count()

    def fetch(route: str, **query: Any) -> None:
        each = evidence[next(turns) % len(evidence)]
        response = client.get(reverse(route, args=[each.pk]), query, headers={"HX-Request": "true"})
        if response.status_code != 200:
            raise SystemExit(f"{route} answered {response.status_code}")

    _report("what-if answer", lambda: fetch("evidence-what-if", azimuth_deg=10), len(evidence))
    _report("evidence page", lambda: fetch("evidence-detail"), len(evidence))
    _report("its map", lambda: fetch("evidence-map"), len(evidence))


def _measure_decision(cells: list[CellData]) -> None:
    from coordination.documents.decision import decision_pdf
    from coordination.models.decisions import Decision
    from coordination.models.office import Office
    from coordination.services.requests.opening import open_under_way

    today = Office.current().today()
    request = open_under_way(cells, today - timedelta(days=80), by=None)
    decision = Decision(request=request, number=1, issued_on=today, cause=request.events.last())
    _report(
        f"decision PDF, {len(cells)} cells",
        lambda: decision_pdf(decision, request.cells_with_evidence(), None),
        runs=5 if len(cells) < 10 else 1,
    )


def _report(name: str, work: Callable[[], object], runs: int) -> None:
    times = []
    for _run in range(runs):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    wall_s, cpu_s = map(statistics.median, zip(*times, strict=True))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:<32} {runs:>4} {wall_s:>7.2f} {cpu_s:>7.2f} {peak_mb:>8.0f}", flush=True)


if __name__ == "__main__":
    main()

"""Loads a network as the workers do, swells the register, and times its pages.

python -m benchmarks.register_speed [--sites 1000] [--register 100000]
"""

import argparse
import os
import statistics
import tempfile
import time
from typing import Any

import django

from benchmarks.networks import network
from coordination.formats.spreadsheets import write_cells
from coordination.radio.geography import bundled_geography

REGISTER_QUERIES = (
    *("", "q=S00512", "q=pci+56", "q=no+such+site", "standing=not_requested&country=LVA"),
    *("sort=margin_db", "sort=standing", "flagged=on", "page=1000"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=1000)
    parser.add_argument("--register", type=int, default=100_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {
            "DJANGO_SETTINGS_MODULE": "coordination.site.settings",
            "BORDERDESK_DATA_DIR": folder,
            "BORDERDESK_ENV_FILE": os.devnull,
            "DATABASE_URL": f"sqlite:///{folder}/benchmark.sqlite3",
        }
        django.setup()
        client = signed_in()
        results = _load(options.sites)
        for url in (results, f"{results}?sort=-border", "/register/map/cells.geojson"):
            time_page(client, url)
        _swell(options.register)
        for query in REGISTER_QUERIES:
            time_page(client, f"/register/?{query}")


def signed_in() -> Any:
    from django.core.management import call_command
    from django.test import Client

    from coordination.models.accounts import Role, User
    from coordination.services.office import set_up

    call_command("migrate", verbosity=0)
    set_up("LVA", "office@lv.example", "office@ee.example")
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_user("officer", "o@lv.example", role=Role.OFFICER))
    return client


def _load(sites: int) -> str:
    from coordination.services.cell_lists import chunks, loading

    content = write_cells(network(bundled_geography(), sites), "csv")
    started = time.process_time()
    cell_list = loading.load(loading.Upload(name="network.csv", content=content), by=None)
    for chunk in cell_list.owed_chunks.all():
        chunks.assess_chunk(chunk)
    print(f"{cell_list.size} cells read, assessed and registered:", end=" ")
    print(f"{time.process_time() - started:.1f} s of CPU")
    return cell_list.get_absolute_url()


def _swell(size: int) -> None:
    """Copies of the assessed rows under new IDs. The list reads no evidence, so they share it."""
    from coordination.models.register import RegisteredCell

    cells = list(RegisteredCell.objects.all())
    while (lacking := size - RegisteredCell.objects.count()) > 0:
        for cell in cells:
            cell.pk, cell.cell_id = None, f"{cell.cell_id.partition('/')[0]}/{lacking}"
        RegisteredCell.objects.bulk_create(cells[:lacking], 500)
    print(f"With {size} cells in the register:")


def time_page(client: Any, url: str) -> None:
    def once() -> float:
        started = time.process_time()
        if (status := client.get(url).status_code) != 200:
            raise SystemExit(f"{url} answered {status}.")
        return time.process_time() - started

    print(f"{1000 * statistics.median(once() for _ in range(5)):6.0f} ms of CPU  {url}")


if __name__ == "__main__":
    main()

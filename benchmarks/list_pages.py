"""Loads an operator's whole network as one list, and times what an engineer does with it.

python -m benchmarks.list_pages [--cells 30000]
"""

import argparse
import os
import tempfile
import time
from dataclasses import replace
from typing import Any

import django

from benchmarks.networks import network
from benchmarks.register_speed import signed_in, time_page
from coordination.formats.spreadsheets import write_cells
from coordination.radio.geography import bundled_geography
from coordination.rules.cells import CellData

# Each sector of a site has them all.
CARRIERS = (
    *(("LTE", 2117.5, 15), ("NR", 2117.5, 15)),
    *(("LTE", 806, 10), ("LTE", 1815, 20), ("NR", 3550, 100)),
)
PAGES = (
    *("", "?page=300", "?sort=-border", "?q=S00512", "?finding=over_levels"),
    *("?band=2100&technology=LTE&on_air_from=2027-01-01", "?neighbour=near-RUS"),
    *("sites/", "sites/?page=20", "sites.geojson", "fill/"),
)


def whole_network(count: int) -> list[CellData]:
    sectors = network(bundled_geography(), -(-count // (3 * len(CARRIERS))))
    return [
        replace(
            sector,
            cell_id=f"{sector.cell_id}-{technology}{mhz:.0f}",
            technology=technology,
            frequency_mhz=mhz,
            bandwidth_mhz=width,
            polarisation="",
        )
        for sector in sectors
        for technology, mhz, width in CARRIERS
    ][:count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=30_000)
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
        url = _load(options.cells)
        for page in PAGES:
            time_page(client, url + page)
        _once("the xlsx download", client.get, f"{url}?export=xlsx")
        _once("filling in", client.post, f"{url}fill/", {"cells": "over", "polarisation": "D"})


def _load(count: int) -> str:
    from coordination.services.cell_lists import chunks, loading

    content = write_cells(whole_network(count), "csv")
    started = time.process_time()
    cell_list = loading.load(loading.Upload(name="network.csv", content=content), by=None)
    for chunk in cell_list.owed_chunks.all():
        chunks.assess_chunk(chunk)
    print(f"{time.process_time() - started:6.1f} s of CPU   loading {cell_list.size} cells")
    return cell_list.get_absolute_url()


def _once(what: str, call: Any, *arguments: Any) -> None:
    started = time.process_time()
    if (status := call(*arguments).status_code) not in (200, 302):
        raise SystemExit(f"{what} answered {status}.")
    print(f"{time.process_time() - started:6.1f} s of CPU   {what}")


if __name__ == "__main__":
    main()

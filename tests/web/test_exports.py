"""Every list's downloads, with the demo office's data in them. A new list is walked unasked."""

import re

from django.urls import reverse

from coordination.formats.cell_list import read_cells
from coordination.formats.sheets.tables import read_tables
from coordination.models.accounts import Role, User
from coordination.models.amendments import VerdictChange
from coordination.models.cell_lists import CellList
from coordination.services import demo
from coordination.services.amendments.forecast import start_trial
from coordination.web.lists import ListPage
from tests.arrangements import template
from tests.web.routes import all_routes


def lists():
    views = ((route, route.view_class) for route in all_routes() if route.view_class)
    return [(route, view) for route, view in views if issubclass(view, ListPage)]


def address_of(route):
    if route.name.startswith("cell-list") and "999999" in route.address:
        return reverse(route.name, args=[CellList.objects.order_by("-size")[0].pk])
    if route.name.startswith("amendment") and "999999" in route.address:
        return reverse(route.name, args=[VerdictChange.objects.first().forecast.amendment_id])
    if route.name.startswith("arrangement-trial"):
        band = {"transmit_band_mhz": (1805, 1880), "receive_band_mhz": (1710, 1785)}
        return reverse(route.name, args=[start_trial(template("fdd", key="tried", **band)).pk])
    return route.address


def rows_in(content, kind):
    if kind == "t12":
        return [[row.cell.cell_id] for row in read_cells(content, "list.txt").rows]
    return [row.values for row in read_tables(content, f"list.{kind}")[0].rows[1:]]


def test_every_list_downloads_its_rows_in_every_format(db, settings, client_of, run_jobs):
    settings.DEMO = True
    demo.stage_everything("an invented password")
    run_jobs()
    client = client_of(User.objects.get(role=Role.ADMINISTRATOR))
    client.raise_request_exception = False

    faults, walked = [], set()
    for route, view in lists():
        for kind in view.export_formats:
            response = client.get(address_of(route), {"export": kind})
            walked.add(route.name)
            if response.status_code != 200:
                faults.append((route.name, kind, response.status_code))
            elif not (rows := rows_in(response.getvalue(), kind)):
                faults.append((route.name, kind, "no rows"))
            elif markup := re.search(r"<(a|span|div|input)\b|object at 0x", str(rows)):
                faults.append((route.name, kind, markup[0]))

    assert faults == []
    assert {"operator-list", "register-list", "request-list"} <= walked

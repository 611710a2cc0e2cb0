"""Gives the rows of stored lists what their filters, sites and order now need."""

from functools import cache
from itertools import islice

from django.db import migrations

from coordination.radio.geography import bundled_geography
from coordination.radio.unassessed import nearby_borders
from coordination.rules.cells import CellData
from coordination.rules.findings import finding_of
from coordination.rules.masts import Masts, band_name
from coordination.rules.supplements import lacking

FILLED = (
    *("neighbour", "finding", "rank", "site_name", "mast", "technology", "band"),
    *("in_service", "unassessed", "lacks", "code_allowed"),
)


@cache
def borders_near(country, latitude, longitude):
    place = CellData(country=country, latitude=latitude, longitude=longitude)
    return nearby_borders(place, (), bundled_geography())


def describe(row, masts, judged_toward):
    stored = row.evidence.result["cell"]
    cell = CellData.from_json({item: v for item, v in stored.items() if v is not None})
    finding = finding_of(row.verdict, row.margin_db, row.evidence.neighbour)
    row.neighbour, row.finding, row.rank = row.evidence.neighbour, finding.value, finding.rank
    row.site_name, row.mast = row.evidence.site_name, masts.key_of(cell)
    row.technology, row.band = cell.technology, band_name(cell.frequency_mhz)
    row.in_service, row.lacks = cell.in_service, " ".join(lacking(cell))
    row.unassessed = {
        border.country: [border.distance_km, None]
        for border in borders_near(cell.country, cell.latitude, cell.longitude)
        if (row.position, border.country) not in judged_toward
    }
    if row.verdict == "not_covered":
        row.code_allowed = None


def describe_all(apps, editor):
    listed = apps.get_model("coordination", "ListedCell").objects
    for cell_list in apps.get_model("coordination", "CellList").objects.values_list("pk"):
        rows, masts = listed.filter(cell_list=cell_list[0]).order_by("pk"), Masts()
        judged_toward = set(rows.values_list("position", "evidence__neighbour"))
        keys = iter(list(rows.values_list("pk", flat=True)))
        while some := list(islice(keys, 500)):
            batch = list(rows.filter(pk__in=some).select_related("evidence"))
            for row in batch:
                describe(row, masts, judged_toward)
            listed.bulk_create(
                batch, update_conflicts=True, update_fields=FILLED, unique_fields=["id"]
            )


def unflag_codes_that_are_not_shared_out(apps, editor):
    cells = apps.get_model("coordination", "RegisteredCell").objects
    for cell in list(cells.filter(verdict="not_covered", flag_codes__contains="code_not_allowed")):
        cell.flag_codes = cell.flag_codes.replace("code_not_allowed", "").strip()
        cell.save(update_fields=["flag_codes"])


class Migration(migrations.Migration):
    dependencies = [("coordination", "0006_lists_by_site_and_finding")]
    operations = [
        migrations.RunPython(describe_all, migrations.RunPython.noop),
        migrations.RunPython(unflag_codes_that_are_not_shared_out, migrations.RunPython.noop),
    ]

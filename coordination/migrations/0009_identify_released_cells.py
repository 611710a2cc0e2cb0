"""Gives each cell its operator, its declared data and its pending version, and finds doubles.

Only the register's own columns change. Evidence and events stay as they were sealed.
"""

from collections import defaultdict
from itertools import groupby, pairwise
from operator import attrgetter

from django.db import migrations
from django.db.models import Exists, F, OuterRef, Subquery

AGREED = {"agreed", "agreed_with_conditions", "tacit"}
FAILED = {"refused", "withdrawn"}
AT_ONCE = 500


def give_holders(apps, editor):
    cells = apps.get_model("coordination", "RegisteredCell").objects
    operators = apps.get_model("coordination", "Operator").objects
    named = cells.exclude(operator_key="").exclude(country="").order_by()
    for country, key, name in named.values_list("country", "operator_key", "operator").distinct():
        holder, _ = operators.get_or_create({"name": name}, country=country, folded_name=key)
        cells.filter(country=country, operator_key=key).update(holder=holder, operator=holder.name)


def tell_declared_from_requested(apps, editor):
    cells = apps.get_model("coordination", "RegisteredCell").objects
    versions = apps.get_model("coordination", "Coordination").objects
    listed = apps.get_model("coordination", "ListedCell").objects.filter(
        registered=OuterRef("registered"),
        data_digest=OuterRef("registered__data_digest"),
        cell_list__is_trial=False,
    )
    pending = versions.filter(registered=OuterRef("pk"), outcome="pending").order_by("-requested")
    cells.update(declared=F("evidence"), pending=Subquery(pending.values("pk")[:1]))

    rows = versions.order_by("registered", "requested").annotate(
        data=F("evidence__result__cell"),
        shown=F("registered__evidence__result__cell"),
        shown_pk=F("registered__evidence"),
        received_on=F("requested__request__received_on"),
        is_listed=Exists(listed),
    )
    undeclared, overtaken, unsettled = [], [], []
    for pk, group in groupby(rows.iterator(AT_ONCE), attrgetter("registered_id")):
        own = list(group)
        same = [each for each in own if each.data == each.shown]
        failed = same and all(each.outcome in FAILED and each.received_on for each in same)
        if (same and not own[0].is_listed) or (failed and any(v.outcome in AGREED for v in own)):
            undeclared.append(pk)
        overtaken += [
            each.pk
            for each in own
            if each.outcome == "pending" and each not in same and each.shown_pk > each.evidence_id
        ]
        if len(own) > 1 or own[0].outcome == "withdrawn":
            unsettled.append(own[0].pk)
    update(cells, undeclared, declared=None)
    update(versions, overtaken, is_overtaken=True)
    # Whoever makes the comparison also settles which version stands.
    update(versions, unsettled, comparison_owed=True)


def find_doubles(apps, editor):
    """One antenna under two names, or one ID with and without an operator."""
    cells = apps.get_model("coordination", "RegisteredCell").objects.filter(suppressed_on=None)
    listed = apps.get_model("coordination", "ListedCell").objects
    doubt = apps.get_model("coordination", "PossibleDouble")
    antennas, namesakes = defaultdict(list), defaultdict(list)
    for cell in cells.order_by("pk").iterator(AT_ONCE):
        namesakes[cell.country, cell.neighbour, cell.cell_id].append((cell.pk, cell.operator_key))
        if None not in (cell.latitude, cell.longitude, cell.frequency_mhz):
            mast = cell.country, cell.neighbour, round(cell.latitude, 3), round(cell.longitude, 3)
            antennas[*mast, cell.frequency_mhz, cell.azimuth_deg, cell.technology].append(cell.pk)
    pairs = {
        (one, other)
        for alike in antennas.values()
        for one, other in pairwise(alike)
        # A list that holds both says that they are two.
        if not listed.filter(registered=one, cell_list__cells__registered=other).exists()
    }
    for alike in namesakes.values():
        for unnamed in (pk for pk, key in alike if not key):
            pairs |= {(min(pk, unnamed), max(pk, unnamed)) for pk, key in alike if key}
    doubts = [doubt(earlier_id=one, later_id=other) for one, other in sorted(pairs)]
    doubt.objects.bulk_create(doubts, AT_ONCE)


def update(rows, pks, **changes):
    for start in range(0, len(pks), AT_ONCE):
        rows.filter(pk__in=pks[start : start + AT_ONCE]).update(**changes)


class Migration(migrations.Migration):
    dependencies = [("coordination", "0008_cell_identity")]
    operations = [
        migrations.RunPython(step, migrations.RunPython.noop)
        for step in (give_holders, tell_declared_from_requested, find_doubles)
    ]

import io
import threading
import uuid
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.contrib.auth.models import Group
from django.db import connection, connections, models
from django.test.utils import isolate_apps

from coordination.services.backups import tables


@pytest.fixture
def table(transactional_db):
    """One column of each kind, so that no future model can hold what a backup would bend."""
    with isolate_apps("coordination"):

        class Sample(models.Model):  # noqa: DJ008
            stamped_at = models.DateTimeField(auto_now=True)
            day = models.DateField(null=True)
            hour = models.TimeField(null=True)
            span = models.DurationField(null=True)
            level = models.FloatField(null=True)
            amount = models.DecimalField(max_digits=9, decimal_places=4, null=True)
            flag = models.BooleanField(null=True)
            key = models.UUIDField(null=True)
            raw = models.BinaryField(null=True)
            text = models.TextField()
            data = models.JSONField(null=True)

            class Meta:
                app_label = "coordination"

    with connection.schema_editor() as editor:
        editor.create_model(Sample)
    yield Sample
    with connection.schema_editor() as editor:
        editor.delete_model(Sample)


def test_every_kind_of_value_comes_back_exactly(table):
    table.objects.create(
        day=date(2027, 4, 26),
        hour=time(23, 59, 59, 999_999),
        span=timedelta(days=-45, microseconds=1),
        level=0.1 + 0.2,
        amount=Decimal("2110.0500"),
        flag=False,
        key=uuid.UUID(int=7),
        raw=bytes(range(256)),
        text="Ķekava\r\nVõru\u2028100%s",
        data={"whole": 65, "float": 65.0, "tiny": 1e-7, "list": [None, True, "Ķ"]},
    )
    table.objects.create(data=models.Value(None, models.JSONField()))
    table.objects.create(data="65")
    table.objects.create(data=None)
    table.objects.update(stamped_at=datetime(2027, 2, 20, 1, 2, 3, 456_789, UTC))
    rows = table.objects.order_by("pk").annotate(absent=models.Q(data__isnull=True)).values()
    before = repr(list(rows.all()))

    lines = io.BytesIO()
    assert tables.dump(table, connections["default"], lines) == 4
    table.objects.all().delete()
    assert tables.load(table, io.BytesIO(lines.getvalue())) == 4
    assert repr(list(rows.all())) == before


def test_a_snapshot_neither_sees_nor_blocks_later_writes(transactional_db):
    def write():
        Group.objects.create(name="later")
        connection.close()

    Group.objects.create(name="earlier")
    with tables.snapshot() as database:
        groups = Group.objects.using(database.alias)
        assert groups.count() == 1
        writer = threading.Thread(target=write)
        writer.start()
        writer.join()
        assert groups.count() == 1
    assert Group.objects.count() == 2

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import AppendOnly, one_of
from coordination.radio.results import Assessment
from coordination.rules.cells import CellData
from coordination.rules.verdict import Verdict


class Evidence(AppendOnly):
    """One cell's assessment toward one neighbour, with all that is needed to repeat it."""

    result = models.JSONField()
    version = models.ForeignKey(ArrangementVersion, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64)
    made_at = models.DateTimeField(default=timezone.now)

    # Copied from `result`, for lists to filter and sort by.
    cell_id = models.CharField(max_length=100)
    site_name = models.CharField(max_length=200)
    operator = models.CharField(max_length=200)
    country = models.CharField(max_length=3)
    neighbour = models.CharField(max_length=3)
    verdict = models.CharField(max_length=30)
    border_dbuv_m = models.FloatField(null=True)
    inner_dbuv_m = models.FloatField(null=True)
    margin_db = models.FloatField(null=True)

    class Meta:
        constraints = [one_of("verdict", Verdict)]

    def __str__(self) -> str:
        return self.cell_id

    def get_absolute_url(self) -> str:
        return reverse("evidence-detail", args=[self.pk])

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment.from_json(self.result)

    @property
    def cell(self) -> CellData:
        return self.assessment.cell

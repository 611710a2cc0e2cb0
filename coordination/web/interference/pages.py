"""Looking at interference cases."""

from collections.abc import Iterator
from functools import cached_property

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponseBase
from django.utils.translation import gettext_lazy as _

from coordination.documents.appendix10 import Item, filled_in
from coordination.models.complaints import Complaint
from coordination.models.requests import Direction
from coordination.rules.interference import Stage
from coordination.services import downloads
from coordination.services.interference.findings import Findings, findings_of
from coordination.services.interference.sources import Source, likely_sources
from coordination.web.lists import LabelFilter, Link, ListPage, SearchFilter
from coordination.web.maps.features import Feature, geojson, marker
from coordination.web.pages import OnCase, Page
from coordination.web.paperwork import slow_download
from coordination.web.tables import BadgeColumn, Table
from coordination.web.templatetags.desk import decibels

# More would have the map open too far out to tell the measuring points apart.
SOURCES_ON_THE_MAP = 1


UNBROKEN = {"td": {"class": "nowrap"}}


class ComplaintTable(Table):
    reference = tables.Column(linkify=True, attrs=UNBROKEN)
    subject = tables.Column()
    direction = tables.Column()
    frequency_mhz = tables.Column(attrs={"cell": {"class": "number"}}, localize=False)
    stage = BadgeColumn(Stage)
    reported_on = tables.Column(attrs=UNBROKEN)
    last_step_on = tables.Column(attrs=UNBROKEN)


class ComplaintFilter(django_filters.FilterSet):
    q = SearchFilter()
    direction = django_filters.ChoiceFilter(choices=Direction.choices, label=_("Direction"))
    stage = LabelFilter(Stage, label=_("Stage"))


class ComplaintList(ListPage):
    title = _("Harmful interference")
    when_empty = _("No interference has been reported, by either side.")
    queryset = Complaint.objects.order_by("-pk")
    table_class = ComplaintTable
    filterset_class = ComplaintFilter
    links = (
        Link(_("Report interference"), "complaint-open"),
        Link(_("Record the neighbour's report"), "complaint-receive"),
    )


class OnComplaint(OnCase[Complaint]):
    model = Complaint

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.case)

    @cached_property
    def sources(self) -> list[Source]:
        return likely_sources(self.case, self.findings)

    def stations(self) -> dict[str, list[Item]]:
        return filled_in(self.case, self.findings.counted, self.findings.basis)


class ComplaintDetail(OnComplaint, Page):
    template_name = "interference/detail.html"


class ComplaintMap(OnComplaint):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        legend = {"info": _("Measurement"), "warn": _("Not counted"), "bad": _("Likeliest source")}
        return geojson(self.markers(), legend=legend)

    def markers(self) -> Iterator[Feature]:
        for row in self.findings.rows:
            yield marker(
                *row.sample.place,
                f"{row.number}: {decibels(row.sample.field_dbuv_m)} dB(µV/m)",
                kind="warn" if row.why_not_counted else "info",
                note=row.why_not_counted,
            )
        for source in self.sources[:SOURCES_ON_THE_MAP]:
            cell = source.cell
            assert cell.latitude is not None
            assert cell.longitude is not None
            yield marker(
                cell.latitude,
                cell.longitude,
                f"{cell.cell_id} {cell.site_name}",
                url=source.url,
                kind="bad",
                azimuth_deg=cell.azimuth_deg,
                named=True,
            )


class ReportPreview(OnComplaint):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return slow_download(request, downloads.draft_report, pk, back_to=self.case)


class CaseFile(OnComplaint):
    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return slow_download(request, downloads.bureau_file, pk, back_to=self.case)

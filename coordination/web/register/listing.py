"""The register as a list and as a map."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from coordination.models.office import Office
from coordination.models.register import RegisteredCell
from coordination.services.register import export
from coordination.web.assessments.cell_columns import MarginColumn
from coordination.web.assessments.ticking import TickColumn, TickingPage
from coordination.web.register.filters import RegisterFilter
from coordination.web.tables import PartColumn, Table


class RegisterTable(Table):
    tick = TickColumn()
    cell = PartColumn("register/cells/cell.html", _("Cell"), "site_name", "cell_id")
    operator = PartColumn("register/cells/operator.html", _("Operator"), "operator_key")
    emission = PartColumn("register/cells/emission.html", _("Emission"), "frequency_mhz")
    verdict = PartColumn("register/cells/verdict.html", _("Verdict"), "verdict")
    margin_db = MarginColumn()
    standing = PartColumn("register/cells/standing.html", _("Standing"), "standing")


class Register(TickingPage):
    title = _("Register")
    template_name = "register/list.html"
    when_empty = _("No cell is on file yet. Cells come here from lists and from requests.")
    queryset = RegisteredCell.objects.prefetch_related("basis", "pending", "evidence")
    table_class = RegisterTable
    filterset_class = RegisterFilter
    export_formats = ("xlsx", "csv", "t12")

    def to_request(self, shown: QuerySet) -> QuerySet:
        return shown.filter(needs_request=True, country=Office.current().country)

    def export(self, wanted: str) -> tuple[str, bytes]:
        if wanted == "t12":
            return "register.t12.txt", export.as_t12(self.object_list)
        return super().export(wanted)

    def export_rows(self) -> Iterable[Sequence[Any]]:
        return export.as_table(self.object_list)

"""An operator arrangement's own page."""

from collections.abc import Callable
from datetime import date
from functools import cached_property

from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _

from coordination.models.consents import Consent
from coordination.models.office import Office
from coordination.models.operator_arrangements import OperatorArrangement, Participant
from coordination.models.register import RegisteredCell
from coordination.rules.arrangement import Party
from coordination.rules.consents import Stance, stance_of, standing_answer
from coordination.rules.faults import Refusal
from coordination.rules.validity import Standing
from coordination.rules.verdict import Verdict
from coordination.services.operator_arrangements import acts, proposals, turns
from coordination.web.maps.features import geojson, marker, shape
from coordination.web.pages import OnCase, Page

MOST_CELLS_SHOWN = 200


class OnArrangement(OnCase[OperatorArrangement]):
    model = OperatorArrangement

    @cached_property
    def cells(self) -> QuerySet[RegisteredCell]:
        return turns.concerned_by(self.case)


class ArrangementDetail(OnArrangement, Page):
    template_name = "operator_arrangements/detail.html"

    @cached_property
    def today(self) -> date:
        return Office.current().today()

    @cached_property
    def standing(self) -> Standing:
        return self.case.conditions.standing_on(self.today)

    def validity(self) -> list[str]:
        return self.case.conditions.explained(self.today)

    def answers(self) -> list[tuple[Party, Stance, Consent | None]]:
        answers = Consent.that_count(self.case)
        return [
            (party, stance_of(answers, party.country), standing_answer(answers, party.country))
            for party in self.case.version.terms.parties
        ]

    def participants(self) -> list[tuple[Participant, bool]]:
        """Each with whether it holds its frequencies exclusively today."""
        return [(each, each.share.is_held_on(self.today)) for each in self.case.participants.all()]

    @cached_property
    def can(self) -> dict[str, bool]:
        checks = {
            "change": proposals.check_open,
            "ask": acts.check_can_ask,
            "answer": acts.check_can_answer,
            "withdraw": acts.check_can_withdraw,
            "end": acts.check_can_end,
        }
        return {name: self._passes(check) for name, check in checks.items()}

    def shown_cells(self) -> QuerySet[RegisteredCell]:
        cells = self.cells.select_related("basis")
        return cells.order_by("-needs_request", "site_name", "cell_id")[:MOST_CELLS_SHOWN]

    def evidence_to_request(self) -> list[int]:
        needy = turns.needing_request(turns.left_by_lapse(self.case))
        return list(needy.values_list("evidence", flat=True))

    def _passes(self, check: Callable[[OperatorArrangement], None]) -> bool:
        try:
            check(self.case)
        except Refusal:
            return False
        return True


class ArrangementMap(OnArrangement):
    def get(self, request: HttpRequest, pk: int) -> JsonResponse:
        cells = self.cells.select_related(None)
        features = [
            marker(
                each.latitude,
                each.longitude,
                f"{each.site_name} {each.cell_id}",
                url=each.get_absolute_url(),
                kind=each.verdict,
                note=each.operator,
            )
            for each in cells
            if each.latitude is not None and each.longitude is not None
        ]
        if area := self.case.area:
            features.append(shape(area.boundary, kind="info", label=self.case.title))
        for latitude, longitude in self.case.corners:
            position = f"{latitude:.5f}, {longitude:.5f}"
            features.append(
                marker(latitude, longitude, _("Corner of the area"), note=position, kind="corner")
            )
        return geojson(
            features, legend={each.verdict: Verdict(each.verdict).label for each in cells}
        )

"""Takes up the neighbour's counter-proposal: tries it, asks the operator, drafts the request."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.spreadsheets import write_cells
from coordination.models.accounts import Role, User
from coordination.models.evidence import Evidence
from coordination.models.operators import Operator
from coordination.models.register import Coordination
from coordination.models.requests import Request, RequestedCell
from coordination.rules.changes import as_agreed
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services import assessments, files, letters
from coordination.services.cases import changing, check_not_past
from coordination.services.incoming.letters import ask_operators
from coordination.services.incoming.nearby import HomeCells, codes_of
from coordination.services.letters import Addressee, Kind
from coordination.services.record import record
from coordination.services.register.finding import holders_of
from coordination.services.requests import drafts
from coordination.services.requests.events import names_of

LETTER = "requests/counter-proposal"


class CounterEvent(TextChoices):
    TAKEN_UP = "request.counter_proposal_taken_up", gettext_lazy("Counter-proposal taken up")


class Trial(NamedTuple):
    """A refused cell, and its evidence once it is changed as the neighbour proposes."""

    cell: RequestedCell
    evidence: Evidence

    @property
    def changes(self) -> list[tuple[str, Any, Any]]:
        return drafts.Newer(self.cell, self.evidence.cell).changes


def open_cells(cells: Sequence[RequestedCell]) -> list[RequestedCell]:
    """Those refused with a counter-proposal, and not requested again or suppressed since."""
    countered = {cell.pk: cell for cell in cells if cell.ruling.is_counter_proposal}
    if not countered:
        return []
    later = Coordination.objects.filter(
        registered=OuterRef("registered"), requested__gt=OuterRef("requested")
    ).exclude(outcome=Outcome.WITHDRAWN.value)
    latest = Coordination.objects.filter(
        ~Exists(later), requested__in=list(countered), registered__suppressed_on=None
    )
    return [countered[pk] for pk in sorted(latest.values_list("requested", flat=True))]


def check_open(request: Request) -> list[RequestedCell]:
    if cells := request.is_outgoing and open_cells(request.cells_with_evidence()):
        return cells
    raise Refusal(_("No counter-proposal is open on this request."))


def trials(request: Request, cells: Sequence[RequestedCell]) -> list[Trial]:
    """Does radio work. The evidence is not saved."""
    home, chosen, changed = HomeCells([each.evidence.cell for each in cells]), set[Any](), []
    for each in cells:
        asked, ruling = each.evidence.cell, each.ruling
        cell = ruling.conditions.applied_to(asked, codes_of(home.near(asked), asked) | chosen)
        chosen.add(cell.code)
        changed.append(as_agreed(cell, ruling.max_erp_dbw))
    return [
        Trial(cell, drafts.under_its_arrangement(request, cell, found))
        for cell, found in zip(cells, assessments.assess(changed), strict=True)
    ]


def take_up(
    request: Request, cells: Sequence[RequestedCell], answer_by: date, *, by: User
) -> tuple[Request, list[RequestedCell]]:
    """Returns the new draft, and the cells whose operator has no address to ask at."""
    check_not_past(answer_by, "answer_by")
    if not cells or not set(cells) <= set(check_open(request)):
        raise Refusal(_("Choose at least one cell."), field="cells")
    tried, holders = trials(request, cells), holders_of(cells)
    by_operator: dict[Operator, list[Trial]] = defaultdict(list)
    for each in tried:
        if (operator := holders.get(each.cell)) and operator.email:
            by_operator[operator].append(each)
    with changing(request):
        assessments.keep(each.evidence for each in tried)
        draft = drafts.draft([each.evidence for each in tried], by=by)
        text = f"{names_of(cells)}: drafted as {draft.reference}."
        record(
            CounterEvent.TAKEN_UP,
            case=request,
            by=by,
            text=text,
            data={"url": draft.get_absolute_url()},
        )
        # The cover was filled in before the draft existed.
        request.covers.filter(purpose=LETTER).update(case=draft)
        if by_operator:
            addressees = {each: _addressee(draft, each, own) for each, own in by_operator.items()}
            ask_operators(LETTER, draft, addressees, answer_by, by=by)
    asked = {trial.cell for own in by_operator.values() for trial in own}
    return draft, [cell for cell in cells if cell not in asked]


def _addressee(draft: Request, operator: Operator, own: list[Trial]) -> Addressee:
    content = write_cells([each.evidence.cell for each in own], "xlsx")
    sheet = files.store(draft.file_name("-cells.xlsx"), content)
    return Addressee(operator.email, {"trials": own}, [sheet], key=operator.pk)


letters.declare(
    Kind(
        LETTER,
        gettext_lazy("Counter-proposal for an operator"),
        Request,
        to=lambda request, facts: facts["addressees"],
        for_operators=True,
        role=Role.OFFICER,
    )
)

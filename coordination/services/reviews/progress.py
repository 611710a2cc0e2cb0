"""Which of a list's cells an operator must mend, and how that compares with our last letter."""

from django.db.models import F, Q, QuerySet

from coordination.models.base import folded
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.reviews import FixRequest
from coordination.rules.findings import Finding
from coordination.rules.standing import AGREED, Standing
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.listing import AS_PENDING, WARNINGS
from coordination.services.reviews.cases import home_operators_of

_OVER_A_LEVEL = Q(verdict=Verdict.COORDINATE.value) | Q(finding=Finding.OVER_LEVELS.value)
_IN_HAND = AS_PENDING | Q(
    registered__data_digest=F("data_digest"),
    registered__needs_request=False,
    registered__standing__in=[each.value for each in (*AGREED, Standing.PENDING)],
)
_OTHERWISE_WRONG = (
    Q(verdict__in=(Verdict.CHANGE_CODE.value, Verdict.INCOMPLETE.value))
    | WARNINGS["wrong_code"]
    | WARNINGS["flagged"]
)


def own_cells(cells: QuerySet[ListedCell], operator: Operator) -> QuerySet[ListedCell]:
    keys = [folded(each) for each in operator.all_names]
    return cells.filter(country=operator.country, operator_key__in=keys)


def failing(cells: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    """Over a level with no request or agreement, incomplete, or against a condition or rule."""
    in_hand = cells.filter(_IN_HAND).values("pk")
    return cells.filter(_OVER_A_LEVEL & ~Q(pk__in=in_hand) | _OTHERWISE_WRONG)


def letters_before(cell_list: CellList) -> list[FixRequest]:
    """For each of the list's operators, our last letter on fixes before the list came."""
    earlier = FixRequest.objects.filter(last_list_id_before__lt=cell_list.pk)
    if not earlier.exists():
        return []
    earlier = earlier.select_related("review__operator")
    last = (earlier.filter(review__operator=each).last() for each in home_operators_of(cell_list))
    return list(filter(None, last))


def since_our_letter(
    letters: list[FixRequest], among: QuerySet[ListedCell]
) -> dict[str, QuerySet[ListedCell]]:
    written_to, raised = among.none(), among.none()
    for each in letters:
        own = own_cells(among, each.review.operator)
        written_to |= own
        raised |= own.filter(evidence__cell_id__in=each.cells.values("cell_id"))
    fails = failing(written_to).values("pk")
    return {
        "mended": raised.exclude(pk__in=fails),
        "still_failing": raised.filter(pk__in=fails),
        "newly_failing": written_to.filter(pk__in=fails).exclude(pk__in=raised.values("pk")),
    }


def answering_list(fix_request: FixRequest) -> CellList | None:
    """The latest list since the letter that holds a cell which it named."""
    later = ListedCell.objects.filter(
        cell_list__gt=fix_request.last_list_id_before,
        evidence__cell_id__in=fix_request.cells.values("cell_id"),
    )
    keys = own_cells(later, fix_request.review.operator).values("cell_list")
    return CellList.objects.filter(pk__in=keys).first()


def unanswered() -> list[FixRequest]:
    awaited = FixRequest.objects.filter(is_closed=False).select_related("review__operator", "mail")
    awaited = awaited.exclude(mail__state=OutgoingMail.State.CANCELLED)
    return [each for each in awaited if answering_list(each) is None]

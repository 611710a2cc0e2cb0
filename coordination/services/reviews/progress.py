"""Which of a list's cells an operator must mend, and how that compares with our last letter."""

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from coordination.models.base import folded
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.register import RegisteredCell
from coordination.models.reviews import FixRequest
from coordination.rules.changes import CALL_FOR_A_REQUEST
from coordination.rules.findings import Finding
from coordination.rules.standing import AGREED, NEED_NO_REQUEST, Standing
from coordination.rules.verdict import Verdict
from coordination.services.cell_lists.listing import AS_PENDING, WARNINGS
from coordination.services.reviews.cases import home_operators_of

# A registered cell that its agreement no longer covers, and that needs none.
FREE_OF_ITS_AGREEMENT = Q(
    standing__in=[each.value for each in AGREED],
    verdict__in=[each.value for each in NEED_NO_REQUEST],
    flag_codes__regex=f"^(({'|'.join(sorted(CALL_FOR_A_REQUEST))}) ?)+$",
)
_OVER_A_LEVEL = Q(verdict__in=(Verdict.COORDINATE.value, Verdict.CHANGE_CODE.value)) | Q(
    finding=Finding.OVER_LEVELS.value
)
_IN_HAND = AS_PENDING | Q(
    registered__data_digest=F("data_digest"),
    registered__needs_request=False,
    registered__standing__in=[each.value for each in (*AGREED, Standing.PENDING)],
)
_OTHERWISE_WRONG = Q(verdict=Verdict.INCOMPLETE.value) | WARNINGS["wrong_code"]


def own_cells(cells: QuerySet[ListedCell], operator: Operator) -> QuerySet[ListedCell]:
    keys = [folded(each) for each in operator.all_names]
    return cells.filter(country=operator.country, operator_key__in=keys)


def failing(cells: QuerySet[ListedCell]) -> QuerySet[ListedCell]:
    """Over a level with no request or agreement, incomplete, or against a condition or rule."""
    in_hand = cells.filter(_IN_HAND).values("pk")
    free = RegisteredCell.objects.flagged().filter(FREE_OF_ITS_AGREEMENT)
    flagged = WARNINGS["flagged"] & ~Q(registered__in=free)
    return cells.filter(_OVER_A_LEVEL & ~Q(pk__in=in_hand) | flagged | _OTHERWISE_WRONG)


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
    """The latest list since the letter that changes a cell which it named, or is its workbook."""
    asked, raised = fix_request.cell_list, fix_request.cells.values("cell_id")
    later = ListedCell.objects.filter(cell_list__gt=fix_request.last_list_id_before)
    named = own_cells(later, fix_request.review.operator).filter(evidence__cell_id__in=raised)
    changed = named.exclude(data_digest__in=asked.cells.values("data_digest"))
    lists = CellList.objects.filter(pk__in=named.values("cell_list"))
    # A workbook sent back unchanged is an answer too: another file, with no other cell in it.
    others = ListedCell.objects.filter(cell_list=OuterRef("pk"))
    is_same_file = Q(file__sha256=asked.file.sha256) if asked.file else Q(file=None)
    is_workbook = ~Exists(others.exclude(evidence__cell_id__in=raised)) & ~is_same_file
    return lists.filter(Q(pk__in=changed.values("cell_list")) | is_workbook).first()


def unanswered() -> list[FixRequest]:
    awaited = FixRequest.objects.filter(is_closed=False).select_related("review__operator", "mail")
    awaited = awaited.exclude(mail__state=OutgoingMail.State.CANCELLED)
    return [each for each in awaited if answering_list(each) is None]

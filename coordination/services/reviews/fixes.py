"""The letter that tells an operator what to change in its cells, with a workbook to send back."""

from datetime import date

from django.db.models import Max, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.spreadsheets import cell_table, write_xlsx
from coordination.models.accounts import Role, User
from coordination.models.cell_lists import CellList, ListedCell
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.reviews import FixRequest, ListReview, RaisedCell
from coordination.rules.codes import codes_in, free_code
from coordination.rules.faults import Refusal
from coordination.rules.permissions import DECLARED
from coordination.services import letters
from coordination.services.cases import changing, check_not_past
from coordination.services.cell_lists.network import WORST_FIRST
from coordination.services.incoming.nearby import HomeCells, codes_of
from coordination.services.letters import Kind, Paper
from coordination.services.record import record, writing
from coordination.services.reviews import progress
from coordination.services.reviews.cases import (
    MOST_IN_A_LETTER,
    ReviewEvent,
    check_reachable,
    its_operator,
    review_of,
)
from coordination.services.reviews.mending import Fix

LETTER = "reviews/fixes"
# The worst so many get advice on downtilt, which takes a search for each.
MOST_TILTED = 300
# A list's reader leaves out every column whose header begins so.
ADVICE = ("advice", "advice_erp_dbw", "advice_code", "advice_extra_downtilt_deg", "advice_missing")


def to_mend(cell_list: CellList, operator: Operator) -> QuerySet[ListedCell]:
    own = progress.own_cells(cell_list.cells.all(), operator)
    return progress.failing(own).order_by(*WORST_FIRST)


def prepare(cell_list: CellList, operator: Operator, answer_by: date, *, by: User) -> ListReview:
    """Says what the operator's next letter on fixes is about. Nothing is sent."""
    _check(cell_list, operator, answer_by)
    with writing():
        review = review_of(operator, by=by)
        with changing(review):
            review.cell_list, review.answer_by = cell_list, answer_by
            review.staff_edition = review.edition + 1
    return review


def stop_waiting(review: ListReview, *, by: User) -> None:
    """The operator has answered other than by a list, or need not."""
    with changing(review):
        if not review.fix_requests.filter(is_closed=False).update(is_closed=True):
            raise Refusal(_("No answer is awaited."))
        record(ReviewEvent.ANSWERED, case=review, by=by)


def fixes(review: ListReview, most: int | None = None) -> list[Fix]:
    """The worst first, and each cell once however many neighbours it faces."""
    assert review.cell_list
    rows = to_mend(review.cell_list, review.operator)
    rows = rows.prefetch_related("evidence__version", "registered__basis__evidence")[:most]
    worst: dict[str, ListedCell] = {}
    for each in rows:
        worst.setdefault(each.evidence.cell_id, each)
    home, offered, found = HomeCells([x.evidence.cell for x in worst.values()]), set[int](), []
    for each in worst.values():
        cell, fix = each.evidence.cell, Fix(each)
        if runs := fix.codes_to_take:
            taken = codes_of(home.near(cell), cell)
            if codes_in(runs) <= taken | offered:
                offered.clear()  # Only then is one code offered to two cells.
            if (code := free_code(runs, taken | offered, like=cell.code)) is not None:
                offered.add(code)
                fix = Fix(each, code)
        found.append(fix)
    return found


def workbook(review: ListReview) -> bytes:
    """A cell list that Borderdesk reads back, with the advice beside each cell's name."""
    found = fixes(review)
    header, rows = cell_table(each.listed.evidence.cell for each in found)
    # The operator needs a column in which to declare what a way out asks for.
    asked = {item for fix in found for way in fix.ways_out for item in way.unmet}
    blank = [item for item in DECLARED if item in asked and item not in header]
    with translation.override(Office.current().language):
        for place, (fix, row) in enumerate(zip(found, rows, strict=True)):
            tilt = fix.extra_downtilt_deg(may_search=place < MOST_TILTED)
            row[2:2] = fix.in_words, fix.erp_dbw, fix.code, tilt, fix.missing
            row.extend([None] * len(blank))
    header[2:2] = ADVICE
    return write_xlsx([*header, *blank], rows, sheet="Cells")


def _check(cell_list: CellList | None, operator: Operator, answer_by: date | None) -> None:
    if cell_list is None or answer_by is None:
        raise Refusal(_("This letter is written already. Start another from a list's results."))
    check_reachable(operator)
    check_not_past(answer_by, "answer_by")
    if not to_mend(cell_list, operator).exists():
        message = _("%(operator)s has nothing to mend in this list.")
        raise Refusal(message % {"operator": operator}, field="operator")


def _cell_ids(review: ListReview) -> set[str]:
    assert review.cell_list
    rows = to_mend(review.cell_list, review.operator)
    return set(rows.values_list("evidence__cell_id", flat=True))


def _await_the_answer(review: ListReview) -> None:
    assert review.cell_list
    assert review.answer_by
    FixRequest.objects.filter(review__operator=review.operator).update(is_closed=True)
    asked = review.fix_requests.create(
        cell_list=review.cell_list,
        mail=review.outgoing_mail.filter(purpose=LETTER).latest("pk"),
        answer_by=review.answer_by,
        last_list_id_before=CellList.objects.aggregate(last=Max("pk"))["last"],
    )
    RaisedCell.objects.bulk_create(
        RaisedCell(fix_request=asked, cell_id=x) for x in _cell_ids(review)
    )
    review.cell_list = review.answer_by = None


letters.declare(
    Kind(
        LETTER,
        gettext_lazy("Cells to mend"),
        ListReview,
        to=its_operator,
        for_operators=True,
        role=Role.OFFICER,
        event=ReviewEvent.FIXES_ASKED,
        check=lambda review: _check(review.cell_list, review.operator, review.answer_by),
        facts=lambda review: {
            "operator": review.operator,
            "list_name": review.cell_list,
            "answer_by": review.answer_by,
            "cell_count": len(_cell_ids(review)),
            "fixes": fixes(review, MOST_IN_A_LETTER),
        },
        enclosures=lambda review: [
            Paper(review.file_name("-cells.xlsx"), lambda: workbook(review))
        ],
        replaces=True,
        approved=_await_the_answer,
    )
)

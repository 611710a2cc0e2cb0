"""The case on which we write to an operator about its cells."""

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.models.accounts import User
from coordination.models.base import folded
from coordination.models.cases import Case
from coordination.models.cell_lists import CellList
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.reviews import ListReview
from coordination.rules.faults import Refusal
from coordination.services.cases import next_reference
from coordination.services.letters.kinds import Addressee, Facts
from coordination.services.record import record, writing

# A longer list of cells stands only in the letter's workbook.
MOST_IN_A_LETTER = 20


class ReviewEvent(TextChoices):
    OPENED = "review.opened", gettext_lazy("Review opened")
    FIXES_ASKED = "review.fixes_asked", gettext_lazy("Operator asked to mend its cells")
    ANSWERED = "review.answered", gettext_lazy("No answer is awaited any more")
    CLEARED = "review.cleared", gettext_lazy("Cells cleared")


def home_operators_of(cell_list: CellList) -> list[Operator]:
    home = Office.current().country
    names = (name for country, name in cell_list.operators if country == home and name)
    return list(dict.fromkeys(filter(None, (Operator.named(home, name) for name in names))))


def review_of(operator: Operator, *, by: User) -> ListReview:
    """This year's, which is opened if there is none."""
    office = Office.current()
    check_reachable(operator)
    prefix = f"{office.country}-OP-{office.today().year}-"
    with writing():
        review = operator.reviews.filter(reference__startswith=prefix).order_by("pk").last()
        if review is None:
            review = ListReview(kind=Case.Kind.LIST_REVIEW, operator=operator, prepared_by=by)
            review.reference = next_reference(prefix)
            review.search_text = folded(review.reference, operator)
            review.save()
            record(ReviewEvent.OPENED, case=review, by=by, text=operator.name)
    return review


def check_reachable(operator: Operator) -> None:
    if operator.country != Office.current().country or not operator.email:
        message = _("%(operator)s is not a home operator with an e-mail address on file.")
        raise Refusal(message % {"operator": operator}, field="operator")


def its_operator(review: ListReview, facts: Facts) -> list[Addressee]:
    return [Addressee(review.operator.email)]

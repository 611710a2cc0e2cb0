"""The letter that tells an operator which of its cells need nothing more, and their limits."""

from dataclasses import dataclass, replace

from django.db.models import Q, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.formats.spreadsheets import write_xlsx
from coordination.models.accounts import Role, User
from coordination.models.base import digest_of
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.models.register import Coordination, RegisteredCell
from coordination.models.reviews import Clearance, ListReview
from coordination.rules.arrangement import When
from coordination.rules.changes import binding_declarations
from coordination.rules.codes import codes_in, preferential_runs, runs_of
from coordination.rules.countries import country_name
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.rules.permissions import DECLARED, weigh
from coordination.rules.standing import AGREED, Standing
from coordination.rules.verdict import Verdict
from coordination.rules.wording import conditions_in_words
from coordination.services import letters
from coordination.services.letters import Kind, Paper
from coordination.services.reviews.cases import (
    MOST_IN_A_LETTER,
    ReviewEvent,
    check_reachable,
    its_operator,
    review_of,
)
from coordination.services.reviews.progress import FREE_OF_ITS_AGREEMENT

LETTER = "reviews/clearance"
# A rule's conditions that a clearance gives in words. Codes are given as runs.
_IN_WORDS = (*DECLARED, "block")


@dataclass(frozen=True)
class Cleared:
    """One cell that needs nothing more toward one neighbour."""

    registered: RegisteredCell

    @property
    def limits(self) -> Ruling:
        """The agreed ones. A cell that needed no request is cleared as it was declared."""
        cell, evidence = self.registered, self.registered.evidence
        basis = self._agreement
        agreed = basis.agreed_cell if basis else None
        ruling = basis.ruling if basis else Ruling(Outcome.AGREED)
        ruling = replace(ruling, max_erp_dbw=(agreed or cell.cell).erp_dbw)
        if conditions := self._rests_on:
            proviso = _("only while it is %(conditions)s") % {"conditions": conditions}
            ruling = replace(ruling, text="; ".join(filter(None, (ruling.text, proviso))))
        levels = evidence.assessment.judgement.limits
        ban = levels.all_codes if levels else None
        is_banned = ban is not None and (evidence.border_dbuv_m or 0) > ban
        if not (evidence.version and (is_banned or evidence.verdict == Verdict.PREFERENTIAL_ONLY)):
            return ruling
        # No agreement lifts the code rule (§2.2).
        runs = preferential_runs(cell.cell, evidence.version.terms)
        codes = runs_of(codes_in(runs) & codes_in(ruling.conditions.codes or runs))
        return replace(
            ruling, conditions=replace(ruling.conditions, codes=codes or ruling.conditions.codes)
        )

    @property
    def ground(self) -> str:
        cell = self.registered
        if basis := self._agreement:
            return f"{cell.stands.label}, {country_name(cell.neighbour)}, {basis.reference}"
        return cell.evidence.verdict_label

    @property
    def _agreement(self) -> Coordination | None:
        cell = self.registered
        return cell.basis if cell.stands in AGREED and not cell.flags else None

    @property
    def _rests_on(self) -> str:
        """What the cell must stay, such as "synchronised", or ""."""
        if basis := self._agreement:
            agreed = basis.evidence.cell
            binding = {item: getattr(agreed, item) for item in binding_declarations(agreed)}
            return conditions_in_words(When(**binding))
        evidence = self.registered.evidence
        judgement, prediction = evidence.assessment.judgement, evidence.assessment.prediction
        if judgement.rule is None or not (evidence.version and prediction):
            return ""
        terms, has_codes = evidence.version.terms, judgement.verdict is Verdict.PREFERENTIAL_ONLY
        holding = [
            each.rule
            for each in weigh(evidence.cell, terms, prediction.fields(terms))
            if each.holds and (has_codes or not each.rule.when.code)
        ]
        # Where only an operator arrangement frees it, a rule still sets the other lines' limits.
        rules = holding or ([terms.rules[judgement.rule]] if judgement.has_open_rule else [])
        return min((conditions_in_words(x.when, _IN_WORDS) for x in rules), key=len, default="")


def needing_nothing(operator: Operator) -> QuerySet[RegisteredCell]:
    """A cell that is still open toward another neighbour is not among them."""
    cells = RegisteredCell.objects.current().filter(holder=operator)
    settled = cells.filter(
        Q(flag_codes="") | FREE_OF_ITS_AGREEMENT,
        standing__in=[each.value for each in (Standing.FREE, *AGREED)],
        needs_request=False,
        pending=None,
        judging_owed="",
    )
    still_open = cells.exclude(pk__in=settled.values("pk")).exclude(
        standing=Standing.NOT_COVERED.value
    )
    return settled.exclude(cell_id__in=still_open.values("cell_id"))


def digests(operator: Operator) -> dict[int, str]:
    """By the key of each such cell, what its clearance would rest on."""
    rows = needing_nothing(operator).values_list(
        *("pk", "data_digest", "verdict", "basis", "basis__outcome_text"),
        *("basis__max_erp_dbw", "basis__conditions"),
    )
    return {pk: digest_of(facts) for pk, *facts in rows}


def to_clear(operator: Operator, among: dict[int, str] | None = None) -> dict[int, str]:
    """Of its `digests`, those not cleared as they now stand. A cancelled letter cleared nothing."""
    among = digests(operator) if among is None else among
    told = Clearance.objects.filter(registered__holder=operator)
    told = told.exclude(mail__state=OutgoingMail.State.CANCELLED).order_by("pk")
    last = dict(told.values_list("registered", "digest"))
    return {pk: digest for pk, digest in among.items() if last.get(pk) != digest}


def check_clearable(operator: Operator) -> None:
    check_reachable(operator)
    if not to_clear(operator):
        message = _("Every cell of %(operator)s that needs nothing is cleared already.")
        raise Refusal(message % {"operator": operator}, field="operator")


def check_still_true(mail: OutgoingMail) -> None:
    """Refuses a letter that has waited, if a cell that it clears no longer stands as it says."""
    now = digests(ListReview.objects.get(outgoing_mail=mail).operator)
    told = Clearance.objects.filter(mail=mail).order_by("pk")
    for pk, digest, cell_id in told.values_list("registered", "digest", "registered__cell_id"):
        if now.get(pk) != digest:
            message = _("%(cell)s no longer stands as this letter says. Cancel it and write anew.")
            raise Refusal(message % {"cell": cell_id})


def prepare(operator: Operator, *, by: User) -> ListReview:
    """The case on which the letter can be checked and sent."""
    check_clearable(operator)
    return review_of(operator, by=by)


def _cleared(review: ListReview, most: int | None = None) -> list[Cleared]:
    """Those with the least room first."""
    owed = to_clear(review.operator)
    ordered = needing_nothing(review.operator).order_by("margin_db", "pk")
    keys = [pk for pk in ordered.values_list("pk", flat=True) if pk in owed][:most]
    rows = RegisteredCell.objects.select_related("evidence", "basis__evidence")
    cells = rows.prefetch_related("evidence__version").in_bulk(keys)
    return [Cleared(cells[pk]) for pk in keys]


def _workbook(review: ListReview) -> bytes:
    with translation.override(Office.current().language):
        header = [_("Cell ID"), _("Site"), _("Technology"), "MHz", _("Standing")]
        header += [_("Highest e.r.p. (dBW)"), _("Further limits"), _("Not assessed")]
        rows = []
        for each in _cleared(review):
            cell, limits = each.registered, each.limits
            named = [cell.cell_id, cell.site_name, cell.technology, cell.frequency_mhz, each.ground]
            others = replace(limits, max_erp_dbw=None).terms
            rows.append([*named, limits.max_erp_dbw, others, cell.evidence.unassessed_note])
        return write_xlsx(header, rows, sheet="Cleared")


def _note_as_cleared(review: ListReview) -> None:
    mail = review.outgoing_mail.filter(purpose=LETTER).latest("pk")
    Clearance.objects.bulk_create(
        (
            Clearance(mail=mail, registered_id=pk, digest=digest)
            for pk, digest in to_clear(review.operator).items()
        ),
        batch_size=500,
    )


letters.declare(
    Kind(
        LETTER,
        gettext_lazy("Clearance of cells"),
        ListReview,
        to=its_operator,
        for_operators=True,
        role=Role.OFFICER,
        needs_second_look=True,
        event=ReviewEvent.CLEARED,
        check=lambda review: check_clearable(review.operator),
        facts=lambda review: {
            "operator": review.operator,
            "cell_count": len(to_clear(review.operator)),
            "cleared": _cleared(review, MOST_IN_A_LETTER),
        },
        enclosures=lambda review: [
            Paper(review.file_name("-cleared.xlsx"), lambda: _workbook(review))
        ],
        approved=_note_as_cleared,
        check_still_true=check_still_true,
    )
)

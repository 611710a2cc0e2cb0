"""The sweep's work on requests. One that fails does not keep the others waiting."""

from collections.abc import Callable, Iterable

from coordination.models.office import Office
from coordination.models.requests import Request
from coordination.services.requests.decisions import issue_if_owed
from coordination.services.requests.settling import advance


def apply_deadlines() -> None:
    due = Request.objects.filter(next_due_on__lte=Office.current().today())
    _for_each(due.order_by("next_due_on").values_list("pk", "reference"), advance)


def issue_decisions() -> None:
    owed = Request.objects.filter(decision_owed_for__isnull=False)
    _for_each(owed.order_by("decision_owed_for").values_list("pk", "reference"), issue_if_owed)


def _for_each(requests: Iterable[tuple[int, str]], work: Callable[[int], None]) -> None:
    failures = {}
    for pk, reference in list(requests):
        try:
            work(pk)
        except Exception as error:
            failures[reference] = error
    if failures:
        summary = "; ".join(f"{reference}: {error}" for reference, error in failures.items())
        raise ExceptionGroup(summary, list(failures.values()))

"""Computes the deadlines of an unfiled message, in case it is a coordination request."""

from collections.abc import Iterable

from coordination.models.arrangements import ArrangementVersion
from coordination.models.inbox import IncomingMessage
from coordination.models.office import Office
from coordination.rules.clock import Clock


def presumed_clocks(messages: Iterable[IncomingMessage]) -> dict[int, Clock]:
    """By message. Which arrangement applies is not known yet, so the shortest period is taken."""
    versions = ArrangementVersion.objects.in_force(Office.current().today())
    periods = min((v.terms.periods for v in versions), key=lambda p: p.total_days, default=None)
    return {
        each.pk: Clock(periods, each.arrived_on)
        for each in messages
        if periods and each.looks_like_request and each.needs_a_person
    }

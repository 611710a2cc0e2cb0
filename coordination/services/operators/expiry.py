"""Rights of use that are about to run out."""

from collections import defaultdict
from datetime import date

from coordination.models.rights import RightOfUse
from coordination.rules.rights import covered, held_on
from coordination.rules.validity import DAY, warning_due


def expiring(today: date) -> list[tuple[RightOfUse, date]]:
    """Those of `unrenewed` that are near enough to warn of."""
    return [(right, day) for right, day in unrenewed() if warning_due(today, day)]


def unrenewed() -> list[tuple[RightOfUse, date]]:
    """Those that no other right carries on, each with the first day without it."""
    rights = list(RightOfUse.objects.select_related("operator"))
    holdings = defaultdict(list)
    for each in rights:
        holdings[each.operator_id].append(each.holding)
    ending = [(each, each.last_day + DAY) for each in rights if each.last_day and not each.ending]
    return [
        (right, day)
        for right, day in ending
        if not covered(right.transmit, held_on(holdings[right.operator_id], day))
    ]

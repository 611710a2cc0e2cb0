"""What needs a person today: the home page and the daily digest."""

from datetime import date
from importlib import import_module
from pkgutil import iter_modules

from coordination.models.accounts import Role, User
from coordination.models.cases import Case
from coordination.models.office import Office
from coordination.services import team
from coordination.services.attention.item import Item


def needing_attention(today: date) -> list[Item]:
    """The `items(today)` of every subject's module here, gravest first."""
    subjects = [each.name for each in iter_modules(__path__) if each.name != "item"]
    items = [item for name in subjects for item in import_module(f"{__name__}.{name}").items(today)]
    owners = _owners({item.case_id for item in items}, today)
    items = [item._replace(owner=owners.get(item.case_id)) for item in items]
    return sorted(items, key=lambda item: (item.risk, item.due_on or date.max, item.title))


def to_approve(items: list[Item], user: User) -> list[Item]:
    """An approver's queue. Where another must approve, it leaves out what they shaped last."""
    queue = [item for item in items if item.role == Role.APPROVER]
    if any(item.author_id == user.pk for item in queue) and Office.current().separate_approver:
        return [item for item in queue if item.author_id != user.pk]
    return queue


def _owners(cases: set[int | None], today: date) -> dict[int | None, User]:
    """The owner of each of these cases that has one who is present."""
    present = {user.pk: user for user in team.present(today)}
    owned = Case.objects.filter(pk__in=list(filter(None, cases)), owner__in=list(present))
    return {case: present[owner] for case, owner in owned.values_list("pk", "owner")}

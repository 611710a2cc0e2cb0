"""What needs a person today: the home page and the daily digest."""

from datetime import date
from importlib import import_module
from pkgutil import iter_modules

from coordination.services.attention.item import Item


def needing_attention(today: date) -> list[Item]:
    """The `items(today)` of every subject's module here, gravest first."""
    subjects = [each.name for each in iter_modules(__path__) if each.name != "item"]
    items = [item for name in subjects for item in import_module(f"{__name__}.{name}").items(today)]
    return sorted(items, key=lambda item: (item.risk, item.due_on or date.max, item.title))

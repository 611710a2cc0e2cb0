"""Gives every page its menu, and what the user may do."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role, User
from coordination.models.office import Office

# The first group is the daily work. The others stay folded until one of their pages is open.
MENU = {
    _("Cases"): [
        (_("Today"), "home", Role.VIEWER),
        (_("Incoming mail"), "message-list", Role.VIEWER),
        (_("Requests"), "request-list", Role.VIEWER),
        (_("Assess cells"), "cell-list-list", Role.VIEWER),
        (_("Register"), "register-list", Role.VIEWER),
        (_("Operators"), "operator-list", Role.VIEWER),
    ],
    _("More"): [
        (_("Outgoing mail"), "outbox-list", Role.VIEWER),
        (_("Interference"), "complaint-list", Role.VIEWER),
        (_("Operator arrangements"), "operator-arrangement-list", Role.VIEWER),
        (_("Map"), "register-map", Role.VIEWER),
        (_("Report"), "report", Role.VIEWER),
        (_("Record"), "event-list", Role.VIEWER),
    ],
    _("Office"): [
        (_("Arrangements"), "arrangement-list", Role.VIEWER),
        (_("Antenna patterns"), "pattern-list", Role.VIEWER),
        (_("Terrain and border"), "geodata", Role.VIEWER),
        (_("Status"), "status", Role.VIEWER),
        (_("Settings"), "office-settings", Role.ADMINISTRATOR),
        (_("Users"), "user-list", Role.ADMINISTRATOR),
    ],
}


def frame(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if not isinstance(user, User):
        return {"is_demo": settings.DEMO}
    menu = {
        heading: [(label, reverse(name)) for label, name, role in entries if user.has_role(role)]
        for heading, entries in MENU.items()
    }
    addresses = [url for entries in menu.values() for _label, url in entries]
    current = _current(request.path, addresses)
    return {
        "is_demo": settings.DEMO,
        "office": Office.objects.first(),
        "menu": menu,
        "menu_current": current,
        "menu_open": [name for name, entries in menu.items() if current in dict(entries).values()],
        "may": {
            "prepare": user.has_role(Role.OFFICER),
            "approve": user.has_role(Role.APPROVER),
            "administer": user.has_role(Role.ADMINISTRATOR),
        },
    }


def _current(path: str, addresses: list[str]) -> str:
    """The nearest entry above `path`. The home page is above everything, so it must match whole."""
    home = reverse("home")
    above = [each for each in addresses if path.startswith(each) and (each != home or path == home)]
    return max(above, key=len, default="")

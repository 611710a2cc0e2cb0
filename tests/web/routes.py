"""Every route in the URLconf, each with an address that leads to it and needs no object."""

import re
from dataclasses import dataclass
from itertools import product

from django.urls import Resolver404, URLResolver, get_resolver, resolve
from django.utils.regex_helper import normalize

from coordination.models.accounts import Role

# Between them these satisfy any of Django's path converters.
STAND_INS = ("999999", "00000000-0000-4000-8000-000000000000", "x", "LVA", "2027", "2027-01-01")

# The routes that give no page.
FILES = {
    "amendment-preview",
    "arrangement-file",
    "calendar-feed",
    "case-file",
    "cell-list-template",
    "complaint-case-file",
    "complaint-preview",
    "evidence-export",
    "file-download",
    "letter-enclosure",
    "message-attachment",
    "mfa_download_recovery_codes",
    "outbox-draft",
    "outbox-to-sign",
    "register-template",
    "request-enclosure",
}
DATA = {
    "api-description",
    "case-progress",
    "cell-list-markers",
    "cell-list-progress",
    "complaint-map",
    "evidence-map",
    "evidence-map-base",
    "geodata-map",
    "health",
    "incoming-map",
    "map-base",
    "operator-arrangement-map",
    "register-map-cells",
}
REDIRECTS = {
    "test-mail",
    "evidence-again",
    "language",
    "openid_connect_callback",
    "openid_connect_login",
    "operator-clear",
    "request-prepare",
}
NO_PAGES = FILES | DATA | REDIRECTS


@dataclass(frozen=True)
class Found:
    name: str
    address: str
    view: object

    @property
    def is_in_api(self):
        return self.name.startswith("api:")

    @property
    def view_class(self):
        return getattr(self.view, "view_class", None)

    @property
    def role(self):
        role = getattr(self.view_class, "role", None)
        return role if isinstance(role, Role) else None

    @property
    def changes_state(self):
        offered = set(getattr(self.view_class, "http_method_names", ()))
        return any(hasattr(self.view_class, each) for each in offered - {"get", "head", "options"})


def all_routes(resolver=None, prefix="", namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + entry.pattern.regex.pattern.removeprefix("^")
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from all_routes(entry, pattern, inner)
        else:
            name = namespace + (entry.name or pattern)
            yield Found(name, _address(pattern, entry.callback), entry.callback)


def _address(pattern, view):
    template, names = normalize(pattern)[0]
    choices = [(*_literal_choices(pattern, name), *STAND_INS) for name in names]
    for values in product(*choices):
        address = "/" + template % dict(zip(names, values, strict=True))
        try:
            found = resolve(address)
            # The API lists an address once for each method, and its first entry serves them all.
            if found.func is view or (found.namespace == "api" and found.url_name != "unknown"):
                return address
        except Resolver404:
            continue
    raise AssertionError(f"No address leads to {pattern}. Is it shadowed? Or add to STAND_INS.")


def _literal_choices(pattern, name):
    """`csv` and `xlsx`, for a group such as (?P<format>csv|xlsx)."""
    group = re.search(rf"\(\?P<{name}>([\w|-]+)\)", pattern)
    return group[1].split("|") if group else ()

"""Times the office as it stands: each page alone, an idle sweep, then twenty users at once."""

import random
import re
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import numpy as np
import requests
from django.conf import settings
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from coordination.models.accounts import Role, User
from coordination.models.requests import Request, RequestedCell
from coordination.rules.outcomes import Status
from coordination.services.incoming.study import study
from coordination.services.sweep import sweep

ROUNDS = 100
USERS = 20


def measure(url: str, crowd_seconds: int) -> int:
    """Prints the figures, and returns the number of errors."""
    print(f"{Request.objects.count()} requests, {RequestedCell.objects.count()} cells")
    sweep()  # Sends the day's digest, so that the later ones are idle.
    pages = _pages()
    visitor = Visitor(url)
    # The pages take turns, so that a slow minute on the machine falls on all alike.
    _warming_up, *rounds = ([visitor.get(at) for at in pages.values()] for _ in range(ROUNDS + 1))
    figures = np.percentile(rounds, [50, 95], axis=0).T
    for (name, address), (median, p95) in zip(pages.items(), figures, strict=True):
        print(f"{median:6.0f} ms, 95 % within {p95:4.0f} ms, {_queries(address):3} queries  {name}")
    print(f"{max(_idle_sweep_ms() for _ in range(5)):6.0f} ms  the slowest of five idle sweeps")
    return visitor.errors + _crowd(url, list(pages.values()), crowd_seconds)


class Visitor:
    """An officer's browser, which fetches pages but not their styles and scripts."""

    def __init__(self, url: str) -> None:
        self.url, self.errors, self.text = url, 0, ""
        self.session = requests.Session()
        self.session.trust_env = False  # No proxy: the server is on loopback.
        name = settings.SESSION_COOKIE_NAME
        self.session.cookies[name] = _signed_in().cookies[name].value

    def get(self, address: str) -> float:
        return self._timed("GET", address, 200)

    def comment(self, case_id: int) -> float:
        address = reverse("case-comment", args=[case_id])
        self.get(address)
        hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="(\w*)"', self.text))
        return self._timed("POST", address, 302, hidden | {"text": "An invented comment."})

    def _timed(self, method: str, address: str, expected: int, form: dict | None = None) -> float:
        began = time.perf_counter()
        try:
            response = self.session.request(
                method, self.url + address, data=form, allow_redirects=False, timeout=60
            )
        except requests.RequestException:
            self.errors += 1
        else:
            self.errors += response.status_code != expected
            self.text = response.text
        return 1000 * (time.perf_counter() - began)


def _pages() -> dict[str, str]:
    closed = Request.objects.filter(status=Status.PARTLY_REFUSED, direction="outgoing").last()
    request_list, register, record = map(reverse, ("request-list", "register-list", "event-list"))
    return {
        "home page": reverse("home"),
        "requests": request_list,
        "requests, searched": f"{request_list}?q=valka",
        "requests, sorted, page 20": f"{request_list}?sort=-received_on&page=20",
        "register": register,
        "register, searched": f"{register}?q=valka",
        "register, sorted, page 20": f"{register}?sort=-margin_db&page=20",
        "cell lists": reverse("cell-list-list"),
        "interference cases": reverse("complaint-list"),
        "operator arrangements": reverse("operator-arrangement-list"),
        "incoming mail": reverse("message-list"),
        "outgoing mail": reverse("outbox-list"),
        "record": record,
        "record, searched": f"{record}?q=valka",
        "record, the last year's": f"{record}?since={timezone.localdate() - timedelta(days=365)}",
        "record, searched for what most entries hold": f"{record}?q=est",
        "record, searched for an old year": f"{record}?q={timezone.localdate().year - 6}",
        "search for a site": f"{reverse('search')}?q=ainazi",
        "search for a PCI": f"{reverse('search')}?q=PCI+56",
        "search in vain": f"{reverse('search')}?q=nowhere",
        "a closed request": closed.get_absolute_url(),
        "the neighbour's open request": _most_crowded().get_absolute_url(),
    }


def _most_crowded() -> Request:
    """Of the neighbour's open requests, one with the most home cells in reach."""
    # The first are the stories themselves, and a copy's evidence keeps its story's site.
    first = Request.objects.filter(status=Status.OPEN, direction="incoming").order_by("pk")[:5]
    return max(first, key=lambda each: len(study(each.cells_with_evidence())[0].nearby))


def _signed_in() -> Client:
    client = Client(SERVER_NAME="127.0.0.1")
    client.force_login(User.objects.get(role=Role.OFFICER))
    return client


def _queries(address: str) -> int:
    client = _signed_in()
    with CaptureQueriesContext(connection) as made:
        client.get(address)
    return len(made)


def _idle_sweep_ms() -> float:
    began = time.perf_counter()
    if problems := sweep():
        raise RuntimeError(problems)
    return 1000 * (time.perf_counter() - began)


def _crowd(url: str, addresses: list[str], seconds: int) -> int:
    """Nobody pauses between pages, one act in ten is a comment, and a sweep runs every 10 s."""
    visitors = [Visitor(url) for _ in range(USERS)]
    cases = list(Request.objects.order_by("-pk").values_list("pk", flat=True)[:USERS])
    end = time.monotonic() + seconds

    def work(number: int) -> list[float]:
        visitor, chance, times = visitors[number], random.Random(number), []
        while time.monotonic() < end:
            if chance.random() < 0.1:
                times.append(visitor.comment(cases[number]))
            else:
                times.append(visitor.get(chance.choice(addresses)))
        return times

    with ThreadPoolExecutor(USERS) as pool:
        results, errors = pool.map(work, range(USERS)), 0
        while time.monotonic() < end:
            errors += len(sweep())
            time.sleep(10)
        times = [each for result in results for each in result]
    errors += sum(each.errors for each in visitors)
    p95 = np.percentile(times, 95)
    print(f"{USERS} users, {seconds} s: {len(times)} acts, {errors} errors, 95 % in {p95:.0f} ms")
    return errors

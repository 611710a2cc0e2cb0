"""Forms posted at the same moment, over real HTTP to a threaded server."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from django.conf import settings
from django.urls import reverse

from coordination.models.requests import Request
from coordination.services import cases
from coordination.services.requests.events import RequestEvent
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import draft, outcomes, under_way
from tests.shared import EXAMPLES

CSRF_TOKEN = "t" * 32


@pytest.fixture
def at_once(live_server, transactional_db, client_of, travel):
    """`at_once((user, address, typed), ...)` posts each form, and returns the pages that follow."""
    travel("2027-03-01")

    def post(session, address, typed, files=None):
        cookies = {settings.SESSION_COOKIE_NAME: session, settings.CSRF_COOKIE_NAME: CSRF_TOKEN}
        form = typed | {"csrfmiddlewaretoken": CSRF_TOKEN}
        with requests.Session() as browser:
            browser.trust_env = False
            page = browser.post(live_server.url + address, form, files=files, cookies=cookies)
        assert page.status_code == 200
        return page.text

    def post_all(*forms):
        sessions = [client_of(form[0]).session.session_key for form in forms]
        with ThreadPoolExecutor(len(forms)) as threads:
            return list(threads.map(lambda key, form: post(key, *form[1:]), sessions, forms))

    return post_all


@pytest.fixture
def neck_and_neck(monkeypatch):
    """Call it to have the next two acts both read their case before either begins to write."""

    def arm():
        both, turns, writing = threading.Barrier(2, timeout=60), [1, 2], cases.writing

        def writing_together():
            if turns and turns.pop():
                both.wait()
            return writing()

        monkeypatch.setattr(cases, "writing", writing_together)

    return arm


def address(action, request):
    return reverse(f"request-{action}", args=[request.pk])


def test_of_two_officers_one_is_saved_and_the_other_is_told(
    at_once, neck_and_neck, officer, approver
):
    request = under_way()
    cell = request.cells.get().pk
    typed = {"dated": "2027-02-25", "edition": request.edition}
    forms = {
        "agreed": (officer, typed | {f"outcome-{cell}": "agreed"}),
        "refused": (approver, typed | {f"outcome-{cell}": "refused", f"text-{cell}": "Too near."}),
    }
    neck_and_neck()

    pages = at_once(*((user, address("reply", request), form) for user, form in forms.values()))

    told = ["changed while you were working" in page for page in pages]
    assert sorted(told) == [False, True]
    saved = list(forms)[told.index(False)]
    assert outcomes(request) == [(saved, "2027-02-25")]
    assert request.events.get(kind=RequestEvent.REPLIED).author == forms[saved][0]
    assert request.decisions.count() == 1


def test_a_double_click_sends_once(at_once, neck_and_neck, approver, smtp_server):
    request = draft()
    click = (approver, address("send", request), {"edition": request.edition})
    neck_and_neck()

    at_once(click, click)

    assert [each["To"] for each in smtp_server.messages] == [NEIGHBOUR_EMAIL]
    assert request.outgoing_mail.count() == 1
    assert request.events.filter(kind=RequestEvent.APPROVED).count() == 1


def test_requests_opened_together_get_a_reference_each(at_once, officer):
    header, *rows = (EXAMPLES / "cells-lva.csv").read_bytes().splitlines(keepends=True)
    typed = {"received_on": "2027-02-20"}
    uploads = [{"file": ("cell.csv", header + row)} for row in rows[:4]]

    at_once(*((officer, reverse("request-open"), typed, each) for each in uploads))

    references = sorted(Request.objects.values_list("reference", flat=True))
    assert references == [f"LVA-EST-2027-000{number}" for number in (1, 2, 3, 4)]

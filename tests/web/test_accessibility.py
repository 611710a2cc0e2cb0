"""Every page meets WCAG 2.1 AA as far as axe-core can tell, fits a phone, and logs no error.

A new route fails here until a link leads to it, a step below opens it, or it is listed as no page.
"""

from datetime import timedelta

import numpy as np
import pytest
from django.core.cache import cache
from django.urls import reverse

from coordination.data import bundled_arrangement
from coordination.formats.spreadsheets import write_cells
from coordination.models.accounts import Role, User
from coordination.models.amendments import Amendment
from coordination.models.office import Contact, Office
from coordination.models.operator_arrangements import OperatorArrangement
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Request
from coordination.models.reviews import ListReview
from coordination.rules.amendments import Measure
from coordination.services import accounts, demo, downloads, files, follow_ups, paperwork
from coordination.services.amendments import proposals as amendments
from coordination.services.amendments.forecast import start_trial
from coordination.services.cell_lists import chunks
from coordination.services.libraries.terrain import load_tiles
from coordination.services.operator_arrangements.proposals import Proposal, propose
from coordination.services.requests import timing
from tests import letters
from tests.arrangements import template
from tests.cells import sample
from tests.radio.support import write_tile
from tests.services.register.support import upload
from tests.web.accounts.support import PASSWORD, app_code
from tests.web.inspection import Inspector, crawl
from tests.web.routes import NO_PAGES, all_routes

pytestmark = pytest.mark.accessibility

REQUIRED_AND_EMPTY = "main form[method=post][novalidate] :required:invalid"


@pytest.fixture
def inspector(page, live_server, page_problems, settings):
    settings.DEMO = True
    page.set_default_timeout(120_000)
    yield Inspector(page, page_problems)
    cache.clear()  # Of the failed sign-ins.


def test_every_page_is_accessible(inspector, client_of, page_of, monkeypatch, tmp_path):
    first_run(inspector)
    demo.stage_everything(PASSWORD)
    load_tiles([write_tile(tmp_path / "valka.tif", np.full((50, 50), 60))], by=None)
    administrator = User.objects.get(role=Role.ADMINISTRATOR)
    draft_cases(by=administrator)

    signing_in(inspector)
    # Before the list below, which counts as the operator's answer.
    inspector.visit(reverse("list-review-stop", args=[ListReview.objects.get().pk]))
    for address in crawl(
        client_of(administrator), ["/", *acts_not_now_offered(administrator)], NO_PAGES
    ):
        inspector.visit(address)
        if inspector.page.locator(REQUIRED_AND_EMPTY).count():
            inspector.submit()
    uploading_a_list(inspector, monkeypatch)
    two_step_sign_in(inspector)
    secrets_shown_once(inspector)
    first_password(inspector, User.objects.get(role=Role.VIEWER), page_of)
    error_pages(inspector)

    pages = {route.name for route in all_routes() if not route.is_in_api} - NO_PAGES
    never_seen = [f"{name} was never seen." for name in sorted(pages - inspector.routes)]
    assert not inspector.findings + never_seen, "\n".join(inspector.findings + never_seen)


def test_the_inspector_finds_what_it_is_there_for(page, page_problems):
    inspector = Inspector(page, page_problems)
    body = '<img src="data:," width="900"><a href="#gone">Up</a><script>console.error("X")</script>'
    page.route("**/*", lambda route: route.fulfill(body=body, content_type="text/html"))

    inspector.visit("http://127.0.0.1/")

    for fault in ("image-alt", "leads to nothing", "sideways", "Console: X"):
        assert fault in "\n".join(inspector.findings)


def first_run(inspector):
    inspector.visit(reverse("first-run", args=[accounts.first_run_link().split("/")[-2]]))
    inspector.submit()
    inspector.visit(reverse("first-run", args=["used-up"]), status=404)


def signing_in(inspector):
    inspector.visit(reverse("account_reset_password"))
    inspector.visit(reverse("account_login"))
    inspector.submit(login="administrator", password="wrong")
    inspector.submit(password=PASSWORD)


def acts_not_now_offered(by):
    """Forms that no page of the demo links to."""
    mail = OutgoingMail.objects.filter(state=OutgoingMail.State.SENT, case__isnull=False).last()
    bounce = letters.arrive(letters.report(f"Message-ID: {mail.message_id}\n\n".encode()))
    theirs = Request.objects.get(reference="DEMO-17/0131")
    more_data = letters.letter(theirs.reference, files=[letters.sheet(sample("E001-3"))])
    on_their_request = [letters.arrive(more_data).pk, theirs.pk]
    follow_up = follow_ups.plan(theirs, "Call them.", Office.current().today(), by=theirs.owner)
    trial = start_trial(template("tdd", key="tried", transmit_band_mhz=(2300, 2400)))
    draft = Request.objects.get(cells__evidence__cell_id="L007-3")
    upload(sample("L007-3", erp_dbw=35))
    timing.extend(theirs, theirs.final_day + timedelta(days=9), "Agreed by telephone.", by=by)
    # As a clock that ran ahead would leave it.
    misdated = Request.objects.filter(cells__evidence__cell_id="L003-3")
    misdated.update(reminder_sent_on=Office.current().today() + timedelta(days=400))
    user, contact = User.objects.get(role=Role.VIEWER), Contact.objects.first()
    return [
        *(reverse(name) for name in ("border-restore", "logo-remove")),
        *(reverse(name, args=[user.pk]) for name in ("user-reactivate", "user-two-step-off")),
        *(reverse(f"outbox-{act}", args=[mail.pk]) for act in ("cancel", "retry", "sent-by-hand")),
        reverse("outbox-approve", args=[mail.pk]),
        reverse("letter-page", args=[theirs.pk, "incoming", "acknowledgement"]),
        reverse("follow-up-done", args=[theirs.pk, follow_up.number]),
        reverse("contact-remove", args=[contact.pk]),
        reverse("message-report", args=[bounce.pk, mail.case_id]),
        reverse("message-reminder", args=on_their_request),
        reverse("incoming-complete", args=on_their_request),
        reverse("arrangement-trial", args=[trial.pk]),
        reverse("arrangement-trial-changes", args=[trial.pk]),
        reverse("date-confirm"),
        reverse("message-view", args=on_their_request),
        reverse("paperwork", args=[paperwork.order(downloads.case_file, theirs.pk, by=by).pk]),
        reverse("incoming-send", args=[Request.objects.get(reference="DEMO-17/0114").pk]),
        reverse("request-annul", args=[misdated.get().pk]),
        reverse("request-strike-out", args=[theirs.pk]),
        *(reverse(f"request-{act}", args=[draft.pk]) for act in ("newer-data", "send")),
        reverse("search", query={"q": "Valka"}),
    ]


def draft_cases(by):
    """The demo has sent all that it has of these kinds."""
    agreed = OperatorArrangement.objects.first()
    operators = [(each.operator, each.band) for each in agreed.participants.all()]
    today = Office.current().today()
    terms = {"border_dbuv_m": 75, "inner_dbuv_m": 49, "first_day": today}
    proposal = Proposal(
        title="Draft", version=agreed.version, band=agreed.band, participants=operators, **terms
    )
    propose(proposal, by=by)
    amendments.withdraw(Amendment.objects.last(), "To make way.", by=by)
    amendments.propose(
        bundled_arrangement().key,
        Measure.MUTUAL_CANCELLATION,
        today + timedelta(days=90),
        reason="A draft.",
        by=by,
    )


def uploading_a_list(inspector, monkeypatch):
    def submit(content):
        inspector.page.goto(reverse("cell-list-upload"))
        file = {"name": "cells.csv", "mimeType": "text/csv", "buffer": content}
        inspector.page.set_input_files("#id_file", file)
        inspector.submit()

    monkeypatch.setattr(chunks, "CELLS_A_CHUNK", 1)
    monkeypatch.setattr(chunks, "CELLS_A_CHUNK_WITH_TERRAIN", 1)
    content = write_cells([sample(), sample("L001-2")], "csv")
    submit(content.replace(b"LTE", b"Morse"))
    submit(content.replace(b"erp_dbw", b"ERP"))
    inspector.page.get_by_label("ERP").select_option("erp_dbw")
    inspector.submit()
    assert inspector.page.get_by_text("0 of 2 cells assessed").is_visible()
    inspector.visit(inspector.page.url + "retry/")


def secrets_shown_once(inspector):
    page = inspector.page
    inspector.visit(reverse("account_reauthenticate"))
    inspector.submit(password=PASSWORD)
    inspector.visit(reverse("token-issue"))
    page.get_by_role("radio").first.check()
    inspector.submit(name="Planning tool")
    inspector.visit(reverse("token-list"))
    inspector.press(page.get_by_role("link", name="Revoke"))

    inspector.visit(reverse("user-invite"))
    inspector.submit(first_name="Invented", email="new@lv.example")
    link = page.inner_text("#link")
    inspector.visit(link[link.index("/account/") :])


def two_step_sign_in(inspector):
    page = inspector.page
    inspector.visit(reverse("account_reauthenticate"))
    inspector.submit(password=PASSWORD)
    inspector.visit(reverse("mfa_activate_totp"))
    inspector.submit(code=app_code(page.inner_text("#key")))
    recovery_code = page.locator("main li").first.inner_text()
    for name in ("index", "reauthenticate", "generate_recovery_codes", "deactivate_totp"):
        inspector.visit(reverse(f"mfa_{name}"))

    page.context.clear_cookies()
    page.goto(reverse("account_login"))
    inspector.submit(login="administrator", password=PASSWORD)
    inspector.submit(code=recovery_code)


def first_password(inspector, user, page_of):
    user.set_unusable_password()
    user.save()
    page_of(user)
    inspector.visit(reverse("account_set_password"))


def error_pages(inspector):
    inspector.visit("/nowhere/", status=404)
    inspector.visit(reverse("user-list"), status=403)
    lost = files.store("lost.pdf", b"a file that the disk has lost")
    lost.content.storage.delete(lost.content.name)
    inspector.visit(lost.get_absolute_url(), status=500)

    inspector.page.goto(reverse("account_logout"))
    inspector.page.context.clear_cookies(name="csrftoken")
    inspector.submit(status=403)

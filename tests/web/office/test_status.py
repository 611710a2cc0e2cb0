import pytest
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from coordination.models.heartbeats import Heartbeat
from coordination.models.office import Office
from coordination.services import files, health, outbox
from coordination.services.sweep import sweep

BANNER = "Deadlines have not been checked since"
SECRET = "s3cret-of-the-office"


@pytest.fixture
def swept(office, travel):
    travel("2027-02-01", "12:00")
    sweep()


def failing(client):
    response = client.get("/health/")
    names = [name for name, passes in response.json()["checks"].items() if not passes]
    assert response.status_code == (503 if names else 200)
    return names


def test_a_monitor_learns_which_checks_pass_and_nothing_else(swept, client):
    checks = dict.fromkeys(["database", "sweep", "outbox", "cache", "pdf"], True)

    assert client.get("/health/").json() == {"ok": True, "checks": checks}


def test_a_sweep_over_an_hour_late_fails_the_check_and_shows_on_pages(
    swept, viewer, client, client_of, travel
):
    travel("2027-02-01", "12:59")
    theirs = client_of(viewer)
    assert failing(client) == []
    assert BANNER not in theirs.get(reverse("outbox-list")).text

    travel("2027-02-01", "13:01")
    assert failing(client) == ["sweep"]
    assert BANNER in theirs.get(reverse("outbox-list")).text
    assert BANNER not in client.get(reverse("account_login")).text


def test_a_sweep_that_never_ran_is_late_an_hour_after_setting_up(viewer, client_of, time_machine):
    assert BANNER not in client_of(viewer).get(reverse("outbox-list")).text

    time_machine.move_to(timezone.now().timestamp() + 3660)
    assert BANNER in client_of(viewer).get(reverse("outbox-list")).text


def test_staff_see_a_problem_of_which_a_monitor_sees_only_the_fact(
    swept, viewer, client, client_of
):
    Heartbeat.objects.filter(job=Heartbeat.SWEEP).update(problem="The disk is full")

    assert failing(client) == ["sweep"]
    assert "disk" not in client.get("/health/").text
    assert "The disk is full" in client_of(viewer).get(reverse("status")).text


def test_a_mailbox_must_have_been_read_once_there_is_one(swept, client, imap_server):
    assert failing(client) == ["mailbox"]

    Heartbeat.objects.create(job=Heartbeat.MAILBOX, finished_at=timezone.now())
    assert failing(client) == []


def test_mail_that_the_server_has_not_taken_for_an_hour_fails(swept, client, smtp_server, travel):
    outbox.queue("accounts/test", {}, to="officer@lv.example", occasion=1)
    smtp_server.refuse(None, "451 Later")
    travel("2027-02-01", "13:01")
    sweep()
    assert failing(client) == ["outbox"]

    smtp_server.behave()
    travel("2027-02-01", "13:05")
    sweep()
    assert failing(client) == []


def test_a_pdf_that_cannot_be_made_fails(swept, client, request):
    logo = files.store("logo.png", b"about to be lost")
    Office.objects.update(logo=logo)
    logo.content.storage.delete(logo.content.name)
    health.trials.clear()
    request.addfinalizer(health.trials.clear)

    assert failing(client) == ["pdf"]


def test_a_database_that_does_not_answer_gives_503(swept, client):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for table in ("office", "heartbeat"):
            cursor.execute(f"ALTER TABLE coordination_{table} RENAME TO lost_{table}")

    assert failing(client) == ["database"]


def test_a_cache_that_does_not_answer_fails(swept, client, settings, redis_server):
    settings.CACHES = {"default": settings.SHARED_CACHE | {"LOCATION": redis_server.url}}
    assert failing(client) == []

    redis_server.stop()
    assert failing(client) == ["cache"]


def test_only_the_health_route_answers_without_https(swept, client, settings):
    settings.SECURE_SSL_REDIRECT = True

    response = client.get("/health/")

    assert (response.status_code, dict(response.cookies)) == (200, {})
    assert client.get(reverse("account_login")).url.startswith("https://")


def test_a_test_mail_goes_to_whoever_asked(officer, client_of, smtp_server):
    response = client_of(officer).post(reverse("test-mail"), follow=True)

    assert "The mail server accepted" in response.text
    assert [each.recipients for each in smtp_server.deliveries] == [[officer.email]]


@pytest.mark.parametrize("password", [SECRET, f"{SECRET}/x", f"{SECRET}#x", f"[{SECRET}]"])
def test_a_failed_test_mail_says_why_but_not_the_password(
    officer, client_of, smtp_server, settings, caplog, password
):
    settings.EMAIL_URL = smtp_server.url.replace("://", f"://127.0.0.1:{password}@")

    page = client_of(officer).post(reverse("test-mail"), follow=True).text

    assert "The message was not sent" in page
    assert SECRET not in page + caplog.text


@pytest.mark.parametrize(("scheme", "warns"), [("smtp", True), ("smtp+tls", False)])
def test_a_mail_password_sent_in_clear_is_warned_of(viewer, client_of, settings, scheme, warns):
    settings.EMAIL_URL = f"{scheme}://office:{SECRET}@mail.lv.example"

    page = client_of(viewer).get(reverse("status")).text
    assert ("unencrypted" in page, SECRET in page) == (warns, False)

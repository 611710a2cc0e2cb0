"""No one message, server or PDF keeps another case's reminder waiting."""

import signal
import time
from datetime import date

import pytest

from coordination.services import background
from coordination.services import sweep as sweeping
from coordination.services.requests import due
from coordination.services.sweep import sweep
from coordination.services.time_limits import time_limit
from tests.conftest import NEIGHBOUR_EMAIL
from tests.requests import fresh, outcomes, swept, under_way


@pytest.fixture(autouse=True)
def _day_zero(travel, office):
    travel("2027-02-20")


@pytest.fixture
def in_worker(monkeypatch):
    monkeypatch.setattr(background, "is_worker", lambda: True)


def stick(*args, **options):
    while True:
        try:
            time.sleep(60)
        except Exception:  # As the code that forgives a bad message does.
            continue


def notices(smtp_server):
    return [
        (each["Subject"].partition(": ")[2], len(list(each.iter_attachments())))
        for each in smtp_server.messages_to(NEIGHBOUR_EMAIL)
    ]


def test_a_step_that_sticks_is_cut_off_and_the_reminder_goes(smtp_server, travel, monkeypatch):
    request = under_way()
    monkeypatch.setattr(sweeping, "STEPS", (stick, *sweeping.STEPS))
    limits = iter([0.05])
    monkeypatch.setattr(sweeping, "time_limit", lambda seconds: time_limit(next(limits, seconds)))
    travel("2027-04-06")

    assert sweep() == ["stick: cut off after 0.05 s"]
    assert fresh(request).reminder_sent_on == date(2027, 4, 6)


def test_the_workers_own_alarm_outlasts_a_time_limit():
    signal.alarm(900)
    with time_limit(5):
        pass
    assert 800 < signal.alarm(0) <= 900


def test_a_worker_leaves_a_large_decision_to_the_job_queue(
    in_worker, smtp_server, travel, monkeypatch, run_jobs
):
    monkeypatch.setattr(due, "MOST_CELLS_IN_PASSING", 1)
    large, small = under_way("L001-1", "L001-2"), under_way("L001-3")
    travel("2027-04-27")
    for _ in range(2):
        assert [swept(each).decisions.count() for each in (large, small)] == [0, 1]

    run_jobs()
    assert large.decisions.count() == 1
    assert notices(smtp_server) == [("Notice of tacit coordination", 1)] * 2


def test_a_pdf_that_never_ends_lets_the_notice_go_as_text(
    in_worker, smtp_server, travel, monkeypatch, run_jobs
):
    request = under_way()
    travel("2027-04-27", "12:00")
    with monkeypatch.context() as patch:
        patch.setattr("weasyprint.HTML.render", stick)
        patch.setattr(due, "QUICK_PDF_S", 0.5)
        assert outcomes(swept(request)) == [("tacit", "2027-04-27")]
        travel("2027-04-27", "12:11")
        [problem] = sweep()
    assert "Its PDF is late" in problem
    assert notices(smtp_server) == [("Notice of tacit coordination", 0)]

    run_jobs()
    assert notices(smtp_server)[1:] == [("The decision as a PDF", 1)]

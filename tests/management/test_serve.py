"""`serve` as an office runs it: real processes, real signals, real servers."""

import os
import re
import signal
import subprocess
from urllib.request import urlopen

import pytest

from tests.servers.base import is_listening, wait_until
from tests.servers.borderdesk import PARTNER_EMAIL


def living_processes():
    """{pid: (parent's pid, command line)}"""
    table = subprocess.check_output(["ps", "-Aww", "-o", "pid=,ppid=,stat=,args="], text=True)
    rows = (line.split(None, 3) for line in table.splitlines())
    return {int(pid): (int(ppid), args) for pid, ppid, state, args in rows if state[0] != "Z"}


def children(pid, running=""):
    found = living_processes().items()
    return sorted(each for each, (parent, args) in found if parent == pid and running in args)


def forks_of(server, role):
    """Waits for a django-q2 cluster's workers, monitor and pusher."""

    def forks():
        workers = children(server.popen.pid, f"worker {role}")
        found = [fork for worker in workers for fork in children(worker)]
        return found if len(found) >= 3 else None

    return server.wait_until(forks, f"the {role} cluster")


def family_of(server):
    forks = forks_of(server, "sweep") + forks_of(server, "assessments")
    return {*forks, *children(server.popen.pid)}


def assert_sends_reminder(office, smtp_server):
    office.env["EMAIL_URL"] = smtp_server.url
    server = office.serve()
    (reminder,) = server.wait_until(lambda: smtp_server.messages_to(PARTNER_EMAIL), "the reminder")
    server.stop()
    (request,) = office.requests()
    assert request["reference"] in reminder["Subject"]
    assert "reminder" in reminder["Subject"].lower()
    assert request["reminder_sent_on"]
    assert "ERROR" not in server.output


def test_the_django_q2_cluster_sends_the_reminder_on_day_45(working_borderdesk, smtp_server):
    assert_sends_reminder(working_borderdesk, smtp_server)


@pytest.mark.postgresql  # Celery belongs to the large set-up.
def test_celery_beat_and_a_worker_send_it_too(working_borderdesk, smtp_server, redis_server):
    working_borderdesk.env["REDIS_URL"] = redis_server.url
    assert_sends_reminder(working_borderdesk, smtp_server)


def test_a_first_start_welcomes_a_second_is_refused_and_one_ctrl_c_stops_all(borderdesk):
    server = borderdesk.serve()
    (link,) = re.findall(rf"{server.url}/welcome/\S+", server.output)
    for address in (link, f"{server.url}/static/css/desk.css"):
        with urlopen(address) as response:
            assert (response.status, response.url) == (200, address)

    second = borderdesk.run("serve", "--port", server.port, check=False)
    assert second.returncode == 1
    assert f"Port {server.port} is in use" in second.stderr

    family = family_of(server)
    os.killpg(server.popen.pid, signal.SIGINT)  # As a terminal does.
    assert server.popen.wait(30) == 0
    wait_until(lambda: not family & living_processes().keys(), "the workers to end", timeout=5)
    assert not is_listening(server.port)
    assert "Traceback" not in server.output


def test_a_dead_scheduler_is_replaced_and_none_outlives_a_killed_server(working_borderdesk):
    server = working_borderdesk.serve()
    first_forks = forks_of(server, "sweep")
    os.kill(first_forks[0], signal.SIGKILL)
    server.wait_for_output("The scheduler's sweep worker died")
    family = family_of(server)
    assert not set(first_forks) & living_processes().keys()

    server.popen.kill()
    wait_until(lambda: not family & living_processes().keys(), "the workers to end", timeout=30)

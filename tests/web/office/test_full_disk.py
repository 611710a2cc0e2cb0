import resource
import signal
from contextlib import contextmanager

import pytest
from django.urls import reverse

from coordination.models.tokens import Purpose
from coordination.services import tokens
from coordination.services.sweep import sweep
from tests.shared import EXAMPLES


@contextmanager
def no_file_may_grow():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


def test_the_health_check_fails_while_nothing_can_be_written(viewer, client, client_of):
    sweep()
    theirs = client_of(viewer)
    assert client.get("/health/").status_code == 200

    with no_file_may_grow():
        answer, page = client.get("/health/"), theirs.get(reverse("status"))
    assert (answer.status_code, answer.json()["checks"]["disk"]) == (503, False)
    assert "Nothing can be written" in page.text


@pytest.fixture
def upload(officer, client):
    secret = tokens.issue(officer, Purpose.API, "Test")

    def post():
        with (EXAMPLES / "cells-lva.csv").open("rb") as file:
            headers = {"Authorization": f"Bearer {secret}"}
            return client.post("/api/v1/cell-lists", {"file": file}, headers=headers)

    return post


def test_the_api_says_in_json_that_the_disk_is_full(upload, monkeypatch):
    def write_to_a_full_disk(*args, **options):
        with open("/dev/full", "wb", buffering=0) as full:  # noqa: PTH123
            full.write(b"x")

    monkeypatch.setattr("coordination.services.files.put_in_storage", write_to_a_full_disk)

    answer = upload()
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")


def test_any_other_failure_of_the_api_is_json_too(upload, client, monkeypatch):
    monkeypatch.setattr("coordination.services.files.put_in_storage", None)
    client.raise_request_exception = False

    answer = upload()
    assert (answer.status_code, answer.json()["code"]) == (500, "server_error")

"""Documents that a worker makes. Here the queue is always lost, and the sweep does its work."""

import hashlib
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from coordination.models.heartbeats import Heartbeat
from coordination.models.paperwork import Paperwork
from coordination.rules.outcomes import Outcome
from coordination.services import cases, paperwork
from coordination.services.attention import needing_attention
from coordination.services.letters.dispatch import send_soon
from coordination.services.requests import answers
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter
from tests.pdfs import text_of
from tests.requests import draft, fresh, reply, swept, under_way
from tests.services.interference.support import complaint
from tests.signing import files_in


@pytest.fixture(autouse=True)
def _workers_run(office, travel, smtp_server):
    travel("2027-03-01")
    Heartbeat.objects.create(job=Heartbeat.WORKER, finished_at=timezone.now())


def test_the_page_only_orders_the_letter_and_it_goes_once_as_approved(
    approver, client_of, smtp_server
):
    request, client = draft(), client_of(approver)
    send, progress = (
        reverse(each, args=[request.pk]) for each in ("request-send", "case-progress")
    )

    first = client.post(send, {"our_ref": "4-1/77"}, follow=True)
    second = client.post(send, {"our_ref": "changed"}, follow=True)

    assert progress in first.text
    assert "already approved" in second.text
    assert not request.outgoing_mail.exists()
    assert swept(request).received_on == date(2027, 3, 1)
    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert "4-1/77" in message.get_body().get_content()
    assert client.get(progress)["HX-Refresh"] == "true"


def test_a_case_that_changes_after_its_approval_is_not_sent(approver, officer):
    request = draft("L001-1", "L001-2")
    send_soon("requests/request", request, by=approver)
    answers.withdraw(fresh(request), [request.cells.first()], "Not built.", by=officer)

    assert swept(request).is_draft
    assert "changed after" in needing_attention(date(2027, 3, 1))[0].detail


def test_the_claim_of_a_dead_worker_lapses(approver, travel):
    request = draft()
    send_soon("requests/request", request, by=approver)
    Paperwork.objects.update(claimed_until=timezone.now() + paperwork.CLAIM, attempts=1)

    assert swept(request).is_draft
    travel("2027-03-01", "12:20")
    assert swept(request).received_on


def test_a_download_is_its_askers_alone_and_is_not_kept(viewer, officer, client_of, travel):
    client = client_of(viewer)
    button = reverse("case-file", args=[complaint(by=officer).pk])
    [address] = {client.get(button).url for _click in range(2)}
    paperwork.catch_up()
    result = Paperwork.objects.get().result

    assert "report.pdf" in files_in(client.get(f"{address}?file").getvalue())
    assert client_of(officer).get(f"{address}?file").status_code == 404
    travel("2027-03-02")
    paperwork.catch_up()
    assert not result.storage.exists(result.name)


def test_the_case_file_holds_everything_with_its_checksum(officer, tmp_path):
    request = under_way()
    received = letter(request.reference)
    arrive(received)
    cases.comment(request, "Rang them.", [("../note.txt", b"Invented")], by=officer)
    reply(request, "2027-02-25", Outcome.AGREED, by=officer)
    decision = swept(request).decisions.get().file.read()

    call_command("case_file", request.reference.lower(), "-o", tmp_path / "out.zip")

    files = files_in((tmp_path / "out.zip").read_bytes())
    sums = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert {decision, received, b"Invented"} <= set(files.values())
    assert "evidence/0001-L001-1.json" in files
    assert "Rang them." in text_of(files["index.pdf"])
    with pytest.raises(CommandError, match="No case has"):
        call_command("case_file", "nothing", "-o", tmp_path / "out.zip")

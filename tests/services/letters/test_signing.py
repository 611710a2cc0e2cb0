"""Letters that wait for a signature, the office's seal, and containers that arrive."""

from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pyhanko.pdf_utils.reader import PdfFileReader

from coordination.formats.notices import Notice
from coordination.models.requests import Letter
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import delivery
from coordination.services.attention import needing_attention
from coordination.services.inbox.attachments import enclosures_of
from coordination.services.incoming import answering
from coordination.services.incoming.letters import acknowledge
from coordination.services.letters import signing
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter, t12
from tests.pdfs import text_of
from tests.requests import fresh, outcomes, sent, swept, under_way
from tests.signing import SIGNER, card, container, files_in, pkcs12_of, signed_pdf, zipped


@pytest.fixture(autouse=True)
def _all_are_signed(administrator, travel, smtp_server):
    travel("2027-03-01")
    signing.choose_kinds([kind.purpose for kind in signing.signable()], by=administrator)


@pytest.fixture
def acknowledgement(officer):
    acknowledge(under_way("E001-1"), "", by=officer)
    return signing.unsigned().get()


def test_day_0_is_the_day_on_which_the_signed_request_goes(
    approver, officer, client_of, travel, smtp_server
):
    request, client = swept(sent(by=approver)), client_of(officer)
    mail = signing.unsigned().get()
    assert (request.received_on, smtp_server.messages_to(NEIGHBOUR_EMAIL)) == (None, [])
    with pytest.raises(Refusal, match="waits for a signature"):
        delivery.record_sent_by_hand(mail, date(2027, 3, 1), by=officer)
    download = client.get(reverse("outbox-to-sign", args=[mail.pk, "container"]))
    signed = container(files_in(download.getvalue()))

    travel("2027-03-04")
    client = client_of(officer)
    pages = [
        client.post(
            reverse("outbox-sign", args=[mail.pk]),
            {"file": SimpleUploadedFile("x.edoc", signed)},
            follow=True,
        ).text
        for _click in range(2)
    ]

    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert [each.get_content() for each in message.iter_attachments()] == [signed]
    assert (message["Message-ID"], message["Subject"]) == (mail.message_id, mail.subject)
    assert message["Date"].datetime.date() == fresh(request).received_on == date(2027, 3, 4)
    assert f"Signed by {SIGNER}" in pages[0]
    assert "no longer waits" in pages[1]
    words = text_of(signing.letter_to_sign(mail.pk)[1])
    assert all(each.sha256 in words for each in mail.attachments.all())


def test_only_this_very_letter_signed_is_taken(acknowledgement, officer):
    name, pdf = signing.letter_to_sign(acknowledgement.pk)
    of_another = files_in(container({"other": b"x"})) | {name: pdf}
    del of_another["other"]

    for content, cause in (
        (pdf, "no signature"),
        (zipped({name: pdf}), "no signature"),
        (container({name: pdf + b" "}), "does not hold"),
        (container({name: pdf, "extra.txt": b"x"}), "extra.txt, which is no part"),
        (zipped(files_in(container({name: pdf})) | {"copy.pdf": pdf}), "copy.pdf is not signed"),
        (zipped(of_another), "Broken"),
        (container({name: pdf}, card(last_year=2021)), "period of validity"),
        (container({name: pdf})[:-40], "damaged"),
        (b"Dear colleague", "neither"),
    ):
        with pytest.raises(Refusal, match=cause):
            signing.accept_signed(acknowledgement, "x.asice", content, by=officer)
    [signature] = signing.accept_signed(acknowledgement, "x.pdf", signed_pdf(pdf), by=officer)

    assert (signature.signer, acknowledgement.state) == (SIGNER, "waiting")


def test_an_unsigned_answer_is_the_loudest_line_and_then_goes_as_it_is(
    officer, approver, travel, smtp_server
):
    request = under_way("E001-1")
    under_way("E002-1", received="2027-02-19")  # Unanswered, and due sooner.
    refusal = {request.cells.get(): Ruling(Outcome.REFUSED, text="Too strong.")}
    answering.prepare(request, refusal, by=officer)
    answering.send(request, by=approver)
    sweep()
    mail = signing.unsigned().get()

    travel("2027-04-20")
    assert needing_attention(date(2027, 4, 20))[0].url == reverse("outbox-sign", args=[mail.pk])
    travel(request.final_day, "11:59")
    signing.release_overdue()
    assert signing.unsigned().exists()
    travel(request.final_day, "12:01")
    signing.release_overdue()
    delivery.deliver_due()

    mail.refresh_from_db()
    assert mail.sent_on == request.final_day
    assert outcomes(request)[0][0] == Outcome.REFUSED
    assert request.events.filter(kind=signing.SigningEvent.WAIVED, author=None).exists()


def test_the_reminder_and_a_sealed_tacit_decision_never_wait(travel, settings, tmp_path):
    settings.SEAL_FILE, settings.SEAL_PASSWORD = tmp_path / "seal.p12", "wrong"
    settings.SEAL_FILE.write_bytes(pkcs12_of(card("rsa")))
    request = under_way()
    travel("2027-04-06")
    sweep()
    travel("2027-04-27")

    assert "cannot be sealed" in sweep()[0]
    assert not request.decisions.exists()
    settings.SEAL_PASSWORD = "secret"
    pdf = swept(request).decisions.get().file.read()

    went = request.outgoing_mail.filter(state="sent", to=NEIGHBOUR_EMAIL)
    assert [each.purpose for each in went] == [Letter.REMINDER, Letter.DECISION, Letter.DECISION]
    [seal] = PdfFileReader(BytesIO(pdf)).embedded_signatures
    assert seal.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
    assert seal.evaluate_signature_coverage().name == "ENTIRE_FILE"


def test_a_container_that_arrives_shows_its_documents_and_signers(officer, client_of):
    inner = container(dict([t12(Notice(sample("E001-1")))]))
    outer = zipped(files_in(container({"päring.asice": inner})) | {"added.txt": b"Later"})

    message = arrive(letter(files=[("letter.edoc", outer)]))

    page = client_of(officer).get(message.get_absolute_url()).text
    names = [each.name for each in enclosures_of(message)]
    assert names == ["letter.edoc", "päring.asice", "notices.txt", "added.txt"]
    assert message.looks_like_request
    assert page.count(SIGNER) == 2
    assert "No intact signature covers added.txt" in page
    assert "does not check trust lists" in page

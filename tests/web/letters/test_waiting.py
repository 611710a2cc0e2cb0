"""A letter that has not gone keeps up with what happens meanwhile."""

from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.models.office import Contact, Office
from coordination.models.requests import Letter
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import contacts, correspondence, delivery, letters
from coordination.services.amendments import proposals
from coordination.services.incoming import answering
from coordination.services.interference import steps
from coordination.services.letters import signing
from coordination.services.operator_arrangements import acts
from coordination.services.operators import directory
from coordination.services.requests import drafts
from coordination.services.sweep import sweep
from tests.browsing import Visit
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, report
from tests.requests import approved, draft, fresh, reply, under_way
from tests.services.arrangements.support import proposed
from tests.services.interference.support import complaint
from tests.services.operators.support import consented, right_of
from tests.services.register.support import upload
from tests.signing import signed_pdf

TODAY = date(2027, 3, 1)
REFUSAL = Ruling(Outcome.REFUSED, text="Too strong.")


@pytest.fixture(autouse=True)
def _today(office, travel):
    travel(TODAY)


@pytest.fixture
def answer(officer, approver, client_of):
    """Refuses a cell of the neighbour's request, with whatever is added to the letter."""

    def send(request, cell=0, **cover):
        answering.prepare(fresh(request), {request.cells.all()[cell]: REFUSAL}, by=officer)
        Visit(client_of(approver), reverse("incoming-send", args=[request.pk])).submit(**cover)
        return request.outgoing_mail.latest("pk")

    return send


def test_the_letter_with_our_answer_cannot_be_cancelled_into_silence(answer, approver):
    mail = answer(under_way("E001-1"))

    with pytest.raises(Refusal, match="silence as consent"):
        delivery.give_up(mail, "A typing slip.", by=approver)


def test_an_answer_that_is_written_again_keeps_what_was_added(answer):
    request = under_way("E001-1", "E001-2")
    answer(request, our_ref="4.1-2/77", uploads=SimpleUploadedFile("study.txt", b"A study."))

    mail = answer(request, 1)

    assert mail.our_ref == "4.1-2/77"
    assert mail.attachments.filter(name="study.txt").exists()


def test_an_act_that_would_discard_a_signature_asks_first(
    answer, officer, administrator, client_of
):
    signing.choose_kinds([Letter.DECISION], by=administrator)
    mail = answer(under_way("E001-1"))
    signed = signed_pdf(signing.letter_to_sign(mail.pk)[1])
    signing.accept_signed(mail, "signed.pdf", signed, by=officer)

    page = Visit(client_of(officer), reverse("request-receipt", args=[mail.case_id]))
    page.submit(received_on="2027-02-19", reason="The stamp says so.")

    assert "will be cancelled" in page.text


def test_a_correction_after_the_final_day_waits_for_its_signature(
    answer, approver, administrator, smtp_server, travel
):
    answer(request := under_way("E001-1"))
    signing.choose_kinds([Letter.DECISION], by=administrator)
    travel("2027-05-10")

    reply(request, "2027-03-01", Outcome.AGREED, by=approver, correction="Mistyped.")
    sweep()

    assert (len(smtp_server.messages_to(NEIGHBOUR_EMAIL)), signing.unsigned().count()) == (1, 1)


def test_an_answer_that_one_approver_entered_waits_for_another(
    approver, administrator, smtp_server
):
    Office.objects.update(separate_approver=True)
    request = under_way("E001-1")

    reply(request, "2027-03-01", Outcome.AGREED, by=approver)
    sweep()

    assert smtp_server.messages_to(NEIGHBOUR_EMAIL) == []
    letters.release(request.outgoing_mail.get(), by=administrator)
    sweep()
    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 1


def test_a_bounced_answer_goes_to_the_corrected_address(answer, administrator, smtp_server):
    mail = answer(under_way("E001-1"))
    arrive(report(mail.eml.read()))

    contact = Contact.objects.get()
    contacts.change_contact(contact, "", "new@ee.example", is_addressee=True, by=administrator)
    delivery.retry(mail, by=administrator)
    sweep()

    assert [each["To"] for each in smtp_server.messages_to("new@ee.example")] == ["new@ee.example"]


def test_correcting_an_address_that_was_a_competitors_moves_only_its_own_letters(officer):
    alfa = directory.add_operator("LVA", "Alfa Mobilais", "radio@beta.example", by=None)
    directory.add_operator("LVA", "Beta Sakari", "radio@beta.example", by=None)
    request = under_way("L001-1", sample("L001-2", operator="Beta Sakari"))
    reply(request, "2027-03-01", REFUSAL, REFUSAL, by=officer)
    sweep()

    directory.change_operator(alfa, alfa.name, "radio@alfa.example", "", by=officer)

    told = {each.to: each.subject for each in request.outgoing_mail.all()}
    assert "Alfa" in told["radio@alfa.example"]
    assert "Beta" in told["radio@beta.example"]


def test_a_request_does_not_leave_the_signing_table_with_outdated_data(approver):
    upload(sample())
    mail = approved(request := draft())
    request.outgoing_mail.update(state="unsigned")
    upload(sample(erp_dbw=33))

    with pytest.raises(Refusal, match="Newer data"):
        signing.waive(mail, "Urgent.", by=approver)
    drafts.keep_drafted_data(fresh(request), by=approver)
    signing.waive(mail, "Urgent.", by=approver)


def test_reopening_a_complaint_cancels_the_letter_that_closes_it(approver):
    case = complaint(by=approver, received="2027-02-25")
    steps.close(case, on=TODAY, text="It has stopped.", tell=True, by=approver)

    steps.reopen(case, "The wrong case.", by=approver)

    assert case.outgoing_mail.get().state == "cancelled"


def test_a_corrected_last_day_replaces_the_letter_about_the_end(approver):
    right_of(), right_of("Delta Mobiil", "EST")
    arrangement = consented(approver)

    for year in (2027, 2028):
        acts.end(arrangement, date(year, 3, 31), "The operators ended it.", by=approver)

    assert "2028-03-31" in arrangement.outgoing_mail.get(purpose=acts.ENDED, state="waiting").body


def test_a_corrected_answer_to_a_proposal_replaces_the_first(approver):
    case = proposed("2027-09-01", by=approver, is_ours=False, levels={"border_dbuv_m": 60})
    ours = {"country": "LVA", "decided_on": TODAY, "by": approver}

    proposals.answer(case, given=True, **ours)
    proposals.answer(case, given=False, correction=True, note="The wrong button.", **ours)

    answers = case.outgoing_mail.filter(purpose="amendment/answer")
    assert [each.state for each in answers] == ["cancelled", "waiting"]


def test_outgoing_mail_is_found_in_either_case_of_any_letter(officer, client_of):
    correspondence.write(under_way(), NEIGHBOUR_EMAIL, "Ķekava (a mast)", "Text.", by=officer)

    assert "Ķekava" in client_of(officer).get(reverse("outbox-list"), {"q": "ķekava (a"}).text

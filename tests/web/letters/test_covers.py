"""What staff add to a letter, and the preview of what goes."""

import html
import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from coordination.models.events import Event
from coordination.models.letters import Cover
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.incoming import answering
from coordination.services.operators import directory, operator_for
from tests.browsing import Visit
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter
from tests.pdfs import text_of
from tests.requests import draft, fresh, swept, under_way
from tests.services.interference.support import complaint


@pytest.fixture(autouse=True)
def _office(office, travel):
    travel("2027-03-01")
    Office.objects.update(signatory_name="The Director", signatory_title="Spectrum Department")


@pytest.fixture
def at(client_of):
    return lambda user, route, *args: Visit(client_of(user), reverse(route, args=args))


def shown(visit):
    bodies = re.findall(r'<div class="letter long"[^>]*>(.*?)</div>', visit.main, re.DOTALL)
    return [html.unescape(each) for each in bodies]


def upload(name="annex.txt"):
    return SimpleUploadedFile(name, b"Invented annex")


def test_what_an_officer_prepares_is_what_the_approver_sees_and_what_goes(
    at, officer, approver, smtp_server
):
    request = draft()
    at(officer, "request-check", request.pk).submit(
        note="As discussed.",
        our_ref="4.1-2/77",
        your_ref="EE-8/123",
        cc='"Archive, EE" <archive@ee.example>; desk@lv.example',
        uploads=upload(),
        for_approver="yes",
    )
    assert not request.outgoing_mail.exists()

    visit = at(approver, "request-check", request.pk)
    [body] = shown(visit)
    visit.submit()

    [message] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert message.get_body().get_content().replace("\r\n", "\n") == body
    assert body.startswith("Our ref.: 4.1-2/77\nYour ref.: EE-8/123\n\nDear colleagues,")
    assert "As discussed.\n\nYours faithfully,\nThe Director\nSpectrum Department\n" in body
    assert message["Cc"] == "archive@ee.example, desk@lv.example"
    assert len(smtp_server.messages_to("archive@ee.example")) == 1
    assert [each.get_filename() for each in message.iter_attachments()][4:] == ["annex.txt"]
    assert not Cover.objects.exists()


def test_a_reference_finds_the_case_files_a_reply_and_is_quoted_in_the_reminder(
    at, approver, smtp_server, travel
):
    request = draft()
    at(approver, "request-check", request.pk).submit(our_ref="4.1-2/77", your_ref="EE-8/123")

    assert "Our ref. 4.1-2/77" in at(approver, "request-detail", request.pk).text
    assert request.reference in Visit(at(approver, "home").client, "/search/?q=ee-8/123").text
    assert not arrive(letter("About 4.1-2/771")).filings.exists()
    assert arrive(letter("About your 4.1-2/77")).filings.get().case_id == request.pk
    travel("2027-04-15")
    reminder = swept(request).outgoing_mail.get(purpose="requests/reminder")
    assert (reminder.our_ref, reminder.your_ref) == ("4.1-2/77", "EE-8/123")


def test_a_wrong_cc_sends_nothing_and_keeps_what_was_typed(at, approver):
    request = draft()
    visit = at(approver, "request-check", request.pk).submit(cc="archive", note="As discussed.")

    assert "Cc: “archive” is not an e-mail address." in visit.text
    assert visit.values["note"] == "As discussed."
    assert fresh(request).is_draft


def test_an_officer_cannot_send_from_the_letters_own_page(at, officer):
    request = draft()
    assert "only an approver" in at(officer, "request-check", request.pk).submit().text
    assert not request.outgoing_mail.exists()


def test_an_attachment_outlasts_the_preview_and_can_be_taken_off(at, officer):
    request = under_way("E001-2")
    visit = at(officer, "incoming-acknowledge", request.pk).submit(uploads=upload(), preview="yes")
    visit.submit(uploads=upload(), preview="yes")
    assert len(visit.values["kept"]) == 1

    visit.submit(kept=[], uploads=upload("other.txt"))

    assert request.outgoing_mail.get().attachments.get().name == "other.txt"


def test_a_letter_that_follows_from_an_act_is_previewed_without_doing_it(at, approver):
    case = complaint(by=approver, received="2027-02-25", their_reference="EE-17/2027")
    events = Event.objects.count()
    visit = at(approver, "complaint-progress", case.pk)
    visit.submit(remedied="no", text="It is L001-2.", tell="on", preview="yes")

    [body] = shown(visit)
    assert body.startswith("Your ref.: EE-17/2027")
    assert (Event.objects.count(), OutgoingMail.objects.count()) == (events, 0)
    visit.submit(tell="on")
    assert case.outgoing_mail.get().body == body


def test_each_operators_outcome_is_previewed_and_copied_only_to_its_own_people(at, officer):
    request = under_way("L001-1", sample("L001-2", operator="Beta Sakari"))
    for name in ("Alfa Mobilais", "Beta Sakari"):
        address = f"desk@{name[:4].lower()}.example"
        Operator.objects.filter(pk=operator_for("LVA", name, by=None).pk).update(email=address)
    rulings = {f"outcome-{cell.pk}": "agreed" for cell in request.cells.all()}
    visit = at(officer, "request-reply", request.pk)

    visit.submit(**rulings, dated="2027-03-01", **{"letter-cc": "someone@else.example"})
    assert "may not see an operator's letter" in visit.text
    cover = {"letter-cc": "radio@alfa.example, file@lv.example", "letter-our_ref": "4.1-2/78"}
    bodies = shown(visit.submit(**cover, preview="yes"))
    assert not request.decisions.exists()
    visit.submit()

    alfa, beta = request.outgoing_mail.all()
    assert [alfa.body, beta.body] == bodies
    assert (alfa.cc, beta.cc) == (["radio@alfa.example", "file@lv.example"], ["file@lv.example"])
    assert "4.1-2/78" in text_of(beta.attachments.get().read())


def test_an_unapproved_cover_does_not_go_with_a_tacit_notice(at, officer, travel):
    request = under_way("E001-2")
    answering.prepare(request, {request.cells.get(): Ruling(Outcome.AGREED)}, by=officer)
    at(officer, "incoming-check", request.pk).submit(note="We agree gladly.", for_approver="yes")
    travel(date(2027, 4, 27))

    assert "gladly" not in swept(request).outgoing_mail.get().body


def test_a_report_left_for_an_approver_is_on_their_home_page(at, officer, approver):
    case = complaint(by=officer)
    visit = at(officer, "complaint-detail", case.pk).follow("Prepare the letter")
    visit.submit(our_ref="4.1-2/79", for_approver="yes")

    at(approver, "home").follow("Check and send").submit()

    pdf = case.outgoing_mail.get().attachments.get(name__endswith=".pdf")
    assert "4.1-2/79" in text_of(pdf.read())
    assert "The Director" in text_of(pdf.read())


@pytest.fixture
def rivals():
    for name in ("Alfa Mobilais", "Beta Sakari"):
        directory.add_operator("LVA", name, f"radio@{name.split()[0].lower()}.example", by=None)
    return sample(), sample("L001-2", operator="Beta Sakari")


def test_an_operator_gets_no_copy_of_a_request_with_a_competitors_cells(rivals, at, approver):
    page = at(approver, "request-send", draft(*rivals).pk).submit(cc="boss@alfa.example")

    assert "this request holds another" in page.text
    assert not OutgoingMail.objects.exists()


def test_what_was_added_to_a_reply_that_sent_nothing_reaches_nobody_later(rivals, at, officer):
    request = under_way(*rivals)
    typed = {f"outcome-{request.cells.first().pk}": "agreed", "letter-note": "For Alfa alone."}

    at(officer, "request-reply", request.pk).submit(dated="2027-03-01", **typed)

    assert (fresh(request).cells.first().outcome, Cover.objects.count()) == ("agreed", 0)


def test_a_cover_that_was_only_previewed_does_not_go_with_a_programs_answer(at, officer, approver):
    request = under_way("E001-1")
    answering.prepare(request, {request.cells.get(): Ruling(Outcome.AGREED)}, by=officer)
    page = at(officer, "letter-page", request.pk, "requests", "decision")
    page.submit(preview="yes", cc="someone@else.example")

    answering.send(fresh(request), by=approver)

    assert swept(request).outgoing_mail.get().cc == []


def test_a_letter_to_the_neighbour_can_be_copied_to_its_colleague(officer, client_of):
    page = Visit(client_of(officer), under_way().get_absolute_url()).follow("Write a letter")

    page.submit(to=NEIGHBOUR_EMAIL, subject="A", text="B", **{"letter-cc": "deputy@ee.example"})

    assert OutgoingMail.objects.get().cc == ["deputy@ee.example"]

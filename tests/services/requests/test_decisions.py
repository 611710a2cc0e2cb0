import hashlib
import sys
from datetime import date
from io import BytesIO

from django.utils import translation
from pypdf import PdfReader

from coordination.models.events import Event
from coordination.models.operators import Operator
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services.operators import operator_for
from coordination.services.requests import answers, sending, timing
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.pdfs import text_of
from tests.requests import draft, fresh, outcomes, reply, sent, swept, under_way


def in_latvian(text):
    with translation.override("lv"):
        return translation.gettext(text)


def give_address(name, address):
    Operator.objects.filter(pk=operator_for("LVA", name, by=None).pk).update(email=address)


def test_a_tacit_decision_proves_the_sending_and_the_reminder(approver, smtp_server, travel):
    request = sent(sample(site_name="Ķekava–Võru <b>ž</b>"), by=approver)
    travel("2027-04-06")
    sweep()
    travel("2027-04-27")
    file = swept(request).decisions.get().file

    text = text_of(file.read())
    asked, reminder, _notice = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    head = Event.objects.get(kind="request.decided").previous_digest
    for proof in (asked["Message-ID"], reminder["Message-ID"], head):
        assert proof.strip() in text.replace(" ", "")
    assert "Ķekava–Võru <b>ž</b>" in text
    assert "count as coordinated from 2027-04-27" in text
    assert "rests on the replies that staff recorded" in text
    assert b"pdfaid:part" in PdfReader(BytesIO(file.read())).xmp_metadata.stream.get_data()
    assert file.sha256 == hashlib.sha256(file.read()).hexdigest()


def test_each_operator_learns_of_its_own_cells_only(officer, smtp_server):
    give_address("Alfa Mobilais", "alfa@alfa.example")
    request = under_way("L001-1", "L010-1")
    conditions = Ruling(Outcome.AGREED_WITH_CONDITIONS, text="Tilt it.", max_erp_dbw=18)
    reply(request, "2027-02-20", conditions, Ruling(Outcome.REFUSED, text="Ruhnu."), by=officer)
    decision = swept(request).decisions.get()

    [mail] = smtp_server.messages
    [letter] = mail.iter_attachments()
    for text in (mail.get_body().get_content(), text_of(letter.get_content())):
        assert "Tilt it. (" in text
        assert "18 dBW)" in text
        assert "PCI 0–83, 84–167, 336–419" in text
        assert not any(
            word in text for word in ("L010", "Kolka", "Beta", "Ruhnu", in_latvian("Refused"))
        )
    assert [each.operator for each in decision.letters.all()] == ["Alfa Mobilais", "Beta Sakari"]


def test_a_timely_reply_found_later_supersedes_the_tacit_decision(officer, smtp_server, travel):
    give_address("Alfa Mobilais", "alfa@alfa.example")
    request = under_way()
    travel("2027-05-27")
    first = swept(request).decisions.get().file.read()
    assert "The reminder was never sent" in text_of(first)

    reply(request, "2027-04-20", Ruling(Outcome.REFUSED, text="Too strong."), by=officer)
    kept, second = swept(request).decisions.all()

    assert kept.file.read() == first
    assert "Supersedes No. 1 of 2027-05-27" in text_of(second.file.read())
    for told in (NEIGHBOUR_EMAIL, "alfa@alfa.example", officer.email):
        _tacit, correction = smtp_server.messages_to(told)
        refused = in_latvian("Refused") if told == "alfa@alfa.example" else "Refused"
        assert f"{refused} (2027-04-20)" in correction.get_body().get_content()


def test_an_uncovered_cell_does_not_keep_back_the_tacit_decision_on_the_others(smtp_server, travel):
    request = under_way(sample(technology="NR"), "L001-2")
    travel("2027-04-27")

    assert swept(request).decisions.count() == 1
    [notice] = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert "Notice of tacit coordination" in notice["Subject"]


def test_a_reminder_that_a_corrected_receipt_made_early_is_not_denied(officer, smtp_server, travel):
    request = under_way()
    travel("2027-04-06")
    sweep()
    travel("2027-05-10")
    timing.set_receipt(fresh(request), date(2027, 2, 22), "They say so.", by=officer)

    text = text_of(swept(request).decisions.get().file.read())
    assert "never sent" not in text
    assert "The reminder was early: it was due on 2027-04-08" in text


def test_a_cell_withdrawn_before_sending_is_no_part_of_the_decision(approver, smtp_server, travel):
    request = draft("L001-1", "L010-1")
    answers.withdraw(request, request.cells_with_evidence()[1:], "Not built.", by=approver)
    sending.send(request, by=approver)
    sweep()
    travel("2027-04-27")
    decision = swept(request).decisions.get()

    notice = smtp_server.messages_to(NEIGHBOUR_EMAIL)[-1].get_body().get_content()
    assert "L010-1" not in notice + text_of(decision.file.read())


def test_nobody_is_sent_a_correction_of_what_they_were_never_told(officer, smtp_server, travel):
    request = under_way()
    reply(request, "2027-02-20", Outcome.AGREED, by=officer)
    sweep()
    give_address("Alfa Mobilais", "alfa@alfa.example")
    travel("2027-04-27")
    reply(request, "2027-02-20", Outcome.PENDING, by=officer, correction="Wrong request.")
    sweep()

    assert [each["Subject"].partition(": ")[2] for each in smtp_server.messages] == [
        "Notice of tacit coordination",
        "Coordinated tacitly",
        "Koordinācijas iznākums: Alfa Mobilais",
    ]


def test_deadlines_run_without_the_pdf_libraries(smtp_server, travel, monkeypatch):
    class WithoutPango:
        def __getattr__(self, name):
            raise OSError("cannot load library 'libpango-1.0-0'")

    request = under_way()
    travel("2027-04-27")
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "weasyprint", WithoutPango())
        [problem] = sweep()
    assert "Pango is not installed" in problem
    assert outcomes(request) == [("tacit", "2027-04-27")]
    assert "will follow" in smtp_server.messages_to(NEIGHBOUR_EMAIL)[0].get_content()

    assert swept(request).decisions.count() == 1
    assert len(smtp_server.messages_to(NEIGHBOUR_EMAIL)) == 2


def test_whatever_stops_the_pdf_the_notice_goes_and_is_not_revised_by_it(
    smtp_server, travel, monkeypatch
):
    def broken(*args, **options):
        raise RecursionError("too deep")

    request = under_way()
    travel("2027-04-27")
    with monkeypatch.context() as patch:
        patch.setattr("weasyprint.HTML.render", broken)
        for _ in range(2):
            [problem] = sweep()
    assert "too deep" in problem
    travel("2027-04-28")
    assert swept(request).decisions.get().number == 1

    notice, pdf = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    assert notice["Subject"].endswith("Notice of tacit coordination")
    assert pdf["Subject"].endswith("The decision as a PDF")
    assert "our letter of 2027-04-27 announced" in pdf.get_body().get_content()
    assert "supersedes" not in pdf.get_body().get_content()
    assert len(list(pdf.iter_attachments())) == 1


def test_a_tacit_notice_still_in_the_outbox_never_goes_once_a_refusal_is_recorded(
    officer, smtp_server, travel
):
    give_address("Alfa Mobilais", "alfa@alfa.example")
    request = under_way()
    travel("2027-04-27")
    smtp_server.refuse(answer="451 4.3.0 Try again later")
    sweep()
    smtp_server.behave()
    travel("2027-04-28")

    reply(request, "2027-04-22", Ruling(Outcome.REFUSED, text="Too strong."), by=officer)
    sweep()

    [ours], [theirs] = map(smtp_server.messages_to, ("alfa@alfa.example", NEIGHBOUR_EMAIL))
    assert "tacit" not in theirs["Subject"]
    assert "Too strong." in ours.get_body().get_content()

"""The office's own wording, and the language of its operators."""

from datetime import date

import pytest

from coordination.mail.wording import UNNAMED, StandardWording
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.rules.faults import Refusal
from coordination.rules.outcomes import Outcome
from coordination.services.incoming.letters import ACKNOWLEDGEMENT, acknowledge, consult
from coordination.services.letters import wordings
from coordination.services.letters.kinds import all_kinds
from coordination.services.operators import operator_for
from coordination.services.sweep import follow_up
from tests.browsing import Visit
from tests.pdfs import text_of
from tests.requests import reply, under_way

OURS = "{references}\nHello,\n\n{cells}\n\n{covering_text}\n\nDue on {reply_due_on}.\n{signature}"


@pytest.fixture(autouse=True)
def _today(office, travel):
    travel("2027-03-01")


def acknowledged(by, note=""):
    request = under_way("E001-2")
    acknowledge(request, note, by=by)
    return request.outgoing_mail.get()


@pytest.mark.parametrize("language", ["en", "lv", "et"])
def test_every_standard_wording_is_plain_text_with_named_placeholders(language):
    for purpose, kind in all_kinds().items():
        standard = StandardWording(purpose, language)
        assert standard.language == (language if kind.for_operators else "en")
        assert [n for n in standard.placeholders if n.startswith(UNNAMED) or n.endswith("_")] == []
        wordings.check(purpose, language, standard.subject, standard.body)


def test_the_offices_wording_is_filled_in_and_the_reference_still_leads(administrator):
    wordings.reword(ACKNOWLEDGEMENT, "en", "Got it on {received_on}", OURS, by=administrator)

    mail = acknowledged(administrator, "Braces stay: {signature} {{ office.name }}")

    assert mail.subject == f"{mail.case.reference}: Got it on 2027-02-20"
    assert mail.body.startswith("Hello,\n\n  - E001-2")
    assert "Braces stay: {signature} {{ office.name }}\n\nDue on 2027-04-06." in mail.body


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (OURS + "{{ office.name }}", "Braces may only"),
        (OURS + "{% now 'Y' %}", "Braces may only"),
        (OURS + "{case.version}", "Braces may only"),
        (OURS + "{cels}", "no placeholder {cels}"),
        (OURS.replace("{cells}", ""), "incomplete without {cells}"),
    ],
)
def test_a_wording_that_would_go_wrong_is_refused(administrator, body, message):
    with pytest.raises(Refusal, match=message):
        wordings.reword(ACKNOWLEDGEMENT, "en", "Received", body, by=administrator)


def test_a_wording_is_tried_on_the_last_letter_saved_and_taken_back(administrator, client_of):
    acknowledged(administrator)
    visit = Visit(client_of(administrator), "/settings/letters/")
    standard = visit.follow("Acknowledgement of a request").values["body"]

    assert "Due on 2027-04-06." in visit.submit(body=OURS, preview="yes").text
    assert Visit(visit.client, visit.address).values["body"] == standard

    assert "Our own" in visit.submit(body=OURS).text
    visit.follow("Acknowledgement of a request").submit(restore="yes")
    assert visit.values["body"] == standard


def test_an_operator_is_told_in_latvian_in_the_mail_and_the_pdf(officer):
    request = under_way()
    Operator.objects.update(email="alfa@alfa.example")
    reply(request, "2027-03-01", Outcome.AGREED, by=officer)
    follow_up(request)

    mail = request.outgoing_mail.get()
    assert mail.body.startswith("Godātie kolēģi!")
    assert "Saskaņots (2027-03-01)" in mail.body
    assert "Ar cieņu" in text_of(mail.attachments.get().read())


def test_an_estonian_office_consults_in_estonian(officer):
    request = under_way("E001-2")
    Office.objects.update(country="EST")
    operator = operator_for("EST", "Epsilon Side", by=None)
    operator.email = "epsilon@epsilon.example"

    consult(request, [operator], date(2027, 3, 10), "", by=officer)

    assert request.outgoing_mail.get().body.startswith("Lugupeetud kolleegid")

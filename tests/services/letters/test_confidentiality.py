"""No letter shows an operator anything of a competitor's. A new kind of letter must be listed."""

from dataclasses import replace
from datetime import date
from email import message_from_bytes
from email.policy import default

import pytest

from coordination.formats.sheets.tables import read_tables
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.rules.bands import Band
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import correspondence
from coordination.services.counter_proposals import take_up
from coordination.services.delivery import deliver_due
from coordination.services.incoming.letters import consult
from coordination.services.interference.case_file import case_file
from coordination.services.letters import send
from coordination.services.letters.kinds import all_kinds, the_neighbour
from coordination.services.operator_arrangements import acts
from coordination.services.operator_arrangements.records import issue_consent_records
from coordination.services.operators import directory, rights
from coordination.services.requests.answers import withdraw
from coordination.services.reviews import clearing, fixes
from coordination.services.reviews.awaited import REMINDER, remind_operators
from coordination.services.sweep import follow_up
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter
from tests.pdfs import text_of
from tests.requests import fresh, reply, under_way
from tests.services.interference.support import complaint
from tests.services.operators.support import BAND, TODAY, catch_up, consented, right_of
from tests.services.register.support import upload
from tests.signing import files_in

pytestmark = pytest.mark.usefixtures("office")

ALFA, BETA = "spectrum@alfa.example", "spectrum@beta.example"
# Every ID, site and remark of an operator holds its word.
WORD = {ALFA: "alfa", BETA: "beta"}
LOW, HIGH = Band(2110, 2120), Band(2120, 2130)


def cell_of(operator, number, mhz):
    word = operator.name.split()[0]
    names = {"cell_id": f"{word}-{number}", "site_name": f"{word} mast"}
    return sample(operator=operator.name, frequency_mhz=mhz, **names)


def all_text_of(mail):
    """Headers, body, and the name and content of each attachment."""
    message = message_from_bytes(mail.eml.read(), policy=default)
    texts = [*message.values(), message.get_body().get_content()]
    for part in message.iter_attachments():
        name, content = part.get_filename(), part.get_payload(decode=True)
        texts += [name, text_of(content) if name.endswith(".pdf") else read_tables(content, name)]
    return " ".join(map(str, texts)).lower()


def write_every_letter_to_both(by):
    alfa_right, beta_right = right_of(band=LOW), right_of("Beta Sakari", band=HIGH)
    alfa, beta = alfa_right.operator, beta_right.operator
    delta = right_of("Delta Mobiil", "EST").operator
    for operator, address in ((alfa, ALFA), (beta, BETA)):
        Operator.objects.filter(pk=operator.pk).update(email=address)
        operator.refresh_from_db()

    ours = under_way(
        *(cell_of(*each) for n in (1, 2) for each in ((alfa, n, 2115), (beta, n, 2125)))
    )
    refusals = (Ruling(Outcome.REFUSED, text=f"{word} is too strong.") for word in ("Alfa", "Beta"))
    reply(ours, "2027-02-25", *refusals, None, None, by=by)
    rest = [cell for cell in fresh(ours).cells_with_evidence() if cell.is_pending]
    withdraw(fresh(ours), rest, "Alfa is bankrupt, and Beta buys its masts.", by=by)
    follow_up(ours)

    offer = Ruling(Outcome.REFUSED, None, "Too strong.", 10)
    both = ((alfa, 2115), (beta, 2125))
    countered = under_way(*(cell_of(operator, 10, mhz) for operator, mhz in both))
    reply(countered, "2027-02-25", offer, offer, by=by)
    take_up(fresh(countered), countered.cells_with_evidence(), date(2027, 3, 10), by=by)

    cell_list = upload(
        *(cell_of(operator, 11, mhz) for operator, mhz in both),
        *(replace(cell_of(operator, 12, mhz), erp_dbw=-20) for operator, mhz in both),
    )
    for operator in (alfa, beta):
        review = fixes.prepare(cell_list, operator, date(2027, 3, 10), by=by)
        send(fixes.LETTER, review, by=by)
        send(clearing.LETTER, clearing.prepare(operator, by=by), by=by)
        correspondence.write(fresh(ours), operator.email, "Hello", "Text.", by=by)

    theirs = under_way(sample("E001-2", frequency_mhz=2120, bandwidth_mhz=20))
    consult(theirs, [alfa, beta], date(2027, 3, 10), "", by=by)

    joint = consented(by, participants=[(alfa, LOW), (beta, HIGH), (delta, BAND)])
    issue_consent_records()
    catch_up()
    acts.end(joint, date(2027, 12, 31), "Alfa and Beta fell out.", by=by)
    rights.revoke(alfa_right, TODAY, "Alfa has not paid.", by=by)
    catch_up()


def test_no_letter_to_an_operator_holds_a_competitors_data(approver, travel, smtp_server):
    travel(TODAY)
    write_every_letter_to_both(approver)
    deliver_due()
    travel("2027-03-11")
    remind_operators()

    for reader, competitor in ((ALFA, BETA), (BETA, ALFA)):
        letters = OutgoingMail.objects.filter(to=reader)
        owed = {purpose for purpose, kind in all_kinds().items() if kind.for_operators}
        assert {mail.purpose for mail in letters} == owed
        with_own_cells = set()
        for mail in letters:
            text = all_text_of(mail)
            if mail.purpose == "operator_arrangements/answer":
                # It names the participants, who all signed the same text.
                text = text.replace("alfa mobilais", "").replace("beta sakari", "")
            assert WORD[competitor] not in text, mail.purpose
            if f"{WORD[reader]}-1" in text:
                with_own_cells.add(mail.purpose)
        assert with_own_cells == owed - {
            "operator_arrangements/answer",
            correspondence.LETTER,
            REMINDER,
        }


def test_every_other_kind_goes_to_the_neighbour_or_the_bureau():
    others = {purpose: kind for purpose, kind in all_kinds().items() if not kind.for_operators}
    elsewhere = {purpose for purpose, kind in others.items() if kind.to is not the_neighbour}
    assert elsewhere == {"interference/bureau"}


def test_the_bureaus_case_file_leaves_out_our_mail_with_an_operator(approver, smtp_server, travel):
    travel("2027-03-01")
    directory.add_operator("LVA", "Alfa Mobilais", ALFA, by=None)
    case = complaint(by=approver, received="2027-02-25")
    correspondence.write(case, ALFA, "A question", "We suspect your mast.", by=approver)
    correspondence.write(case, NEIGHBOUR_EMAIL, "News", "We are looking.", by=approver)
    follow_up(case)
    arrive(letter(f"Re: {case.reference}", "We admit it.", sender="engineer@alfa.example"))

    shared = files_in(case_file(case)[1])

    assert "We are looking." in (timeline := text_of(shared["index.pdf"]))
    assert "alfa" not in timeline
    assert not [name for name, content in shared.items() if b"alfa.example" in content]

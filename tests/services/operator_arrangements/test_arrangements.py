from datetime import date
from io import BytesIO

import pytest
import shapely
from pypdf import PdfReader

from coordination.models.arrangements import ArrangementVersion
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.outbox import OutgoingMail
from coordination.rules.bands import Band
from coordination.rules.faults import Refusal
from coordination.rules.validity import Span
from coordination.rules.verdict import AgreedLevels, Verdict
from coordination.services.amendments.proposals import withdraw
from coordination.services.assessments import assess
from coordination.services.operator_arrangements import acts, agreed_levels_on, proposals
from coordination.services.operators import operator_for, rights
from coordination.services.sweep import sweep
from tests.cells import sample
from tests.conftest import NEIGHBOUR_EMAIL
from tests.services.arrangements.support import consent, proposed
from tests.services.operators.support import (
    BAND,
    TODAY,
    answer,
    consented,
    proposal,
    signed,
    span_of,
)

pytestmark = pytest.mark.usefixtures("alfa_right")

FEBRUARY = date(2027, 2, 1)


def test_a_valid_arrangement_changes_the_verdict_and_the_evidence_names_it(approver):
    arrangement = consented(approver)
    within, too_strong, foreign_code = (
        toward[0] for toward in assess([sample(), sample(erp_dbw=35), sample(pci=200)])
    )
    assert within.verdict == Verdict.OPERATOR_ARRANGEMENT
    assert within.assessment.judgement.agreed == AgreedLevels(arrangement.reference, 78, 45)
    assert arrangement.reference in within.why
    assert too_strong.verdict == foreign_code.verdict == Verdict.COORDINATE
    assert f"{arrangement.reference}, so with a preferential code" in foreign_code.why
    assert arrangement.reference not in too_strong.why


@pytest.mark.parametrize(
    ("changes", "is_covered"),
    [
        ({}, True),
        ({"operator": "alfa MOBILAIS"}, True),
        ({"operator": "Beta Sakari"}, False),
        ({"country": "EST"}, False),
        ({"frequency_mhz": 2116}, False),
        ({"longitude": 26.2}, True),
        ({"longitude": 26.21}, False),
    ],
)
def test_it_covers_only_participants_cells_on_their_frequencies_in_its_area(
    approver, changes, is_covered
):
    (alfa, _), delta = proposal().participants
    area = shapely.box(25.9, 57.7, 26.2, 57.9)
    consented(approver, participants=[(alfa, Band(2110, 2120)), delta], area=area)
    terms = ArrangementVersion.objects.get().terms
    assert bool(agreed_levels_on(TODAY)(sample(**changes), terms)) == is_covered


def test_it_gives_no_levels_before_consent_or_under_another_arrangement(approver):
    consented(approver)
    terms = ArrangementVersion.objects.get().terms
    assert not agreed_levels_on(date(2027, 1, 31))(sample(), terms)
    assert not agreed_levels_on(TODAY)(sample(), terms.model_copy(update={"key": "other"}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"band": Band(2100, 2130)}, "does not lie within 2110–2170 MHz"),
        ({"band": Band(2110, 2120)}, "does not lie within 2110–2120 MHz"),
        ({"band": Band(1920, 1940)}, "receive side"),
        ({"participants": []}, "at least one operator of LVA and one of EST"),
        ({"last_day": date(2026, 1, 1)}, "before the first"),
        ({"area": shapely.box(57.7, 25.9, 57.9, 26.2)}, "neither country"),
    ],
)
def test_impossible_terms_are_refused(officer, changes, message):
    with pytest.raises(Refusal, match=message):
        proposals.propose(proposal(**changes), by=officer)


def test_two_operators_of_one_country_cannot_bring_the_same_frequencies(officer):
    beta = operator_for("LVA", "Beta Sakari", by=None)
    with pytest.raises(Refusal, match="overlapping frequencies"):
        signed(officer, participants=[*proposal().participants, (beta, BAND)])


def test_nobody_is_asked_and_nobody_consents_without_the_signed_text(approver):
    arrangement = proposals.propose(proposal(), by=approver)
    with pytest.raises(Refusal, match="signed"):
        acts.ask_for_consent(arrangement, by=approver)
    with pytest.raises(Refusal, match="signed"):
        answer(arrangement, "LVA", approver)


def test_the_neighbour_is_asked_by_mail_which_fixes_the_terms(approver, smtp_server):
    arrangement = signed(approver)
    acts.ask_for_consent(arrangement, "Roaming & handover are agreed.", by=approver)
    assert sweep() == []
    (message,) = smtp_server.messages_to(NEIGHBOUR_EMAIL)
    body = message.get_body().get_content()
    assert message["Subject"].startswith("LVA-OA-2027-0001: Request for consent")
    assert "78 dB(µV/m) at the border" in body
    assert "Roaming & handover" in body
    assert [each.get_filename() for each in message.iter_attachments()] == ["signed.pdf"]
    with pytest.raises(Refusal, match="no longer be changed"):
        proposals.change(arrangement, proposal(border_dbuv_m=90), by=approver)


def test_where_two_people_are_required_the_preparer_sends_nothing(approver):
    Office.objects.update(separate_approver=True)
    arrangement = signed(approver)
    with pytest.raises(Refusal, match="another approver"):
        acts.ask_for_consent(arrangement, by=approver)
    with pytest.raises(Refusal, match="another approver"):
        answer(arrangement, "LVA", approver)
    answer(arrangement, "EST", approver)
    with pytest.raises(Refusal, match="another approver"):
        acts.withdraw(arrangement, "The operators fell out.", by=approver)
    arrangement.refresh_from_db()
    assert not arrangement.is_withdrawn


@pytest.mark.parametrize(
    ("country", "more", "message"),
    [
        ("LTU", {}, "no party"),
        ("EST", {"on": date(2027, 3, 2)}, "future"),
        ("EST", {"given": False}, "reason"),
        ("EST", {"correction": True, "note": "Slip"}, "no entry to correct"),
        ("LVA", {}, "already on record"),
    ],
)
def test_an_impossible_answer_is_refused(approver, country, more, message):
    arrangement = signed(approver)
    answer(arrangement, "LVA", approver)
    with pytest.raises(Refusal, match=message):
        answer(arrangement, country, approver, **more)


def test_a_correction_strikes_out_a_mistaken_answer_but_keeps_it_on_file(approver):
    arrangement = consented(approver)
    answer(arrangement, "EST", approver, date(2027, 2, 10), correction=True, note="Wrong date")
    assert span_of(arrangement).first_day == date(2027, 2, 10)
    assert arrangement.consents.count() == 3


def test_the_record_of_consent_is_issued_once_to_the_neighbour_and_our_operator(
    approver, smtp_server
):
    Operator.objects.update(email="spectrum@operator.example")
    arrangement = consented(approver, title="<b>Valka</b> & Valga")
    assert sweep() == sweep() == []
    content = arrangement.records.get().file.read()
    text = " ".join(PdfReader(BytesIO(content)).pages[0].extract_text().split())
    assert "<b>Valka</b> & Valga" in text
    assert "It is valid from 2027-02-01" in text
    for address in (NEIGHBOUR_EMAIL, "spectrum@operator.example"):
        (message,) = smtp_server.messages_to(address)
        assert next(message.iter_attachments()).get_content() == content


def test_the_neighbour_gets_the_record_of_its_own_later_consent_too(approver):
    arrangement = signed(approver)
    for country in ("LVA", "EST"):
        answer(arrangement, country, approver)
        assert sweep() == []
    sent = arrangement.outgoing_mail.filter(to=NEIGHBOUR_EMAIL).order_by("pk")
    assert [mail.attachments.get() for mail in sent] == [r.file for r in arrangement.records.all()]
    assert len(sent) == 2


def test_consent_is_not_asked_for_what_has_lapsed_or_run_out(approver):
    lapsed = consented(approver)
    answer(lapsed, "EST", approver, on=date(2027, 2, 20), given=False, note="Withdrawn.")
    for arrangement in (lapsed, signed(approver, last_day=FEBRUARY)):
        with pytest.raises(Refusal, match="lapsed or ended"):
            acts.ask_for_consent(arrangement, by=approver)


def test_a_revocation_recorded_afterwards_counts_from_its_own_day(alfa_right, approver):
    arrangement = consented(approver)
    rights.revoke(alfa_right, date(2027, 2, 15), "Fees unpaid", by=approver)
    assert span_of(arrangement) == Span(FEBRUARY, date(2027, 2, 14))


@pytest.mark.parametrize(
    ("part", "lapses_on"), [(None, TODAY), (Band(2115, 2130), TODAY), (Band(2120, 2130), None)]
)
def test_a_transfer_ends_it_if_it_takes_any_of_the_frequencies(
    alfa_right, approver, part, lapses_on
):
    (alfa, _), delta = proposal().participants
    arrangement = consented(approver, participants=[(alfa, Band(2110, 2120)), delta])
    beta = operator_for("LVA", "Beta Sakari", by=None)
    rights.transfer(alfa_right, beta, TODAY, "Sold", part, by=approver)
    assert span_of(arrangement).lapses_on == lapses_on


def test_it_ends_with_the_administrations_own_arrangement(approver):
    arrangement = consented(approver)
    ArrangementVersion.objects.update(last_day=TODAY)
    assert span_of(arrangement).last_day == TODAY


def test_it_outlives_a_revision_that_was_called_off(approver):
    arrangement = consented(approver)
    revision = consent(
        proposed("2027-06-01", by=approver, levels={"border_dbuv_m": 60}), by=approver
    )
    withdraw(revision, "Both offices agreed.", by=approver)
    assert span_of(arrangement).last_day is None


def test_ending_it_tells_the_neighbour(approver):
    arrangement = consented(approver)
    acts.end(arrangement, date(2027, 4, 30), "The operators gave notice.", by=approver)
    assert span_of(arrangement).last_day == date(2027, 4, 30)
    assert "Its last day is 2027-04-30." in OutgoingMail.objects.get(to=NEIGHBOUR_EMAIL).body


def test_a_withdrawn_proposal_takes_no_consent_and_its_unsent_letter_is_cancelled(approver):
    arrangement = signed(approver)
    acts.ask_for_consent(arrangement, by=approver)
    acts.withdraw(arrangement, "The operators fell out.", by=approver)
    assert OutgoingMail.objects.get(purpose=acts.ASKING).state == "cancelled"
    with pytest.raises(Refusal, match="withdrawn"):
        answer(arrangement, "EST", approver)

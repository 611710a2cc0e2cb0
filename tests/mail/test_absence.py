"""Automatic answers that hold nothing, and those that a person must read. All are invented."""

import pytest

from coordination.mail.automatic import nature_of
from coordination.mail.parsing import parse
from coordination.models.inbox import NO_REPLIES
from tests.letters import letter


def is_harmless(subject, text, **more):
    content = letter(f"{subject} LVA-EST-2027-0001", text, Auto_Submitted="auto-replied", **more)
    return nature_of(parse(content)) in NO_REPLIES


@pytest.mark.parametrize("subject", ["Re:", "Automatic reply:"])
@pytest.mark.parametrize(
    "text",
    [
        "I am away until Monday.",
        "Back on 3 March",
        "Back 5.3.27",
        "I’m out until Friday.",
        "Our office is closed for the holidays.",
        "I am out of the office and cannot be reached by e-mail.",
        "I am on annual leave. My mailbox is not monitored, and your e-mail stays unread.",
        "I am away.\n\nThe Authority does not accept liability for viruses.",
        "Viibin puhkusel kuni 03.03.2027.\n\nMari\nSageduste kooskõlastamise peaspetsialist",
        "Olen tagasi 3. märtsil.",
        "Esmu atvaļinājumā līdz 03.03.2027.",
        "Būšu darbā 3. martā.",
        "Thank you. We have received your message and will reply soon.\n\nKind regards\nMari",
        "Oleme teie kirja kätte saanud.",
    ],
)
def test_a_note_of_absence_or_receipt_is_harmless(subject, text):
    assert is_harmless(subject, text)


@pytest.mark.parametrize("subject", ["Re:", "Automatic reply:"])
@pytest.mark.parametrize(
    "text",
    [
        "Me ei ole nõus tugijaama kasutuselevõtuga.",
        "Saskaņojam ar nosacījumu, ka jauda nepārsniedz 20 dBW.",
        "We have received your request. Resolution: negative.",
        "I am away. L001-1 is acceptable only at a lower power.",
        "Confirm right away that you are human, to complete delivery.",
        "Our address has changed. Mail to this one is not read.",
        "I am away, and your message will be deleted.",
        "See postkast on suletud ja kirju ei loeta.",
        "Šī e-pasta adrese ir slēgta.",
        "If you have received this in error, tell us.",
        "Viesti hylättiin.",
    ],
)
def test_any_other_automatic_answer_is_for_a_person(subject, text):
    assert not is_harmless(subject, text)


def test_a_subject_is_enough_where_it_tells_of_absence_or_heads_no_text():
    assert is_harmless("Out of office:", "Ring Mari.")
    assert is_harmless("Automaatvastus:", "")
    assert not is_harmless("Re:", "")


def test_a_visiting_card_is_no_document():
    assert is_harmless("Re:", "I am away.", files=[("mari.vcf", b"BEGIN:VCARD")])


@pytest.mark.parametrize(
    ("subject", "text"),
    [
        ("Read: x", "Your message was read on Monday."),
        ("Loetud: x", "Teie sõnum loeti esmaspäeval."),
        ("Lasīts: x", "Jūsu ziņojums tika izlasīts pirmdien."),
    ],
)
def test_a_read_receipt_in_plain_text_is_harmless(subject, text):
    assert nature_of(parse(letter(subject, text))) in NO_REPLIES

import gettext
import re
import shutil
import subprocess

import pytest
from django.urls import reverse
from django.utils import translation

from coordination.models.outbox import OutgoingMail
from tests.pdfs import text_of
from tests.requests import draft, fresh
from tests.shared import PROJECT

LANGUAGES = ["lv", "et"]
PLACEHOLDER = re.compile(r"%\(\w+\)[\d.]*\w")


@pytest.fixture(autouse=True)
def _back_to_english():
    yield
    translation.deactivate()


def compiled(language):
    with (PROJECT / f"coordination/locale/{language}/LC_MESSAGES/django.mo").open("rb") as file:
        return gettext.GNUTranslations(file)._catalog


@pytest.mark.parametrize(
    ("language", "heading"),
    [("lv", "Kas man šodien jādara?"), ("et", "Mis vajab täna minu tähelepanu?")],
)
def test_pages_speak_their_users_language(language, heading, viewer, client_of):
    client = client_of(viewer)
    client.post(reverse("language"), {"language": language})

    page = client.get("/").text

    assert f'<html lang="{language}"' in page
    assert heading in page


@pytest.mark.parametrize("language", LANGUAGES)
def test_letters_pdfs_and_the_record_stay_in_english(language, approver, client_of, travel):
    travel("2027-02-20")
    client, request = client_of(approver), draft()
    client.post(reverse("language"), {"language": language})
    client.post(reverse("request-send", args=[request.pk]))
    mail = OutgoingMail.objects.get()
    client.post(reverse("outbox-sent-by-hand", args=[mail.pk]), {"sent_on": "2027-02-20"})
    reply = {"dated": "2027-02-20", f"outcome-{request.cells.get().pk}": "agreed"}
    client.post(reverse("request-reply", args=[request.pk]), reply)

    pdfs = [mail.attachments.get(name__endswith=".pdf"), fresh(request).decisions.get().file]
    record = [f"{each.summary} {each.text}" for each in request.events.all()]
    written = " ".join([mail.subject, mail.body, *record, *(text_of(f.read()) for f in pdfs)])
    phrases = [each for key, each in compiled(language).items() if key and key != each]
    assert "Coordination request" in mail.subject
    assert [each for each in phrases if len(each) > 8 and each in written] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_translation_keeps_its_placeholders(language):
    singulars = {key: each for key, each in compiled(language).items() if isinstance(key, str)}

    assert [
        english
        for english, translated in singulars.items()
        if set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(translated))
    ] == []


def test_the_catalogues_are_complete_and_compiled():
    if not shutil.which("xgettext"):
        pytest.skip("GNU gettext is not installed.")

    done = subprocess.run(
        [PROJECT / "scripts/translations", "--check"], capture_output=True, text=True
    )

    assert done.returncode == 0, done.stdout + done.stderr

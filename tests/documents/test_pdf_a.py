"""veraPDF passes every kind of PDF, from an office with a CMYK logo and an emoji in its name."""

import os
import subprocess
from io import BytesIO
from types import SimpleNamespace

import pytest
from django.template.loader import render_to_string
from PIL import Image
from weasyprint import HTML, Document

from coordination.documents import pdf
from coordination.documents.evidence import evidence_pdf
from coordination.documents.seal import sealed
from coordination.models.accounts import Role, User
from coordination.models.decisions import Decision
from coordination.models.evidence import Evidence
from coordination.models.office import Office
from coordination.services import demo, downloads
from coordination.services.letters import signing
from coordination.services.office import set_logo
from tests.pdfs import text_of
from tests.servers.base import find_program
from tests.shared import PROJECT
from tests.signing import card, pkcs12_of

EVERY_SIGN = "".join(map(chr, range(0xA0, 0x2800))) + "👨‍🔬 ✅ 中"


def failing(documents, folder):
    """What veraPDF says of those that are not PDF/A-3b."""
    program = find_program("verapdf", also_in=[PROJECT / ".verapdf" / "bin"])
    for number, content in enumerate(documents):
        (folder / f"{number}.pdf").write_bytes(content)
    command = [program, "--format", "text", "--verbose", "--flavour", "3b", folder]
    # Its Java is beside it.
    env = os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"}
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=env)
    lines = done.stdout.splitlines()
    assert sum(line.startswith(("PASS", "FAIL")) for line in lines) == len(documents)
    return [line for line in lines if not line.startswith("PASS")]


def letterhead(stage):
    Image.new("CMYK", (60, 20), (200, 90, 0, 40)).save(logo := BytesIO(), "JPEG")
    set_logo(logo.getvalue(), by=stage.administrator)
    Office.objects.update(name="Demo office 📡")


@pytest.mark.accessibility
def test_every_kind_of_pdf_is_pdf_a(db, client_of, settings, monkeypatch, tmp_path):
    templates, made, write_pdf = [], {}, Document.write_pdf

    def noting(template, context):
        templates.append(template)
        return render_to_string(template, context)

    def keeping(document, **options):
        made[templates[-1]] = write_pdf(document, **options)
        return made[templates[-1]]

    monkeypatch.setattr(pdf, "render_to_string", noting)
    monkeypatch.setattr(Document, "write_pdf", keeping)
    monkeypatch.setattr(demo, "SCENES", (SimpleNamespace(populate=letterhead), *demo.SCENES))
    settings.DEMO = True
    demo.stage_everything("an invented password")
    client = client_of(User.objects.get(role=Role.VIEWER))
    client.get("/report/", {"export": "pdf"})
    client.get("/report/", {"brief": "EST"})
    decision = Decision.objects.first()
    downloads.case_file(decision.request_id)
    signing.letter_to_sign(signing.unsigned().get().pk)
    by_site = evidence_pdf(None, list(Evidence.objects.all()))
    settings.SEAL_FILE, settings.SEAL_PASSWORD = tmp_path / "seal.p12", "secret"
    settings.SEAL_FILE.write_bytes(pkcs12_of(card("rsa")))
    Office.objects.update(address=EVERY_SIGN)
    pdf.render_pdf("pdf/base.html", {})

    folder = PROJECT / "templates"
    kinds = {
        str(path.relative_to(folder))
        for path in folder.glob("pdf/**/*.html")
        if '{% extends "pdf/base.html" %}' in path.read_text()
    }
    # The demo is Latvia's, and its operators get their letter in Latvian.
    assert kinds - set(made) == {"pdf/operator_letter.html", "pdf/operator_letter.et.html"}
    assert failing([*made.values(), sealed(by_site)], tmp_path) == []


@pytest.mark.accessibility
def test_verapdf_fails_a_missing_glyph(tmp_path):
    broken = HTML(string="\U000e0fff\U0010fffd").write_pdf(pdf_variant=pdf.VARIANT)
    assert failing([broken], tmp_path)[0].startswith("FAIL")


def test_a_sign_that_the_font_lacks_is_spelt_out(office):
    Office.objects.update(name="Ķekava 📡️")
    assert "Ķekava [satellite antenna]" in text_of(pdf.render_pdf("pdf/base.html", {}))

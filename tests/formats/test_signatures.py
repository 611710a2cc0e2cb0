"""Signed containers and PDFs: what is intact, what is not, and what is too large to look at."""

from base64 import b64encode
from contextlib import nullcontext
from io import BytesIO
from urllib.parse import quote, quote_plus

import pytest
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields
from pypdf import PdfWriter

from coordination.formats.signatures.asic import read_container
from coordination.formats.signatures.pades import signatures_added
from coordination.formats.signatures.signature import Finding
from coordination.rules.faults import BadInput
from tests.signing import SIGNER, card, container, der_of, files_in, signed_pdf, xades, zipped

DOCUMENTS = {"vēstule + müük 100%.pdf": b"%PDF", "page.html": b"<!DOCTYPE html><p/>", "nil": b""}
SIGNATURE = "META-INF/edoc-signatures-S1.xml"


def findings(files):
    return [each.finding for each in read_container(zipped(files), "a.edoc").signatures]


@pytest.mark.parametrize("kind", ["ecdsa", "rsa"])
@pytest.mark.parametrize("encode", [quote, quote_plus, lambda name: quote(name, safe="+")])
def test_a_container_gives_its_documents_and_its_signer(kind, encode):
    read = read_container(container(DOCUMENTS, card(kind), encode=encode), "a.asice")

    [signature] = read.signatures
    assert read.documents == DOCUMENTS
    assert (signature.finding, signature.signer) == (Finding.INTACT, SIGNER)
    assert signature.covers == set(DOCUMENTS)


def test_any_change_breaks_the_signature():
    files = files_in(container(DOCUMENTS))
    ours, theirs = (b64encode(der_of(each[1])) for each in (card(), card(surname="OTHER")))
    redated = files[SIGNATURE].replace(b"SigningTime>2", b"SigningTime>3")

    assert findings(files | {"nil": b"x"}) == [Finding.BROKEN]
    assert findings({n: c for n, c in files.items() if n != "nil"}) == [Finding.BROKEN]
    assert findings(files | {SIGNATURE: redated}) == [Finding.BROKEN]
    assert findings(files | {SIGNATURE: files[SIGNATURE].replace(ours, theirs)}) == [Finding.BROKEN]


def test_each_signature_has_its_own_finding():
    more = {
        "META-INF/signatures1.xml": xades(DOCUMENTS, card(last_year=2021)),
        "META-INF/signature2.p7s": b"0\x82",
    }

    found = findings(files_in(container(DOCUMENTS)) | more)

    assert found == [Finding.INTACT, Finding.OUT_OF_DATE, Finding.UNREADABLE]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (lambda: {"zeros": bytes(61_000_000)}, "limit of 60 MB"),
        (lambda: {SIGNATURE: bytes(3_000_000)}, "limit of 2 MB"),
        (lambda: {str(n): b"" for n in range(201)}, "limit of 200 files"),
        (lambda: {f"META-INF/signatures{n}.xml": b"" for n in range(21)}, "20 signatures"),
    ],
)
def test_a_container_past_a_limit_is_refused(files, cause):
    with pytest.raises(BadInput, match=cause):
        read_container(zipped(files()), "a.asice")


def test_a_pdf_may_gain_a_signature_and_nothing_else():
    stream, blank = BytesIO(), PdfWriter()
    blank.add_blank_page(100, 100)
    blank.write(stream)
    original, edited = stream.getvalue(), BytesIO()
    writer = IncrementalPdfFileWriter(BytesIO(original))
    page = writer.find_page_for_modification(0)[0]
    page.get_object()["/Contents"] = writer.add_object(StreamObject(stream_data=b"0 0 9 9 re f"))
    writer.mark_update(page)
    writer.write(edited)
    signed = signed_pdf(original)

    [signature] = signatures_added(original, signed, "a.pdf")
    [tampered] = signatures_added(original, signed.replace(b"(Seal)", b"(Zeal)"), "a.pdf")

    assert (signature.finding, signature.signer) == (Finding.INTACT, SIGNER)
    assert tampered.finding == Finding.BROKEN
    with pytest.raises(BadInput, match="More than a signature"):
        signatures_added(original, signed_pdf(edited.getvalue()), "a.pdf")
    with pytest.raises(BadInput, match="not the PDF"):
        signatures_added(original + b"\n%another", signed, "a.pdf")


@pytest.mark.parametrize(
    ("box", "is_signed", "is_accepted"),
    [((0, 0, 200, 60), True, True), ((0, 0, 595, 842), True, False), ((0, 0, 9, 9), False, False)],
)
def test_a_signature_may_show_only_as_a_small_stamp(box, is_signed, is_accepted):
    original, blank = BytesIO(), PdfWriter()
    blank.add_blank_page(595, 842)
    blank.write(original)
    writer = IncrementalPdfFileWriter(BytesIO(original.getvalue()))
    fields.append_signature_field(
        writer, fields.SigFieldSpec("Seal" if is_signed else "B", box=box)
    )
    writer.write(stamped := BytesIO())

    with nullcontext() if is_accepted else pytest.raises(BadInput, match="More than a signature"):
        assert signatures_added(original.getvalue(), signed_pdf(stamped.getvalue()), "a.pdf")


def test_a_file_hidden_among_the_signatures_is_a_document():
    packed = zipped(files_in(container({"a.pdf": b"a"})) | {"META-INF/b.xlsx": b"b"})

    assert set(read_container(packed, "a.asice").documents) == {"a.pdf", "META-INF/b.xlsx"}

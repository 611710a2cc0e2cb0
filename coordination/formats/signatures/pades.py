"""PAdES signatures in a PDF, checked and made by pyHanko. Slow to import."""

from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from typing import Any

from cryptography import x509
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers
from pyhanko.sign.validation import EmbeddedPdfSignature, SignatureCoverageLevel
from pyhanko.sign.validation.generic_cms import validate_sig_integrity

from coordination.formats.limits import unreadable_file
from coordination.formats.signatures.signature import Finding, Signature
from coordination.rules.text import gettext as _

_WHOLE = (SignatureCoverageLevel.ENTIRE_REVISION, SignatureCoverageLevel.ENTIRE_FILE)
# What signing programs add to a PDF's catalogue or change in it.
_OF_SIGNING = {"/AcroForm", "/DSS", "/Extensions", "/Metadata", "/Perms", "/Version"}
# A tenth of an A4 page.
_LARGEST_STAMPS_PT2 = 50_000


def signatures_added(original: bytes, content: bytes, filename: str) -> list[Signature]:
    """Raises BadInput unless `content` is `original`, byte for byte, with only signatures added."""
    if not content.startswith(original):
        cause = _(
            "This is not the PDF that was downloaded for this letter, or the signing program has "
            "rewritten it. Sign that very file, or sign the container."
        )
        raise unreadable_file(filename, cause)
    try:
        embedded = _opened(content).embedded_regular_signatures
        signatures = [_checked(each) for each in embedded]
        # As it stands, and as each signer saw it.
        ends = {len(content), *(sum(list(each.byte_range)[2:]) for each in embedded)}
        expected = _substance(original)
        is_unchanged = all(_substance(content[:end]) == expected for end in ends)
    except Exception as error:  # A malformed PDF raises nearly anything.
        raise unreadable_file(filename, _("The file is damaged or cut off.")) from error
    if not is_unchanged:
        cause = _("More than a signature was added to the PDF. Sign the container instead.")
        raise unreadable_file(filename, cause)
    return signatures


class Seal:
    """A key and its certificate, from a PKCS #12 file. Raises ValueError if they cannot be read."""

    def __init__(self, pkcs12: bytes, password: str) -> None:
        self._signer = signers.SimpleSigner.load_pkcs12_data(pkcs12, (), password.encode() or None)
        self.certificate = x509.load_der_x509_certificate(self._signer.signing_cert.dump())

    def applied_to(self, pdf: bytes) -> bytes:
        """Invisible and appended, so that the document looks the same and stays PDF/A."""
        about = signers.PdfSignatureMetadata("Seal", subfilter=fields.SigSeedSubFilter.PADES)
        writer = IncrementalPdfFileWriter(BytesIO(pdf))
        # pyHanko starts an event loop, which it cannot do in a thread that has one running.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(signers.sign_pdf, writer, about, self._signer).result().getvalue()


def _checked(signature: EmbeddedPdfSignature) -> Signature:
    is_unchanged, is_genuine = validate_sig_integrity(
        signature.signer_info, signature.signer_cert, "data", signature.compute_digest()
    )
    is_intact = is_unchanged and is_genuine and signature.evaluate_signature_coverage() in _WHOLE
    signed_at = signature.self_reported_timestamp
    return Signature.made_with(
        x509.load_der_x509_certificate(signature.signer_cert.dump()),
        Finding.INTACT if is_intact else Finding.BROKEN,
        signed_at and signed_at.astimezone(),
    )


def _opened(pdf: bytes) -> PdfFileReader:
    return PdfFileReader(BytesIO(pdf), strict=False)


def _substance(pdf: bytes) -> list[object]:
    """All that a PDF holds besides signatures, flattened so that two can be compared.

    pyHanko's own comparison starts from a first signature, and an unsigned letter has none.
    """
    root = _opened(pdf).root
    found: list[object] = ["/XFA" in root.get("/AcroForm", generic.DictionaryObject()).get_object()]
    waiting: list[Any] = [{key: root.raw_get(key) for key in root if key not in _OF_SIGNING}]
    seen: dict[int, int] = {}
    while waiting:
        item = waiting.pop()
        if isinstance(item, generic.IndirectObject):
            if item.idnum in seen:
                found.append(seen[item.idnum])
                continue
            seen[item.idnum] = len(seen)
            item = item.get_object()
        if isinstance(item, generic.StreamObject):
            found.append(item.encoded_data)
        if isinstance(item, dict):
            entries = dict(dict.items(item))
            if notes := entries.pop("/Annots", None):
                stamps = [each for each in _resolved(notes) if _is_signature_field(each)]
                waiting += [each for each in _resolved(notes) if each not in stamps]
                if _could_hide_the_text(stamps):
                    found.append("covered")
            found.append(sorted(entries))
            waiting += [entries[key] for key in sorted(entries)]
        elif isinstance(item, list):
            found.append(len(item))
            waiting += list.__iter__(item)
        else:
            found.append(item)
    return found


def _resolved(item: Any) -> Any:
    return item.get_object() if isinstance(item, generic.IndirectObject) else item


def _is_signature_field(annotation: Any) -> bool:
    widget = annotation.get_object()
    return widget.get("/Subtype") == "/Widget" and _field_of(widget).get("/FT") == "/Sig"


def _could_hide_the_text(stamps: list[Any]) -> bool:
    """A signature's picture lies over the page, so only a signer may add one, and a small one."""
    shown = [widget for each in stamps if "/AP" in (widget := each.get_object())]
    boxes = ([float(_resolved(side)) for side in each["/Rect"]] for each in shown)
    area = sum(abs((right - left) * (top - bottom)) for left, bottom, right, top in boxes)
    return area > _LARGEST_STAMPS_PT2 or any("/V" not in _field_of(each) for each in shown)


def _field_of(widget: Any) -> Any:
    return widget if "/FT" in widget else widget.get("/Parent", widget).get_object()

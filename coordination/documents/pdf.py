"""HTML templates to PDF/A."""

import base64
import mimetypes
import re
import unicodedata
from io import BytesIO
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation
from PIL import Image, ImageFile

from coordination import __version__
from coordination.models.office import Office
from coordination.rules.faults import Refusal

VARIANT = "pdf/a-3b"
# All but the letters and signs that DejaVu Sans draws. PDF/A forbids a missing glyph.
_UNPRINTABLE = re.compile(
    r"[^\t\n\r -~\xa0-\u02e9\u0300-\u034f\u0384-\u038a\u038c\u038e-\u03a1\u03a3-\u0525"
    r"\u1e00-\u1efb\u2000-\u200a\u2010-\u2027\u202f-\u205e\u2074-\u208e\u20a0-\u20b5"
    r"\u210b-\u2149\u2150-\u2185\u2190-\u22ff]"
)


class PdfUnavailable(Refusal):
    """WeasyPrint's system libraries are missing. Deadlines must run all the same."""


def render_pdf(template: str, context: dict[str, Any], language: str = "en") -> bytes:
    """Renders a template as PDF/A-3b. Slow: keep it out of transactions."""
    try:
        from weasyprint import HTML
        from weasyprint.urls import URLFetcher
    except OSError as error:
        raise PdfUnavailable(
            translation.gettext(
                "PDFs cannot be made, because Pango is not installed on the server. "
                "The start script prints the command that installs it."
            )
        ) from error
    # WeasyPrint turns this on for the whole process, which would let a damaged logo be uploaded.
    ImageFile.LOAD_TRUNCATED_IMAGES = False

    office = Office.current()
    letterhead = {
        "office": office,
        "language": language,
        "logo": _logo_address(office),
        "today": office.today(),
        "software_version": __version__,
    }
    with translation.override(language), timezone.override(office.zone):
        html = _UNPRINTABLE.sub(_spelt_out, render_to_string(template, letterhead | context))
    # The default fetcher would read any local file or address that a document names.
    fetcher = URLFetcher(allowed_protocols={"data"})
    document = HTML(string=html, url_fetcher=fetcher).render(pdf_variant=VARIANT)
    for attachment in document.metadata.attachments:
        attachment.name = attachment.description  # A data: address has no name of its own.
    return document.write_pdf(pdf_variant=VARIANT)


def _spelt_out(match: re.Match[str]) -> str:
    """An emoji becomes its name in brackets, and a sign that never shows is left out."""
    sign = match[0]
    category = unicodedata.category(sign)
    if category[0] == "Z":
        return " "
    if category in ("Cc", "Cf") or "\ufe00" <= sign <= "\ufe0f":
        return ""
    return f"[{unicodedata.name(sign, f'U+{ord(sign):04X}').lower()}]"


def _logo_address(office: Office) -> str:
    if office.logo is None:
        return ""
    content, content_type = office.logo.read(), mimetypes.guess_type(office.logo.name)[0]
    with Image.open(BytesIO(content)) as image:
        if image.mode == "CMYK":  # The document's colour profile is sRGB.
            image.convert("RGB").save(converted := BytesIO(), "JPEG", quality=95)
            content = converted.getvalue()
    return data_address(content, str(content_type))


def data_address(content: bytes, content_type: str) -> str:
    """The only kind of address from which a document may take a picture or an attachment."""
    return f"data:{content_type};base64,{base64.b64encode(content).decode()}"

"""HTML templates to PDF/A."""

import base64
import mimetypes
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation
from PIL import ImageFile

from coordination import __version__
from coordination.models.office import Office
from coordination.rules.faults import Refusal


class PdfUnavailable(Refusal):
    """WeasyPrint's system libraries are missing. Deadlines must run all the same."""


def render_pdf(template: str, context: dict[str, Any], language: str = "en") -> bytes:
    """In English unless it is for our own operators. Slow: keep it out of transactions."""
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
        html = render_to_string(template, letterhead | context)
    # The default fetcher would read any local file or address that a document names.
    fetcher = URLFetcher(allowed_protocols={"data"})
    return HTML(string=html, url_fetcher=fetcher).write_pdf(pdf_variant="pdf/a-3b")


def _logo_address(office: Office) -> str:
    if office.logo is None:
        return ""
    content_type = mimetypes.guess_type(office.logo.name)[0]
    return f"data:{content_type};base64,{base64.b64encode(office.logo.read()).decode()}"

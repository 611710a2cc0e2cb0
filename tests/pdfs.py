from io import BytesIO

from pypdf import PdfReader


def text_of(pdf):
    """All the text of a PDF's bytes, on one line."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())

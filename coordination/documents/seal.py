"""The office's electronic seal on its decisions."""

from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from coordination.documents.pdf import PdfUnavailable
from coordination.formats.signatures.signature import is_current

if TYPE_CHECKING:
    from coordination.formats.signatures.pades import Seal


def sealed(pdf: bytes) -> bytes:
    """Unchanged where the office has no seal."""
    seal = office_seal()
    return seal.applied_to(pdf) if seal else pdf


def office_seal() -> "Seal | None":
    """One that is set but unusable holds decisions back, since an issued one is never redrawn."""
    if not settings.SEAL_FILE:
        return None
    from coordination.formats.signatures.pades import Seal

    try:
        seal = Seal(Path(settings.SEAL_FILE).read_bytes(), settings.SEAL_PASSWORD)
    except Exception as error:  # A file that lacks its key or certificate raises nearly anything.
        message = _(
            "Decisions cannot be sealed: BORDERDESK_SEAL_FILE must be a readable PKCS #12 file "
            "with a key and its certificate, and BORDERDESK_SEAL_PASSWORD its password."
        )
        raise PdfUnavailable(message) from error
    if not is_current(seal.certificate, timezone.now()):
        message = _("Decisions cannot be sealed: the certificate is valid from %(from)s to %(to)s.")
        start, end = seal.certificate.not_valid_before_utc, seal.certificate.not_valid_after_utc
        raise PdfUnavailable(message % {"from": start.date(), "to": end.date()})
    return seal

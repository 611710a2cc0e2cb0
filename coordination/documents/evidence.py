"""Field-strength evidence on paper."""

from collections.abc import Sequence

from django.template.loader import render_to_string
from django.utils import translation
from django.utils.safestring import SafeString

from coordination.documents.pdf import render_pdf
from coordination.models.cases import Case
from coordination.models.evidence import Evidence


def evidence_annex(evidence: Sequence[Evidence]) -> SafeString:
    """HTML, with its own styles, for any document that extends pdf/base.html."""
    with translation.override("en"):
        return render_to_string("pdf/evidence/annex.html", {"evidence": evidence})


def evidence_pdf(case: Case | None, evidence: Sequence[Evidence]) -> bytes:
    return render_pdf("pdf/evidence.html", {"case": case, "annex": evidence_annex(evidence)})

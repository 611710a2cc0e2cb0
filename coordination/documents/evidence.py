"""Field-strength evidence on paper."""

from collections.abc import Sequence

from django.db.models import prefetch_related_objects
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.safestring import SafeString

from coordination.documents.abridged import Abridged
from coordination.documents.pdf import render_pdf
from coordination.documents.study import Study
from coordination.models.cases import Case
from coordination.models.evidence import Evidence
from coordination.models.geography import kept_geography
from coordination.models.office import Office
from coordination.radio.unassessed import RECEPTION

# Beyond this many cells a document would take minutes to make, and nobody would read it through.
MOST_CELLS_IN_FULL = 24


def evidence_annex(evidence: Sequence[Evidence]) -> SafeString:
    """HTML, with its own styles, for any document that extends pdf/base.html."""
    prefetch_related_objects(list(evidence), "version")
    studies = [Study(each) for each in evidence]
    with translation.override("en"), timezone.override(Office.current().zone):
        figured = [study for study in studies if study.lines]
        unjudged = [study for study in studies if not study.lines]
        context = {
            "studies": figured,
            "unjudged": [each for each in unjudged if each.evidence.borders_to_ask_across],
            "reception": RECEPTION,
            "without_figures": [each for each in unjudged if not each.evidence.can_be_requested],
            "credits": _credits(figured),
        }
        if len(figured) > MOST_CELLS_IN_FULL:
            context |= {"abridged": Abridged(figured), "most_in_full": MOST_CELLS_IN_FULL}
        return render_to_string("pdf/evidence/annex.html", context)


def evidence_pdf(case: Case | None, evidence: Sequence[Evidence]) -> bytes:
    return render_pdf("pdf/evidence.html", {"case": case, "annex": evidence_annex(evidence)})


def _credits(studies: list[Study]) -> list[str]:
    digests = dict.fromkeys(study.evidence.provenance.geography_digest for study in studies)
    return list(
        dict.fromkeys(each for digest in digests for each in kept_geography(digest).credits)
    )

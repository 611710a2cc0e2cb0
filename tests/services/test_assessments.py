from coordination.documents.evidence import evidence_annex
from coordination.models.evidence import Evidence
from coordination.services.assessments import assess, assessor_for, keep
from tests.cells import sample


def test_kept_evidence_can_be_repeated(office):
    [[made]] = assess([sample("L001-1")])
    keep([made])
    kept = Evidence.objects.get(pk=made.pk)
    assert kept.computed_digest() == kept.digest
    assert assessor_for(kept).assess([kept.cell]) == [[kept.assessment]]
    assert kept.digest in evidence_annex([kept])

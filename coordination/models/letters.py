"""What staff add to letters: the cover of one letter, and the office's own wording of a kind."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.files import StoredFile

LONGEST_REFERENCE = 80


class Cover(models.Model):
    """What is added to the next letter of a kind on a case. That letter uses it up."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="covers")
    purpose = models.CharField(max_length=60)
    note = models.TextField(blank=True)
    cc = models.JSONField(default=list)
    our_ref = models.CharField(max_length=LONGEST_REFERENCE, blank=True)
    your_ref = models.CharField(max_length=LONGEST_REFERENCE, blank=True)
    signatory_name = models.CharField(max_length=200, blank=True)
    signatory_title = models.CharField(max_length=200, blank=True)
    attachments = models.ManyToManyField(StoredFile, related_name="+")
    # Who put it before an approver.
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # Its act is done. Until then no letter that Borderdesk writes by itself may take it.
    is_approved = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_cover", fields=["case", "purpose"])]

    def __str__(self) -> str:
        return f"{self.case}: {self.purpose}"

    @classmethod
    def approved(cls, case: Case, purpose: str) -> "Cover | None":
        return cls.objects.filter(case=case, purpose=purpose, is_approved=True).first()

    def files(self) -> list[StoredFile]:
        return list(self.attachments.order_by("pk")) if self.pk else []


class OtherReference(models.Model):
    """A number from either office's document register, by which a case is also found."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="other_references")
    is_ours = models.BooleanField()
    text = models.CharField(max_length=LONGEST_REFERENCE)
    search_text = models.TextField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="reference_noted_once", fields=["case", "is_ours", "text"])
        ]

    def __str__(self) -> str:
        return f"{_('Our ref.') if self.is_ours else _('Your ref.')} {self.text}"


class SignedKind(models.Model):
    """A kind of letter that the office holds until it is signed."""

    purpose = models.CharField(max_length=60, primary_key=True)

    def __str__(self) -> str:
        return self.purpose


class Wording(models.Model):
    """The office's own text for a kind of letter: plain text with {placeholders}."""

    purpose = models.CharField(max_length=60)
    language = models.CharField(max_length=5)
    subject = models.TextField()
    body = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_wording", fields=["purpose", "language"])]

    def __str__(self) -> str:
        return self.subject

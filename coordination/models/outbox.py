"""Outgoing messages, and each attempt to deliver one."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import User
from coordination.models.base import AppendOnly
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.models.letters import LONGEST_REFERENCE


class OutgoingMail(models.Model):
    """One message to one address, so that the server's answer is about that address alone."""

    class State(models.TextChoices):
        HELD = "held", _("Waiting for an approver")
        UNSIGNED = "unsigned", _("Waiting for a signature")
        WAITING = "waiting", _("Waiting to be sent")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    UNSENT = (State.HELD, State.UNSIGNED, State.WAITING, State.FAILED)

    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="outgoing_mail")
    # The name of its template in templates/mail/.
    purpose = models.CharField(max_length=60)
    # Case, purpose, addressee and occasion: the same letter is never owed twice.
    key = models.CharField(max_length=500, unique=True)
    to = models.EmailField(_("to"))
    # They get the same message, but nothing rests on whether it reaches them.
    cc = models.JSONField(default=list)
    our_ref = models.CharField(_("Our ref."), max_length=LONGEST_REFERENCE, blank=True)
    your_ref = models.CharField(_("Your ref."), max_length=LONGEST_REFERENCE, blank=True)
    language = models.CharField(max_length=5, default="en")
    # The start of what each placeholder stood for: examples for whoever rewords this kind.
    particulars = models.JSONField(default=dict)
    subject = models.TextField(_("subject"))
    body = models.TextField()
    message_id = models.CharField(max_length=300, unique=True)
    attachments = models.ManyToManyField(StoredFile, related_name="+")
    # The message as it goes out; every attempt sends these same bytes.
    eml = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    # Where it is held for a signature: the letter as a PDF, and the signed file that came back.
    to_sign = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    signed = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    signers = models.TextField(blank=True)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.WAITING)
    # Marked Auto-Submitted, so that no robot answers it.
    automatic = models.BooleanField(default=False)
    written_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    queued_at = models.DateTimeField(_("queued"), default=timezone.now)
    # A sender claims a row by moving this into the future; a dead sender's claim simply lapses.
    next_attempt_at = models.DateTimeField(default=timezone.now)
    last_day = models.DateField(null=True)
    sent_on = models.DateField(_("sent"), null=True)

    class Meta:
        ordering = ["pk"]
        indexes = [
            models.Index(name="mail_due", fields=["state", "next_attempt_at"]),
            models.Index(name="mail_by_age", fields=["queued_at"]),
        ]
        constraints = [
            models.CheckConstraint(
                name="sent_mail_has_a_date",
                condition=~models.Q(state="sent") | models.Q(sent_on__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("outbox-detail", args=[self.pk])

    @property
    def is_unsent(self) -> bool:
        return self.state in self.UNSENT


class DeliveryAttempt(AppendOnly):
    mail = models.ForeignKey(OutgoingMail, models.PROTECT, related_name="attempts")
    made_at = models.DateTimeField(default=timezone.now)
    accepted = models.BooleanField()
    answer = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.answer

"""Incoming messages, their links to cases, and how far each mail folder has been read."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.models.base import one_of
from coordination.models.cases import Case
from coordination.models.events import Event
from coordination.models.files import StoredFile
from coordination.models.outbox import OutgoingMail


class Nature(models.TextChoices):
    LETTER = "letter", _("Message")
    BOUNCE = "bounce", _("Bounce")
    DELAY = "delay", _("Delay notice")
    AUTO_REPLY = "auto_reply", _("Automatic reply")
    RECEIPT = "receipt", _("Delivery or read receipt")
    # From a mail system, and neither plainly a bounce nor plainly harmless.
    NOTICE = "notice", _("Unclear report")
    # What came by post, on a portal or in a mailbox that Borderdesk does not read.
    FILE = "file", _("Uploaded file")


# These say nothing that a person must weigh.
NO_REPLIES = (Nature.AUTO_REPLY, Nature.RECEIPT)
# These say, or may say, that our own mail did not get through.
REPORTS = (Nature.BOUNCE, Nature.DELAY, Nature.NOTICE)


class IncomingMessage(models.Model):
    """Whatever reached the office. Only its `state` changes, and a wrong day of arrival."""

    class State(models.TextChoices):
        TRAY = "tray", _("In the tray")
        UNREAD = "unread", _("Unread")
        READ = "read", _("Dealt with")
        DISMISSED = "dismissed", _("Dismissed")

    class Problem(models.TextChoices):
        DAMAGED = "damaged", _("The message is malformed, so part of it may not be shown.")
        TOO_LARGE = "too_large", _("It is too large to store: only its header is here.")
        WITHHELD = "withheld", _("The mail server would not hand the message over.")
        TOO_INVOLVED = "too_involved", _("It has too many parts, levels or lines to be opened.")
        ENCRYPTED = "encrypted", _("It is encrypted, so its text cannot be shown.")

    fingerprint = models.CharField(max_length=64, unique=True)
    # Byte for byte as it came.
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    state = models.CharField(_("state"), max_length=20, choices=State, db_index=True)
    nature = models.CharField(_("kind"), max_length=20, choices=Nature)
    problem = models.CharField(max_length=20, choices=Problem, blank=True)
    looks_like_request = models.BooleanField(default=False)
    is_automatic = models.BooleanField(default=False)
    # Our own mail that a bounce or delay notice names by its Message-ID.
    reports_on = models.ForeignKey(OutgoingMail, models.PROTECT, null=True, related_name="+")

    message_id = models.CharField(max_length=300, blank=True, db_index=True)
    thread = models.JSONField(default=list)
    sender = models.CharField(_("from"), max_length=320, blank=True)
    sender_name = models.CharField(max_length=200, blank=True)
    subject = models.CharField(_("subject"), max_length=500, blank=True)
    search_text = models.TextField(blank=True)
    written_on = models.DateField(null=True)
    arrived_at = models.DateTimeField(_("arrived"))
    arrived_on = models.DateField()
    stored_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [one_of("nature", Nature)]

    def __str__(self) -> str:
        return self.subject or gettext("(no subject)")

    def get_absolute_url(self) -> str:
        return reverse("message-detail", args=[self.pk])

    @property
    def needs_a_person(self) -> bool:
        return self.state in (self.State.TRAY, self.State.UNREAD)

    @property
    def is_report(self) -> bool:
        return self.nature in REPORTS

    @property
    def dated(self) -> date:
        """The date that it bears, unless the sender's clock ran ahead of its arrival."""
        return min(self.written_on or self.arrived_on, self.arrived_on)


class Filing(models.Model):
    """A message's place on one case. One letter may answer several, and is read for each."""

    class Ground(models.TextChoices):
        THREAD = "thread", _("It answers a message of this case.")
        REFERENCE = "reference", _("It names the case's reference.")
        STAFF = "staff", _("Staff filed it.")

    message = models.ForeignKey(IncomingMessage, models.PROTECT, related_name="filings")
    case = models.ForeignKey(Case, models.PROTECT, related_name="filings")
    ground = models.CharField(max_length=20, choices=Ground)
    # The entry in which someone dealt with it. Opening its page does not count.
    read_event = models.ForeignKey(Event, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="filed_once", fields=["message", "case"])]

    def __str__(self) -> str:
        return f"{self.case}: {self.message}"

    @property
    def is_unread(self) -> bool:
        return self.read_event_id is None


class Bookmark(models.Model):
    """How far a folder of the mailbox is read: all that arrived from `since`, up to `last_uid`."""

    mailbox = models.CharField(max_length=500, unique=True)
    since = models.DateField()
    uid_validity = models.PositiveBigIntegerField()
    last_uid = models.PositiveBigIntegerField(default=0)
    # Whether a read has reached the end since it was last put back, or a read stopped short.
    has_caught_up = models.BooleanField(default=False)
    # The server's UIDNEXT at that read.
    uid_next = models.PositiveBigIntegerField(default=0)
    # The UIDs up to `last_uid` that the server would not hand over, each with the first refusal.
    withheld = models.JSONField(default=dict)
    # Those of them over which the connection broke, each with the time of its next try.
    put_off = models.JSONField(default=dict)
    # On the main folder's row: how far a round of the folders had come when its read ended.
    unfinished_round = models.JSONField(null=True)
    # Outside the main folder mail is sifted, knowing of the cases up to this event at least.
    sifted_as_of = models.PositiveBigIntegerField(null=True)

    def __str__(self) -> str:
        return self.mailbox

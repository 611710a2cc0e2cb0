"""The kinds of event that incoming mail adds to the record."""

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class InboxEvent(TextChoices):
    RECEIVED = "inbox.received", _("Message received")
    READ = "inbox.read", _("Message dealt with")
    DISMISSED = "inbox.dismissed", _("Message dismissed")
    ARRIVAL_CORRECTED = "inbox.arrival_corrected", _("Day of a message's arrival corrected")
    BOUNCED = "inbox.bounced", _("Our message came back undelivered")
    REMINDER_NOT_GIVEN = "inbox.reminder_not_given", _("The reminder was not given")

"""The kinds of event that a coordination request adds to the record."""

from collections.abc import Iterable

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from coordination.models.requests import RequestedCell


class ReminderEvent(TextChoices):
    NOT_GIVEN = "inbox.reminder_not_given", _("The reminder was not given")


class RequestEvent(TextChoices):
    DRAFTED = "request.drafted", _("Request prepared")
    APPROVED = "request.approved", _("Request approved for sending")
    RECORDED = "request.recorded", _("Request recorded")
    RECEIVED = "request.received", _("Clock started")
    RECEIPT_CORRECTED = "request.receipt_corrected", _("Day of receipt set")
    CLOCK_STOPPED = "request.clock_stopped", _("Clock stopped")
    DELAYED = "request.delayed", _("Delivery delayed")
    REMINDED = "request.reminded", _("Reminder given")
    EXTENDED = "request.extended", _("Extension agreed")
    REPLIED = "request.replied", _("Reply recorded")
    REPLIED_LATE = "request.replied_late", _("Late reply filed")
    REPLY_CORRECTED = "request.reply_corrected", _("Record of the reply corrected")
    ANSWERED = "request.answered", _("Answer approved for sending")
    WITHDRAWN = "request.withdrawn", _("Cells withdrawn")
    HELD = "request.held", _("Tacit coordination held")
    TACIT = "request.tacit", _("Coordinated tacitly")
    TACIT_UNDONE = "request.tacit_undone", _("Tacit coordination set aside")
    STRUCK_OUT = "request.struck_out", _("Entry struck out")
    DATES_MENDED = "request.dates_mended", _("Stored dates put right")
    DECIDED = "request.decided", _("Decision issued")


def names_of(cells: Iterable[RequestedCell]) -> str:
    return ", ".join(map(str, cells))

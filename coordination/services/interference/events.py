from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class ComplaintEvent(TextChoices):
    OPENED = "complaint.opened", _("Interference case opened")
    RECEIVED = "complaint.received", _("Report of harmful interference received")
    CORRECTED = "complaint.corrected", _("Particulars changed")
    MEASURED = "complaint.measured", _("Measurements added")
    STRUCK_OUT = "complaint.struck_out", _("Measurements struck out")
    REPORT_ISSUED = "complaint.report_issued", _("Report issued (No. 15.34)")
    ACKNOWLEDGED = "complaint.acknowledged", _("Report acknowledged (No. 15.35)")
    INVESTIGATED = "complaint.investigated", _("Findings recorded")
    REMEDIED = "complaint.remedied", _("Remedy recorded")
    LETTER_FILED = "complaint.letter_filed", _("Correspondence filed")
    BUREAU_INFORMED = "complaint.bureau_informed", _("Referred for information (No. 15.41)")
    BUREAU_ASKED = "complaint.bureau_asked", _("Referred for action (No. 15.42)")
    CLOSED = "complaint.closed", _("Interference case closed")
    REOPENED = "complaint.reopened", _("Interference case reopened")

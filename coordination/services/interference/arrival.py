"""Apart from `report`, so that the outbox can import it without the radio package."""

from coordination.models.complaints import Complaint
from coordination.models.outbox import OutgoingMail
from coordination.rules.interference import Stage
from coordination.services.cases import changing


def report_sent(mail: OutgoingMail) -> None:
    """Interference counts as reported only once the report has gone."""
    complaint = Complaint.objects.get(outgoing_mail=mail)
    assert mail.sent_on
    with changing(complaint):
        complaint.reported_on = complaint.reported_on or mail.sent_on
        complaint.last_step_on = max(complaint.last_step_on, mail.sent_on)
        if complaint.stage == Stage.WAITING:
            complaint.stage = Stage.REPORTED

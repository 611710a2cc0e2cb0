"""Updates an interference case when our report is sent, or bounces."""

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


def report_bounced(mail: OutgoingMail) -> None:
    """Unless an earlier report arrived, or the case has moved on, nothing was reported."""
    complaint = Complaint.objects.get(outgoing_mail=mail)
    arrived = complaint.outgoing_mail.filter(purpose=mail.purpose, state=OutgoingMail.State.SENT)
    if complaint.stage == Stage.REPORTED and not arrived.exists():
        with changing(complaint):
            complaint.stage, complaint.reported_on = Stage.WAITING, None

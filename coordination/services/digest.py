"""One mail a day to each member of staff, with their own work, and only when there is some."""

from datetime import time, timedelta

from django.utils import timezone

from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.services import outbox
from coordination.services.attention import needing_attention

PURPOSE = outbox.DIGEST
NOT_BEFORE = time(6)


def queue_digest() -> None:
    now = timezone.localtime(timezone=Office.current().zone)
    digests = OutgoingMail.objects.filter(case=None, purpose=PURPOSE)
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0)
    if not outbox.can_send() or now.time() < NOT_BEFORE:
        return
    # One that a wrong clock dated in the future must not stand for today's.
    if digests.filter(queued_at__gte=midnight, queued_at__lt=midnight + timedelta(1)).exists():
        return
    if items := [item for item in needing_attention(now.date()) if item.in_digest]:
        outbox.cancel(digests)
        for address, user in outbox.staff_by_address().items():
            if own := [item for item in items if user is None or item.concerns(user)]:
                context = {"items": own}
                outbox.queue(PURPOSE, context, to=address, occasion=now.date(), automatic=True)

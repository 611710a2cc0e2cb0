"""One mail a day to each member of staff, with their own work, and only when there is some."""

from datetime import date, time, timedelta

from django.utils import timezone, translation

from coordination.models.office import Office
from coordination.models.outbox import OutgoingMail
from coordination.services import outbox
from coordination.services.attention import needing_attention
from coordination.services.attention.item import Item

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
    staff = outbox.staff_by_address()
    worded = {
        each: _items(now.date(), each) for each in set(map(outbox.language_of, staff.values()))
    }
    if any(worded.values()):
        outbox.cancel(digests)
    for address, user in staff.items():
        language = outbox.language_of(user)
        if own := [item for item in worded[language] if user is None or item.concerns(user)]:
            outbox.queue(
                PURPOSE,
                {"items": own},
                to=address,
                occasion=now.date(),
                automatic=True,
                language=language,
            )


def _items(today: date, language: str) -> list[Item]:
    with translation.override(language):
        return [item for item in needing_attention(today) if item.in_digest]

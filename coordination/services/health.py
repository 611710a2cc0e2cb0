"""Whether the desk is doing its unattended work."""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.cache import cache
from django.core.cache.backends.locmem import LocMemCache
from django.db import Error
from django.db.models import Count, Min, Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _
from redis import RedisError

from coordination.documents.pdf import render_pdf
from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.heartbeats import Heartbeat
from coordination.models.outbox import DeliveryAttempt, OutgoingMail
from coordination.rules.faults import Refusal
from coordination.services import direct_mail, outbox

logger = logging.getLogger(__name__)

LATE = timedelta(hours=1)
# Of this process alone, so that the answer does not hang on Redis.
trials = LocMemCache("health", {"TIMEOUT": 600})


@dataclass(frozen=True)
class Job:
    finished_at: datetime | None
    problem: str

    @property
    def is_late(self) -> bool:
        return self.finished_at is None or _is_old(self.finished_at)

    @property
    def passes(self) -> bool:
        return not (self.is_late or self.problem)


@dataclass(frozen=True)
class Backlog:
    waiting: int
    failed: int
    oldest: datetime | None

    @property
    def passes(self) -> bool:
        """Mail that awaits a person, being refused or sent by hand, is no fault of the service."""
        return not (outbox.can_send() and self.oldest and _is_old(self.oldest))


def checks() -> dict[str, bool]:
    """What a monitor may know: the names of the checks, and which pass."""
    try:
        passing = {"database": True, "sweep": sweep().passes, "outbox": backlog().passes}
        if reading := mailbox():
            passing["mailbox"] = reading.passes
    except Error:
        logger.exception("The database does not answer")
        return {"database": False}
    return passing | {"cache": cache_works(), "pdf": not pdf_problem()}


def sweep() -> Job:
    return _job(Heartbeat.SWEEP)


def mailbox() -> Job | None:
    return _job(Heartbeat.MAILBOX) if settings.IMAP_URL else None


def sweep_stopped_since() -> datetime | None:
    """For the banner, in one query. A sweep that never ran is late from the office's first day."""
    last = Subquery(Heartbeat.objects.filter(job=Heartbeat.SWEEP).values("finished_at"))
    since = Event.objects.values_list(Coalesce(last, "recorded_at"), flat=True).first()
    return since if since and _is_old(since) else None


def backlog() -> Backlog:
    waiting = Q(state=OutgoingMail.State.WAITING)
    return Backlog(
        **outbox.unsent().aggregate(
            waiting=Count("pk", filter=waiting),
            failed=Count("pk", filter=~waiting),
            oldest=Min("queued_at", filter=waiting),
        )
    )


def last_delivery_attempt() -> DeliveryAttempt | None:
    return DeliveryAttempt.objects.last()


def cache_works() -> bool:
    """Sign-in counts its failures there, and cannot work without it."""
    try:
        cache.get("health")
    except RedisError:
        return False
    return True


def pdf_problem() -> str:
    """Tried with a real, empty letter. Anyone may ask, so the answer is kept for a while."""
    return str(trials.get_or_set("pdf-problem", _try_pdf))


def send_test_mail(user: User) -> str:
    """Only ever to whoever asks. Returns the mail server's answer."""
    return direct_mail.send("accounts/test", {"user": user}, to=user.email)


def _try_pdf() -> str:
    try:
        render_pdf("pdf/base.html", {})
    except Refusal as refusal:
        return str(refusal)
    except Exception:
        logger.exception("The trial PDF failed")
        return _("A trial PDF failed. The server's log says why.")
    return ""


def _job(name: str) -> Job:
    beat = Heartbeat.objects.filter(job=name).first()
    return Job(beat.finished_at, beat.problem) if beat else Job(None, "")


def _is_old(moment: datetime) -> bool:
    return timezone.now() - moment > LATE

"""The checks behind the status page and /health/: database, sweep, mail, clock, disk and PDFs."""

import logging
import shutil
import tempfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import parse_qsl, urlsplit

from django.conf import settings
from django.core.cache import cache
from django.core.cache.backends.locmem import LocMemCache
from django.db import Error
from django.db.models import Count, Exists, Min, Q, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _
from redis import RedisError

from coordination.documents.pdf import render_pdf
from coordination.documents.seal import sealed
from coordination.mail import smtp
from coordination.models.accounts import User
from coordination.models.events import Event
from coordination.models.heartbeats import LEEWAY, Heartbeat
from coordination.models.outbox import DeliveryAttempt, OutgoingMail
from coordination.models.timekeeping import ClockDoubt
from coordination.rules.faults import Refusal
from coordination.services import background, direct_mail, outbox
from coordination.services.requests.annulling import misdated
from coordination.services.timekeeping import doubts

logger = logging.getLogger(__name__)

LATE = timedelta(hours=1)
# With less than this left, the next large message or decision may not fit.
LEAST_FREE_BYTES = 50 * 1024**2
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
    def is_in_future(self) -> bool:
        return self.finished_at is not None and _is_in_future(self.finished_at)

    @property
    def passes(self) -> bool:
        return not (self.is_late or self.is_in_future or self.problem)


@dataclass(frozen=True)
class Alarms:
    """What every page must say."""

    stopped_since: datetime | None = None
    is_clock_suspect: bool = False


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
        if clock_problems() or misdated().exists():
            passing["clock"] = False
    except Error:
        logger.exception("The database does not answer")
        return {"database": False}
    if disk_problem():
        passing["disk"] = False
    return passing | {"cache": cache_works(), "pdf": not pdf_problem()}


def sweep() -> Job:
    return _job(Heartbeat.SWEEP)


def mailbox() -> Job | None:
    return _job(Heartbeat.MAILBOX) if settings.IMAP_URL else None


def alarms() -> Alarms:
    """In one query. A sweep that never ran is late from the office's first day."""
    last = Subquery(Heartbeat.objects.filter(job=Heartbeat.SWEEP).values("finished_at"))
    doubt = Exists(ClockDoubt.objects.filter(state=ClockDoubt.State.STANDING))
    found = Event.objects.values_list(Coalesce(last, "recorded_at"), last, doubt).first()
    if found is None:
        return Alarms()
    since, swept_at, is_in_doubt = found
    is_ahead = swept_at is not None and _is_in_future(swept_at)
    return Alarms(since if _is_old(since) else None, is_in_doubt or is_ahead)


def sweep_stopped_since() -> datetime | None:
    return alarms().stopped_since


def clock_problems() -> list[str]:
    problems = [str(doubt)] if (doubt := doubts.standing()) else []
    if Heartbeat.objects.filter(finished_at__gt=timezone.now() + LEEWAY).exists():
        problems.append(_("The last sweep or reading of the mailbox is dated in the future."))
    if not settings.REDIS_URL and background.schedule_in_future().exists():
        problems.append(_("The next sweep is put off to a date in the future."))
    return problems


def disk_problem() -> str:
    """Tried by writing, since a quota or a read-only mount does not show as want of space."""
    for folder in (settings.DATA_DIR, settings.MEDIA_ROOT):
        try:
            if shutil.disk_usage(folder).free < LEAST_FREE_BYTES:
                return _("The disk that holds %(folder)s is full, or nearly.") % {"folder": folder}
            with tempfile.TemporaryFile(dir=folder) as trial:
                trial.write(bytes(64 * 1024))
        except FileNotFoundError:
            continue  # No file has been stored yet, or they are kept elsewhere.
        except OSError as error:
            message = _("Nothing can be written in %(folder)s: %(cause)s.")
            return message % {"folder": folder, "cause": error.strerror}
    return ""


def unsafe_settings() -> list[str]:
    """They work, and so are not refused. docs/security.md gives the safe forms."""
    found = []
    if settings.EMAIL_URL and smtp.sends_password_in_clear(settings.EMAIL_URL):
        found.append(
            _(
                "EMAIL_URL sends the mail password over the network unencrypted. "
                "Begin it with smtp+tls:// or smtps://."
            )
        )
    if _trusts_any_certificate(settings.REDIS_URL):
        found.append(
            _(
                "REDIS_URL accepts any certificate, so another machine could pose as Redis. "
                "End it with ?ssl_cert_reqs=required."
            )
        )
    return found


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
        sealed(render_pdf("pdf/base.html", {}))
    except Refusal as refusal:
        return str(refusal)
    except Exception:
        logger.exception("The trial PDF failed")
        return _("A trial PDF failed. The server's log says why.")
    return ""


def _job(name: str) -> Job:
    beat = Heartbeat.objects.filter(job=name).first()
    return Job(beat.finished_at, beat.problem) if beat else Job(None, "")


def _trusts_any_certificate(redis_url: str) -> bool:
    """Celery checks none unless the address has some `ssl_` option."""
    if not redis_url.startswith("rediss://"):
        return False
    options = dict(parse_qsl(urlsplit(redis_url).query))
    return (
        not any(name.startswith("ssl_") for name in options)
        or options.get("ssl_cert_reqs", "required") not in ("required", "optional")
        or options.get("ssl_check_hostname", "").lower() == "false"
    )


def _is_in_future(moment: datetime) -> bool:
    return moment - timezone.now() > LEEWAY


def _is_old(moment: datetime) -> bool:
    return timezone.now() - moment > LATE

"""Django's settings, worked out from the few that an office makes."""

import gc
from urllib.parse import urlsplit

from coordination.site import environment
from coordination.site.web_settings import *  # noqa: F403
from coordination.site.web_settings import WEB_APPS

# At Python's default, looking for cycles takes a third of the time of a PDF or a migration.
gc.set_threshold(50_000)

DEMO = environment.DEMO
DEBUG = environment.flag("BORDERDESK_DEBUG")
DATA_DIR = environment.data_dir()
SECRET_KEY = environment.office_text("BORDERDESK_SECRET_KEY") or environment.secret_key(DATA_DIR)
# Seals the secrets of two-step sign-in. Set apart, it lets the secret key be changed.
TWO_STEP_KEY = environment.office_text("BORDERDESK_TWO_STEP_KEY") or SECRET_KEY

EMAIL_URL = environment.office_text("EMAIL_URL")
IMAP_URL = environment.office_text("IMAP_URL")
SEAL_FILE = environment.office_text("BORDERDESK_SEAL_FILE")
SEAL_PASSWORD = environment.office_text("BORDERDESK_SEAL_PASSWORD")
REDIS_URL = environment.redis_url()
# Those addresses hold passwords, which Django's error reports would not know to hide.
DEFAULT_EXCEPTION_REPORTER_FILTER = "coordination.site.logs.ReporterFilter"

EXAMPLES_DIR = environment.ASSETS_DIR / "examples"
TILE_CREDIT = environment.text("BORDERDESK_TILE_CREDIT")

INSTALLED_APPS = ["coordination", *WEB_APPS, "django_q"]
WSGI_APPLICATION = "coordination.site.wsgi.application"

# Data

DATABASES = {"default": environment.database(DATA_DIR)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = environment.office_text("BORDERDESK_FILES_DIR") or DATA_DIR / "files"
STORAGES = {
    "default": environment.file_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

LOCAL_CACHE = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}
# Several web processes must count failed sign-ins together.
SHARED_CACHE = {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}
CACHES = {"default": SHARED_CACHE if REDIS_URL else LOCAL_CACHE}

# Address and HTTPS

PORT = environment.port()
BASE_URL = environment.base_url()
BEHIND_PROXY = bool(environment.office_text("BORDERDESK_URL"))
ALLOWED_HOSTS = [urlsplit(BASE_URL).hostname, "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [BASE_URL]
if BASE_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
if DEMO:
    # Browsers share cookies between ports: trying the demo must not sign anyone out of the office.
    SESSION_COOKIE_NAME = "demo_sessionid"

# Language and time

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("lv", "Latviešu"), ("et", "Eesti")]
TIME_ZONE = "UTC"  # Deadlines use the office's own zone, which is in the database.

# Background work: Celery with REDIS_URL, django-q2 without.

SWEEP_TIMEOUT_SECONDS = 15 * 60
JOB_TIMEOUT_SECONDS = 2 * 3600
Q_CLUSTER = {
    "name": "sweep",
    "orm": "default",
    "poll": 1,
    "workers": 1,
    # A task's `retry` clock starts when it is fetched, not when it runs: fetch few, wait long.
    "queue_limit": 1,
    "timeout": SWEEP_TIMEOUT_SECONDS,
    "retry": 4 * JOB_TIMEOUT_SECONDS,
    # What is owed lives in SQL, so a failed or missed run is never replayed from the queue.
    "max_attempts": 1,
    "ack_failures": True,
    "catch_up": False,
    "save_limit": -1,
    "recycle": 0,
}
CELERY = {
    "task_ignore_result": True,
    "task_time_limit": JOB_TIMEOUT_SECONDS,
    # A task leaves the queue when it is done, so a killed worker's task goes to another.
    "task_acks_late": True,
    "task_reject_on_worker_lost": True,
    "worker_prefetch_multiplier": 1,
    "worker_cancel_long_running_tasks_on_connection_loss": False,
    "worker_enable_remote_control": False,
    "broker_connection_retry_on_startup": True,
    "broker_connection_max_retries": None,
    "broker_transport_options": {
        "visibility_timeout": 2 * JOB_TIMEOUT_SECONDS,  # Or a long job would be handed out again.
        "socket_connect_timeout": 5,
    },
    "beat_scheduler": "coordination.site.celery:Beat",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "coordination.site.logs.RedactingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "coordination": {"level": environment.text("BORDERDESK_LOG_LEVEL").upper() or "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        # Its warnings repeat each refused address, and an address may hold a token.
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

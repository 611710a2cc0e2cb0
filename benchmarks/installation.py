"""A temporary office on either set-up, with its servers on loopback, for this process to use."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import django
from django.core.management import call_command

from tests.servers.borderdesk import OUR_EMAIL, PARTNER_EMAIL, Borderdesk
from tests.servers.imap import ImapServer
from tests.servers.smtp import SmtpServer
from tests.servers.stores import PostgresServer, RedisServer

SET_UPS = {"small": "SQLite and django-q2", "large": "PostgreSQL, Redis and Celery"}


@dataclass(frozen=True)
class Installation:
    borderdesk: Borderdesk
    smtp: SmtpServer
    imap: ImapServer
    postgres: PostgresServer | None
    redis: RedisServer | None


@contextmanager
def installed(set_up: str, smtp: SmtpServer) -> Iterator[Installation]:
    """Sets Django up, so the product's models can be imported only inside this."""
    with ExitStack() as stack:
        start = stack.enter_context
        folder = Path(start(tempfile.TemporaryDirectory(prefix="borderdesk-")))
        imap, postgres, redis = start(ImapServer()), None, None
        settings = {"EMAIL_URL": start(smtp).url, "IMAP_URL": imap.url}
        if set_up == "large":
            postgres, redis = start(PostgresServer()), start(RedisServer())
            settings |= {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
        borderdesk = start(Borderdesk(folder, **settings))
        os.environ.clear()
        os.environ |= borderdesk.env | {"DJANGO_SETTINGS_MODULE": "coordination.site.settings"}
        django.setup()
        yield Installation(borderdesk, smtp, imap, postgres, redis)


def set_up_office() -> None:
    addresses = ("--email", OUR_EMAIL, "--partner-email", PARTNER_EMAIL)
    call_command("setup", "--home", "LVA", *addresses, stdout=sys.stderr)


def on_each_set_up(package: str) -> int:
    """Repeats this command for each, since a process can load only one set of settings."""
    command = [sys.executable, "-m", package, *sys.argv[1:], "--set-up"]
    return int(any([subprocess.call([*command, each]) for each in SET_UPS]))  # noqa: C419

import errno
import gc
import socket
import threading
import time
from importlib import import_module
from typing import Any

import waitress
from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection

from coordination.management import base, supervisor
from coordination.management.commands.worker import roles
from coordination.services import demo
from coordination.services.accounts import first_run_link
from coordination.services.backups.upgrade import upgrade
from coordination.services.timekeeping.doubts import Watch

LOOPBACK = "127.0.0.1"


class Command(base.Command):
    help = "Brings the database up to date, then runs the web server and the scheduler."

    def add_arguments(self, parser: CommandParser) -> None:
        # The first two take effect through the settings: see site/cli.py.
        parser.add_argument("--demo", action="store_true", help="use invented data; send no mail")
        parser.add_argument("--port", type=int, help="default: 8000")
        parser.add_argument("--web-only", action="store_true", help="leave the rest to `worker`")

    def handle(self, *, web_only: bool, **_: Any) -> None:
        supervisor.treat_sigterm_as_ctrl_c()
        workers: list[supervisor.Worker] = []
        try:
            listener = listen(settings.PORT)  # First, so that a second start changes nothing.
            welcome = self.prepare()
            connection.close()
            web = start_web_server(listener)
            workers.extend(supervisor.Worker(role) for role in ([] if web_only else roles()))
            self.stdout.write(f"Borderdesk is running at {settings.BASE_URL}/\n{welcome}")
            self.stdout.flush()
            watch = Watch()
            while web.is_alive():
                time.sleep(0.25)
                if watch.look():
                    connection.close()  # This thread might next need it in a year.
                for worker in workers:
                    worker.revive()
            raise CommandError("The web server stopped.")
        except KeyboardInterrupt:
            self.stderr.write("Stopping.", style_func=str)
        finally:
            supervisor.stop(workers)

    def prepare(self) -> str:
        """Readies the database, and returns what a newcomer needs in order to sign in."""
        self.stderr.write(f"Data folder: {settings.DATA_DIR}", style_func=str)
        upgrade()
        if settings.DEMO:
            self.stderr.write("Preparing the demo: slow once a day.", style_func=str)
            return demo.prepare()
        if link := first_run_link():
            return f"To create the first account and name the office, open:\n{link}"
        return "Ctrl-C stops it."


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise CommandError(
            f"Port {port} {cause}. If Borderdesk is not already running there, "
            "choose another with --port."
        ) from error


def shorten_collections() -> None:
    """A page waits while cycles are collected: leave the code out, and collect little and often."""
    import_module(settings.ROOT_URLCONF)
    gc.freeze()
    gc.set_threshold(3000)


def start_web_server(listener: socket.socket) -> threading.Thread:
    proxy = {}
    if settings.BEHIND_PROXY:
        proxy = {
            "trusted_proxy": LOOPBACK,
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
        }
    server = waitress.create_server(
        get_internal_wsgi_application(), sockets=[listener], threads=8, ident="Borderdesk", **proxy
    )
    shorten_collections()
    thread = threading.Thread(target=server.run, name="web", daemon=True)
    thread.start()
    return thread

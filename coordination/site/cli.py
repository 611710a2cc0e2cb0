"""The `borderdesk` command, which `manage.py` also runs."""

import argparse
import os
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError, OperationalError


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "coordination.site.settings")
    if sys.argv[1:2] == ["serve"]:
        _export_serve_options(sys.argv[2:])
    try:
        settings.INSTALLED_APPS  # noqa: B018 (Django would hide a bad setting, or show a traceback)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    try:
        execute_from_command_line(sys.argv)
    except DatabaseError as error:
        # These two mean that it is down, locked or damaged. The other kinds mean a bug.
        if type(error) not in (DatabaseError, OperationalError):
            raise
        sys.exit(f"Cannot use the database: {error}")


def _export_serve_options(arguments: list[str]) -> None:
    """These two shape the settings, which load before any command, and pass to its children."""
    parser = argparse.ArgumentParser(prog="serve", add_help=False)
    parser.add_argument("--demo", action="store_true")
    parser.add_argument("--port")
    options, _ = parser.parse_known_args(arguments)
    if options.demo:
        os.environ["BORDERDESK_DEMO"] = "1"
    if options.port is not None:
        os.environ["BORDERDESK_PORT"] = options.port

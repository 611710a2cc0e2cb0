"""Going behind the application's back, as someone with the server's keys could."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection


def sql(statement, *values):
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        assert cursor.rowcount


def verify(*options):
    printed = StringIO()
    call_command("verify", *options, stdout=printed)
    return printed.getvalue()


def findings(*options):
    printed = StringIO()
    with pytest.raises(CommandError, match="does not verify"):
        call_command("verify", *options, stdout=printed)
    return printed.getvalue().splitlines()

"""Keeps secrets out of logs and error reports."""

import logging
import re

from django.views.debug import SafeExceptionReporterFilter

from coordination.site import environment

PASSWORD_IN_URL = re.compile(r"(?<=://)([^\s:/]*):[^\s/]*@")
KEY_IN_PATH = re.compile(r"(/welcome/|/password/link/|/password/reset/key/|/calendar/)[^\s'\"]+")


class RedactingFormatter(logging.Formatter):
    """Libraries quote the address that failed, with whatever password or key it holds."""

    def format(self, record: logging.LogRecord) -> str:
        text = KEY_IN_PATH.sub(r"\1***", PASSWORD_IN_URL.sub(r"\1:***@", super().format(record)))
        client_secret = environment.text("OIDC_CLIENT_SECRET")
        return text.replace(client_secret, "***") if client_secret else text


class ReporterFilter(SafeExceptionReporterFilter):
    hidden_settings = re.compile(
        SafeExceptionReporterFilter.hidden_settings.pattern + "|_URL$|LOCATION|OPTIONS",
        re.IGNORECASE,
    )

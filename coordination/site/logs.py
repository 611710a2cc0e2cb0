"""Keeps secrets out of logs and error reports."""

import logging
import re

from django.views.debug import SafeExceptionReporterFilter

PASSWORD_IN_URL = re.compile(r"(?<=://)([^\s:/]*):[^\s/]*@")


class RedactingFormatter(logging.Formatter):
    """Libraries quote the address they failed to reach, password and all."""

    def format(self, record: logging.LogRecord) -> str:
        return PASSWORD_IN_URL.sub(r"\1:***@", super().format(record))


class ReporterFilter(SafeExceptionReporterFilter):
    hidden_settings = re.compile(
        SafeExceptionReporterFilter.hidden_settings.pattern + "|_URL$|LOCATION|OPTIONS",
        re.IGNORECASE,
    )

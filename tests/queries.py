"""Counts queries, for tests that a cost does not grow with the rows."""

from django.db import connection
from django.test.utils import CaptureQueriesContext


def queries_of(function, *arguments, **options):
    """Of a second call: the first fills whatever is cached."""
    function(*arguments, **options)
    with CaptureQueriesContext(connection) as queries:
        function(*arguments, **options)
    return len(queries)

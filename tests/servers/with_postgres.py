"""Runs a command with DATABASE_URL set to a temporary PostgreSQL.

python -m tests.servers.with_postgres pytest
"""

import os
import signal
import subprocess
import sys

from tests.servers.stores import PostgresServer

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that the server is stopped.
    with PostgresServer() as server:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.url}))

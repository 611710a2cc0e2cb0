"""PostgreSQL and Redis, each in a temporary folder."""

import os
import shutil
import signal
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import redis

from tests.servers.base import HOST, Process, find_program, free_port


class RedisServer(Process):
    def __init__(self):
        port = free_port()
        command = [find_program("redis-server"), "--bind", HOST, "--port", port, "--save", ""]
        super().__init__(command, port=port, cwd=tempfile.gettempdir())
        self.url = f"redis://{HOST}:{port}/0"

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()


class PostgresServer(Process):
    """`durable=False` skips fsync, which only matters if the machine itself goes down."""

    stop_signal = signal.SIGINT  # Its fast shutdown: does not wait for clients to leave.

    def __init__(self, *, durable=False):
        initdb = find_program("initdb", also_in=sorted(Path("/usr/lib/postgresql").glob("*/bin")))
        self.folder = tempfile.mkdtemp(prefix="borderdesk-postgres-")
        options = {"cwd": self.folder}
        if os.geteuid() == 0:  # PostgreSQL will not run as root.
            options["user"] = "postgres"
            shutil.chown(self.folder, "postgres")
        subprocess.run(
            [initdb, "-D", "data", "-U", "borderdesk", "-E", "UTF8", "--locale=C.UTF-8", "-N"],
            check=True,
            capture_output=True,
            **options,
        )
        port = free_port()
        command = [initdb.with_name("postgres"), "-D", "data", "-h", HOST, "-p", port, "-k", ""]
        super().__init__(command if durable else [*command, "-F"], port=port, **options)
        self.url = f"postgresql://borderdesk@{HOST}:{port}/postgres"

    def is_ready(self):
        try:
            psycopg.connect(self.url).close()
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self):
        """Creates an empty database and returns its DATABASE_URL. Its owner is no superuser."""
        name = f"office_{uuid.uuid4().hex}"
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"CREATE ROLE {name} LOGIN")
            connection.execute(f"CREATE DATABASE {name} OWNER {name}")
        return f"postgresql://{name}@{HOST}:{self.port}/{name}"

    def close(self):
        super().close()
        shutil.rmtree(self.folder, ignore_errors=True)

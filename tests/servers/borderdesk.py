"""A real Borderdesk in other processes, with a data folder of its own."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tests.servers.base import HOST, Process, free_port
from tests.shared import EXAMPLES, PROJECT

OUR_EMAIL = "office@lva.example"
PARTNER_EMAIL = "office@est.example"
OFFICE_SETTINGS = ("BORDERDESK_", "OIDC_", "EMAIL_URL", "IMAP_URL", "REDIS_URL")
NOT_INHERITED = (*OFFICE_SETTINGS, "DATABASE_URL", "DJANGO_", "PYTHONDONTWRITEBYTECODE")


class Borderdesk(ExitStack):
    """`settings`, such as EMAIL_URL, go into its `env`. Closing stops all that it started."""

    def __init__(self, data_dir, *, program=(sys.executable, PROJECT / "manage.py"), **settings):
        super().__init__()
        self.data_dir, self.program = Path(data_dir), program
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(NOT_INHERITED)}
        self.env |= {"BORDERDESK_DATA_DIR": str(data_dir), "BORDERDESK_ENV_FILE": os.devnull}
        self.env |= settings

    def run(self, *arguments, check=True):
        """Runs a command to its end, and returns the CompletedProcess."""
        done = subprocess.run(
            [str(part) for part in (*self.program, *arguments)],
            env=self.env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not (check and done.returncode), f"{arguments}:\n{done.stdout}{done.stderr}"
        return done

    def setup(self, home="LVA"):
        self.run("setup", "--home", home, "--email", OUR_EMAIL, "--partner-email", PARTNER_EMAIL)

    def open_request(self, received, row=1):
        """Opens a request for one cell of the Latvian sample, and returns its reference."""
        lines = (EXAMPLES / "cells-lva.csv").read_bytes().splitlines(keepends=True)
        cell_list = self.data_dir / "cell.csv"
        cell_list.write_bytes(lines[0] + lines[row])
        return self.run("open_request", cell_list, "--received", received).stdout.strip()

    def requests(self):
        return json.loads(self.run("list_requests", "--format", "json").stdout)

    def start(self, *arguments):
        """Starts a lasting command, such as `worker sweep`, and returns its Process."""
        return self.enter_context(Process([*self.program, *arguments], env=self.env))

    def serve(self, *options):
        """Starts `serve` and waits until it is ready. The Process has the address as `url`."""
        port = free_port()
        server = self.start("serve", "--port", port, *options)
        server.port, server.url = port, f"http://{HOST}:{port}"
        server.wait_for_output("Borderdesk is running")
        return server

"""What all the servers share."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

HOST = "127.0.0.1"


class NotInstalled(Exception):
    """A program is absent from this machine. The fixtures turn this into a skip."""


def find_program(*names, also_in=()):
    search = os.pathsep.join([os.environ.get("PATH", ""), *map(str, also_in)])
    for name in names:
        if path := shutil.which(name, path=search):
            return Path(path)
    raise NotInstalled(f"{names[0]} is not installed")


def free_port():
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def wait_until(condition, what, timeout=90):
    """Returns the first true result of `condition()`. `what` is a text, or gives one."""
    for _ in range(timeout * 20):  # Counted, not timed: a test may have stopped the clock.
        if result := condition():
            return result
        time.sleep(0.05)
    raise TimeoutError(f"Waited {timeout} s for {what() if callable(what) else what}")


class Service:
    """Something to start and stop, as often as a test likes, or to use in a `with`."""

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_):
        self.close()

    def restart(self):
        self.stop()
        self.start()

    def close(self):
        self.stop()


class Process(Service):
    """A program in a process group of its own, with its output kept."""

    stop_signal = signal.SIGTERM

    def __init__(self, command, *, port=None, **popen_options):
        self.command, self.port, self.popen_options = command, port, popen_options
        self.popen = None
        self._log = tempfile.NamedTemporaryFile("a")  # noqa: SIM115 (lives until close)

    @property
    def output(self):
        return Path(self._log.name).read_text(errors="replace")

    @property
    def running(self):
        return self.popen is not None and self.popen.poll() is None

    def start(self):
        self.popen = subprocess.Popen(
            [str(part) for part in self.command],
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,
            **self.popen_options,
        )
        self.wait_until(self.is_ready, "it to start")

    def is_ready(self):
        return self.port is None or is_listening(self.port)

    def wait_until(self, condition, what):
        """Like `wait_until`, but gives up at once if the program ends, and shows its output."""

        def check():
            ended = not self.running
            if not (result := condition()) and ended:
                raise RuntimeError(f"{self.command} ended while waiting for {what}:\n{self.output}")
            return result

        return wait_until(check, lambda: f"{what}. {self.command} said:\n{self.output}")

    def wait_for_output(self, text):
        self.wait_until(lambda: text in self.output, repr(text))

    def stop(self):
        if self.running:
            self.popen.send_signal(self.stop_signal)
            with suppress(subprocess.TimeoutExpired):
                self.popen.wait(30)
        self.kill()

    def kill(self):
        """SIGKILL for the program and its process group."""
        if self.popen is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()
            self.popen = None

    def close(self):
        self.stop()
        self._log.close()

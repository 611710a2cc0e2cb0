"""Ends a conversation with a server by the wall clock.

A socket's timeout counts only silence, so a server that keeps talking would never meet it.
"""

import socket
import ssl
import threading
from contextlib import suppress


class Budget:
    """Cuts the connection that it made once `seconds` have passed, or its `with` block ends."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.is_spent = False
        self._line: socket.socket | None = None
        self._lock = threading.Lock()
        self._timer = threading.Timer(seconds, self._cut)
        self._timer.daemon = True

    def __enter__(self) -> "Budget":
        self._timer.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._timer.cancel()
        with self._lock:
            if self._line:
                self._line.close()

    def connect(self, host: str, port: int, timeout: float, *, tls: bool) -> socket.socket:
        line = socket.create_connection((host, port), min(timeout, self.seconds))
        line.settimeout(timeout)
        with self._lock:
            if self.is_spent:
                line.close()
                raise TimeoutError
            # A second handle, because TLS takes the first one over.
            self._line = line.dup()
        return ssl.create_default_context().wrap_socket(line, server_hostname=host) if tls else line

    def explain(self, error: Exception) -> str:
        """Why the conversation failed: a cut looks to its victim like the server's hanging up."""
        return f"it had not finished after {self.seconds:g} s" if self.is_spent else str(error)

    def _cut(self) -> None:
        with self._lock, suppress(OSError):
            self.is_spent = True
            if self._line:
                self._line.shutdown(socket.SHUT_RDWR)

"""A mailbox: pymap, behind a relay that can be cut or slowed while the mail stays where it is."""

import imaplib
import select
import socket
import socketserver
import sys
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from tests.servers.base import HOST, Process, Service, find_program, free_port

USER, PASSWORD = "demouser", "demopass"  # pymap's own


class ImapServer(Service):
    def __init__(self):
        pymap = find_program("pymap", also_in=[Path(sys.executable).parent])
        port = free_port()
        options = ["--no-tls", "--no-service", "managesieve", "--no-service", "admin", "dict"]
        self.store = Process([pymap, "--host", HOST, "--port", port, *options], port=port)
        self.port = free_port()
        self.url = f"imap://{USER}:{PASSWORD}@{HOST}:{self.port}/INBOX"
        self.delay = 0  # Seconds before each answer.
        self.is_refusing = False  # Turns each client away, as an overloaded server does.
        self._relay = None

    @contextmanager
    def client(self):
        """An imaplib connection with INBOX selected. It works while the server is "stopped"."""
        with imaplib.IMAP4(HOST, self.store.port) as client:
            client.login(USER, PASSWORD)
            client.select()
            yield client

    def append(self, message, received_at=None):
        """Delivers bytes or an EmailMessage, with `received_at` (default: now) as INTERNALDATE."""
        with self.client() as client:
            date = imaplib.Time2Internaldate(received_at or datetime.now(UTC))
            status, answer = client.append("INBOX", None, date, bytes(message))
            assert status == "OK", answer

    def count(self, criterion="ALL"):
        with self.client() as client:
            return len(client.search(None, criterion)[1][0].split())

    def empty(self):
        with self.client() as client:
            client.store("1:*", "+FLAGS", r"(\Deleted)")
            client.expunge()

    def rebuild(self):
        """Starts again with no mail and a new UIDVALIDITY, as after a move to another server."""
        self.store.restart()

    def start(self):
        if not self.store.running:
            self.store.start()
        if not self._relay:
            self._relay = _Relay(self)
            threading.Thread(target=self._relay.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        if relay := self._relay:
            self._relay, relay.cut = None, True
            relay.shutdown()
            relay.server_close()

    def close(self):
        self.stop()
        self.store.close()


class _Relay(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True
    cut = False

    def __init__(self, imap):
        super().__init__((HOST, imap.port), None)
        self.imap = imap

    def finish_request(self, client, address):
        with suppress(OSError), socket.create_connection((HOST, self.imap.store.port)) as store:
            if self.imap.is_refusing:
                client.sendall(b"* BYE [UNAVAILABLE] Try again later\r\n")
                return
            other_end = {client: store, store: client}
            while not self.cut:
                for source in select.select(list(other_end), [], [], 0.1)[0]:
                    if not (data := source.recv(65536)):
                        return
                    if source is store:
                        time.sleep(self.imap.delay)
                    other_end[source].sendall(data)

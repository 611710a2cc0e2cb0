"""A mailbox: pymap or Dovecot, behind a relay that can misbehave while the mail stays put."""

import grp
import imaplib
import os
import pwd
import re
import select
import shutil
import socket
import socketserver
import sys
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from imap_tools.utils import encode_folder

from tests.servers.base import HOST, Process, Service, find_program, free_port

USER, PASSWORD = "demouser", "demopass"  # pymap's own


class ImapServer(Service):
    password = PASSWORD

    def __init__(self):
        self.store = self._store(free_port())
        self.port = free_port()
        self.url = f"imap://{USER}:{self.password}@{HOST}:{self.port}/INBOX"
        self._relay = None
        self.behave()

    def _store(self, port):
        pymap = find_program("pymap", also_in=[Path(sys.executable).parent])
        options = ["--no-tls", "--no-service", "managesieve", "--no-service", "admin", "dict"]
        return Process([pymap, "--host", HOST, "--port", port, *options], port=port)

    def behave(self):
        """Ends all faults."""
        self.delay = 0  # Seconds before each answer.
        self.is_refusing = False  # Turns each client away, as an overloaded server does.
        self.is_throttling = False  # Answers NO when asked for a message.
        self.is_talkative = False  # Answers "* OK" to a command, over and over, and never ends.
        self.refuses = None  # Called with each command. If it returns true, the answer is NO.

    @contextmanager
    def client(self, folder="INBOX"):
        """An imaplib connection with `folder` selected. It works while the server is "stopped"."""
        with imaplib.IMAP4(HOST, self.store.port) as client:
            client.authenticate("PLAIN", lambda _: f"\0{USER}\0{self.password}".encode())
            if client.select(encode_folder(folder))[0] != "OK":
                client.create(encode_folder(folder))
                client.select(encode_folder(folder))
            yield client

    def append(self, message, received_at=None, folder="INBOX"):
        """Delivers bytes or an EmailMessage, with `received_at` (default: now) as INTERNALDATE."""
        with self.client(folder) as client:
            date = imaplib.Time2Internaldate(received_at or datetime.now(UTC))
            status, answer = client.append(encode_folder(folder), None, date, bytes(message))
            assert status == "OK", answer

    def move(self, to, source="INBOX", criterion="ALL"):
        """Moves what matches the IMAP search `criterion`, and makes the folder if need be."""
        with self.client(to), self.client(source) as client:
            for uid in client.uid("SEARCH", criterion)[1][0].split():
                status, answer = client.uid("MOVE", uid, encode_folder(to))
                assert status == "OK", answer

    def count(self, criterion="ALL"):
        with self.client() as client:
            return len(client.search(None, criterion)[1][0].split())

    def empty(self):
        """Leaves only an empty INBOX, and no fault."""
        self.behave()
        with self.client() as client:
            client.store("1:*", "+FLAGS", r"(\Deleted)")
            client.expunge()
            for line in sorted(client.list()[1], key=len, reverse=True):
                client.delete(line.split(b'"/" ', 1)[1])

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


class Dovecot(ImapServer):
    """A server that offices run. It flags its Sent and Drafts folders, which have Latvian names."""

    password = "žāvētšķūnis"

    def _store(self, port):
        program = find_program("dovecot", also_in=["/usr/sbin"])
        self.folder = Path(tempfile.mkdtemp(prefix="borderdesk-dovecot-"))
        # It will not read mail as root.
        owner = pwd.getpwuid(os.geteuid()) if os.geteuid() else pwd.getpwnam("nobody")
        user, group = owner.pw_name, grp.getgrgid(owner.pw_gid).gr_name
        shutil.chown(self.folder, user)
        settings = f"""
            base_dir = {self.folder}/run
            state_dir = {self.folder}/state
            log_path = {self.folder}/log
            mail_location = maildir:{self.folder}/mail:LAYOUT=fs
            protocols = imap
            listen = {HOST}
            ssl = no
            first_valid_uid = 1
            default_login_user = {user}
            default_internal_user = {user}
            default_internal_group = {group}
            passdb {{ ; driver = static ; args = password={self.password} ; }}
            userdb {{ ; driver = static ; args = home={self.folder} ; }}
            service anvil {{ ; chroot = ; }}
            service imap-login {{ ; chroot = ; inet_listener imap {{ ; port = {port} ; }} ; }}
            namespace inbox {{ ; inbox = yes ; separator = /
                mailbox Izejošie {{ ; special_use = \\Sent ; }}
                mailbox Uzmetumi {{ ; special_use = \\Drafts ; }}
            }}
        """
        (self.folder / "dovecot.conf").write_text(settings.replace(" ; ", "\n"), "utf-8")
        options = {} if os.geteuid() else {"user": user, "group": group, "extra_groups": []}
        return Process([program, "-F", "-c", self.folder / "dovecot.conf"], port=port, **options)

    def close(self):
        super().close()
        shutil.rmtree(self.folder, ignore_errors=True)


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
                    elif self._answers_itself(client, data):
                        continue
                    other_end[source].sendall(data)

    def _answers_itself(self, client, command):
        imap = self.imap
        while imap.is_talkative and not self.cut:
            client.sendall(b"* OK Still here\r\n")
            time.sleep(0.05)
        is_throttled = imap.is_throttling and re.search(rb"FETCH .*BODY", command)
        if is_refused := is_throttled or (imap.refuses and imap.refuses(command)):
            client.sendall(command.split()[0] + b" NO [LIMIT] Request is throttled\r\n")
        return is_refused

"""A mail server that keeps what it is given, and misbehaves on request."""

import asyncio
from dataclasses import dataclass
from email import message_from_bytes, policy
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from tests.servers.base import HOST, Service, free_port, wait_until

_HOOKS = ("handle_", "auth_")


@dataclass(frozen=True)
class Delivery:
    sender: str
    recipients: list[str]
    raw: bytes

    @property
    def message(self):
        return message_from_bytes(self.raw, policy=policy.default)


class SmtpServer(Service):
    """`options` go to aiosmtpd's Controller, for TLS or a login."""

    def __init__(self, **options):
        self.port = free_port()
        self.url = f"smtp://{HOST}:{self.port}"
        self.deliveries = []
        self._options = {"server_hostname": "localhost", "ready_timeout": 60} | options
        self._controller = None
        self.behave()

    def behave(self):
        """Ends all refusals and delays."""
        self._refusals = {}
        self.data_answer = None  # Such as "554 5.6.0 Rejected": refuses each message after DATA.
        self.sender_answer = None  # The same for MAIL FROM.
        self.is_mute = False  # Keeps each message, and never says so.
        self.delay = (
            0  # Seconds before answering DATA. A sender who hangs up has delivered nothing.
        )

    def refuse(self, address=None, answer="550 5.1.1 No such user"):
        """Gives `answer`, a 4xx or 5xx line, for this recipient, or for all."""
        self._refusals[address] = answer

    @property
    def messages(self):
        return [delivery.message for delivery in self.deliveries]

    def messages_to(self, address):
        return [each.message for each in self.deliveries if address in each.recipients]

    def wait_for(self, count=1):
        wait_until(lambda: len(self.deliveries) >= count, f"{count} message(s)")
        return self.messages

    def start(self):
        # aiosmtpd reads every attribute of its handler on each connection, `messages` included.
        hooks = SimpleNamespace(**{x: getattr(self, x) for x in dir(self) if x.startswith(_HOOKS)})
        self._controller = Controller(hooks, hostname=HOST, port=self.port, **self._options)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.sender_answer:
            return self.sender_answer
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if answer := self._refusals.get(address) or self._refusals.get(None):
            return answer
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        await asyncio.sleep(self.delay)
        if self.data_answer:
            return self.data_answer
        self.deliveries.append(Delivery(envelope.mail_from, envelope.rcpt_tos, envelope.content))
        if self.is_mute:
            await asyncio.Event().wait()
        return f"250 2.0.0 Queued as {len(self.deliveries)}"

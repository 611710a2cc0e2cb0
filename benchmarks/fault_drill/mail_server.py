"""The mail server as a witness: what it accepted, when, and from which worker."""

import asyncio
import hashlib
from collections.abc import Callable
from datetime import datetime

from benchmarks.fault_drill.facts import Receipt
from benchmarks.fault_drill.plan import ZONE
from tests.servers.smtp import SmtpServer


class WatchedSmtp(SmtpServer):
    def __init__(self) -> None:
        super().__init__()
        self.receipts: list[Receipt] = []
        # Called with the sender's name once a message is ours, before the sender is told so.
        self.on_acceptance: Callable[[str], None] = lambda sender: None
        # For how long the next acceptance is kept from its sender.
        self.stall_s = 0.0

    async def handle_DATA(self, server, session, envelope):
        answer = await super().handle_DATA(server, session, envelope)
        if answer.startswith("250"):
            message = self.deliveries[-1].message
            attached = (part.get_payload(decode=True) for part in message.iter_attachments())
            receipt = Receipt(
                at=datetime.now(ZONE),
                sender=session.host_name,
                answer=answer,
                to=envelope.rcpt_tos[0],
                # A header that was folded straight after its name is read with a space in front.
                subject=str(message["Subject"]).strip(),
                message_id=str(message["Message-ID"]).strip(),
                written_on=message["Date"].datetime.date(),
                attachments=frozenset(hashlib.sha256(each).hexdigest() for each in attached),
            )
            self.receipts.append(receipt)
            self.on_acceptance(receipt.sender)
            stall_s, self.stall_s = self.stall_s, 0
            await asyncio.sleep(stall_s)
        return answer

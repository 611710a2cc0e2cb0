"""Picks, from folders that may hold other business, the mail that may concern a case."""

from datetime import datetime, timedelta
from functools import cached_property

from coordination.mail.addresses import domains_of, spellings
from coordination.mail.mentions import References
from coordination.mail.parsing import Parsed, addresses
from coordination.models.events import Event
from coordination.models.heartbeats import Heartbeat
from coordination.models.inbox import NO_REPLIES, IncomingMessage
from coordination.models.office import Office
from coordination.services.inbox import filing, reports
from coordination.services.inbox.attachments import unpacked
from coordination.services.inbox.recognition import contact_addresses
from coordination.services.requests.holds import Concern, awaiting_reply

# For a message that was moved while the last read ran, and for a server whose clock is behind.
_MARGIN = timedelta(days=1)


class Sieve:
    """Knows every case up to the event `as_of`. One serves a whole read of the mailbox."""

    def __init__(self) -> None:
        self.as_of = Event.objects.order_by("-pk").values_list("pk", flat=True).first() or 0
        self.awaiting_reply = awaiting_reply()
        self._last_read = Heartbeat.last(Heartbeat.MAILBOX)

    def keeps(self, message: IncomingMessage, parsed: Parsed) -> bool:
        if self._was_written_here(parsed):
            return False
        if (
            (message.is_report and reports.mail_reported_on(parsed))
            or filing.threaded_under(message)
            or self._references.named_in(message.search_text)
        ):
            return True
        if message.nature in NO_REPLIES:
            return False
        return (
            (message.sender in self._contacts and self._is_new(message.arrived_at))
            or self._may_be_a_request(message, parsed)
            or any(each.is_touched_by(message) for each in self._concerns)
        )

    def _was_written_here(self, parsed: Parsed) -> bool:
        """A sent message or a draft that was archived or deleted, unless it was sent to us."""
        ours = spellings(Office.current().email)
        readers = addresses(f"{parsed.header('To')} {parsed.header('Cc')}")
        # Exchange stamps even the sender's own copy, as received "with mapi".
        hops = (each.lower().split() for each in parsed.headers.get_all("Received", []))
        has_travelled = any("mapi" not in each for each in hops)
        return parsed.sender in ours and not ours & readers and not has_travelled

    def _is_new(self, arrived_at: datetime) -> bool:
        """What staff had put away before a folder's first read must not flood the tray."""
        return self._last_read is not None and arrived_at > self._last_read - _MARGIN

    def _may_be_a_request(self, message: IncomingMessage, parsed: Parsed) -> bool:
        return message.looks_like_request and (
            message.sender.endswith(domains_of(self._contacts))
            or any(each.is_sheet or each.may_hold_cells for each in unpacked(parsed.attachments))
        )

    @cached_property
    def _references(self) -> References:
        return filing.references()

    @cached_property
    def _contacts(self) -> set[str]:
        return contact_addresses()

    @cached_property
    def _concerns(self) -> list[Concern]:
        return [Concern.of(each) for each in self.awaiting_reply]

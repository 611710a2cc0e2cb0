"""The neighbour and our officer, who act out each request's story through the real services."""

from collections import Counter
from datetime import date, datetime, time, timedelta

from django.db import InterfaceError, OperationalError, connection

from benchmarks.fault_drill.checker import OFFICER_EMAIL, OPERATOR_EMAIL
from benchmarks.fault_drill.plan import ANSWERED_BY_MAIL, FOLDERS, INCOMING, ZONE, Fate, Story
from benchmarks.neighbour import reply_to
from coordination.models.accounts import Role
from coordination.models.inbox import IncomingMessage
from coordination.models.outbox import OutgoingMail
from coordination.models.requests import Request
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import delivery
from coordination.services.accounts import Person, create_user
from coordination.services.cases import Outdated
from coordination.services.inbox.filing import dismiss
from coordination.services.inbox.reading import record_as_reply
from coordination.services.operators.directory import add_operator
from coordination.services.requests import answers, opening, sending
from tests.cells import sample
from tests.requests import draft, fresh
from tests.servers.imap import ImapServer

READ_AT_LAST = timedelta(days=68)


class People:
    def __init__(self, stories: list[Story], mailbox: ImapServer, tally: Counter[str]) -> None:
        self.stories, self.mailbox, self.tally = stories, mailbox, tally
        self.opened: dict[int, Story] = {}
        self.replied_to: set[int] = set()
        self.officer = create_user(Person(OFFICER_EMAIL, "Officer"), Role.APPROVER, by=None)
        add_operator("LVA", sample().operator, OPERATOR_EMAIL, by=None)

    def open_requests(self, today: date) -> None:
        for story in self.stories:
            if story.opened_on == today:
                self.opened[self._open(story).pk] = story

    def post_replies(self, today: date) -> None:
        """Each arrives just before midnight, after the last sweep of the day that it bears."""
        for request in Request.objects.exclude(received_on=None).exclude(pk__in=self.replied_to):
            story = self.opened[request.pk]
            dated = request.received_on + timedelta(story.reply_day)
            if story.fate in ANSWERED_BY_MAIL and dated < today:
                at = datetime.combine(dated, time(23, 59), ZONE)
                folder = FOLDERS[(story.number + 1) % len(FOLDERS)]
                self.mailbox.append(reply_to(request.reference, at), at, folder)
                self.replied_to.add(request.pk)
                self.tally["replies that a rule put in another folder"] += folder != "INBOX"

    def retry_failed_mail(self) -> None:
        for mail in OutgoingMail.objects.filter(state=OutgoingMail.State.FAILED):
            delivery.retry(mail, by=self.officer)
            self.tally["failed messages retried by the officer"] += 1

    def clear_stand_ins(self) -> None:
        """Once the server behaves again, the messages that they stood for have been fetched."""
        tray = IncomingMessage.objects.filter(state=IncomingMessage.State.TRAY)
        if stand_ins := list(tray.filter(problem=IncomingMessage.Problem.WITHHELD)):
            dismiss(stand_ins, "The message has come.", by=self.officer)
            self.tally["stand-ins for withheld messages, dismissed"] += len(stand_ins)

    def record_answers(self, today: date) -> None:
        """Done while the sweeps run. Whatever cannot be saved is tried again the next day."""
        try:
            unanswered = Request.objects.filter(cells__answers=None).exclude(received_on=None)
            for request in unanswered.order_by("pk"):
                self._answer_until_saved(request, today)
        except (OperationalError, InterfaceError):
            self.tally["evenings on which an outage stopped the officer"] += 1
            connection.close()

    def _open(self, story: Story) -> Request:
        cell = sample("E001-1" if story.fate in INCOMING else "L001-1", cell_id=f"D{story.number}")
        if story.received_on:
            return opening.open_under_way([cell], story.received_on, by=self.officer)
        request = draft(cell)
        sending.send(request, by=self.officer)
        return request

    def _answer_until_saved(self, request: Request, today: date) -> None:
        try:
            self._answer(request, self.opened[request.pk], today)
        except Outdated:
            self.tally["answers typed again because a sweep had changed the request"] += 1
            self._answer_until_saved(fresh(request), today)

    def _answer(self, request: Request, story: Story, today: date) -> None:
        dated = request.received_on + timedelta(story.reply_day)
        is_put_off = story.fate in (Fate.UNREAD_REPLY, Fate.SLOW_POST)
        if today < (request.received_on + READ_AT_LAST if is_put_off else dated):
            return
        rulings = dict.fromkeys(request.cells_with_evidence(), Ruling(Outcome.AGREED))
        if story.fate is Fate.WE_ANSWER:
            answers.answer(request, rulings, by=self.officer)
        elif story.fate is Fate.SLOW_POST:
            answers.record_reply(request, rulings, dated, by=self.officer)
        elif filing := request.filings.first():
            record_as_reply(filing, request, rulings, dated, by=self.officer)

"""Makes the drill's own servers and workers fail."""

import signal
import sqlite3
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import cycle
from math import inf

from django.conf import settings

from benchmarks.fault_drill.crew import Crew
from benchmarks.fault_drill.plan import AIMED, FOLDERS, Day, Fault, Plan
from benchmarks.installation import Installation

OUTAGE_S = 1.5
# Just over the 60 s and 30 s after which a wait for SQLite and for most of SMTP's answers ends.
# A talkative server never stops.
LONG_WAITS_S = {Fault.DATABASE_UNDER_SENDER: 63, Fault.STALL: 35, Fault.IMAP_TALKATIVE: inf}


class Faults:
    def __init__(self, plan: Plan, servers: Installation, crew: Crew, tally: Counter[str]) -> None:
        self.random, self.servers, self.crew, self.tally = plan.random, servers, crew, tally
        self._long_waits = dict(LONG_WAITS_S) if plan.has_long_waits else {}
        # PostgreSQL's fast shutdown, and its immediate one, from which it recovers as from a crash.
        self._shutdowns = cycle([signal.SIGQUIT, signal.SIGINT])
        # These wait for a message to be accepted, if need be until a later day.
        self._traps: list[Fault] = []
        self._is_armed, self._springing = False, threading.Lock()
        servers.smtp.on_acceptance = self._spring_trap
        self._timers: list[threading.Timer] = []
        self._outage = threading.Lock()

    @contextmanager
    def of_the_mail(self, day: Day) -> Iterator[None]:
        smtp, imap = self.servers.smtp, self.servers.imap
        self.tally.update(filter(None, (day.smtp, day.imap)))
        smtp.delay = 0.5 if day.smtp is Fault.SMTP_SLOW else 0
        imap.delay = 0.1 if day.imap is Fault.IMAP_SLOW else 0
        imap.is_refusing = day.imap is Fault.IMAP_REFUSING
        imap.is_throttling = day.imap is Fault.IMAP_THROTTLING
        imap.is_talkative = day.imap is Fault.IMAP_TALKATIVE
        if answer := {Fault.SMTP_4XX: "451 Not now", Fault.SMTP_5XX: "554 5.6.0 No"}.get(day.smtp):
            if self.random.random() < 0.5:
                smtp.refuse(answer=answer)
            else:
                smtp.data_answer = answer
        down = [smtp] * (day.smtp is Fault.SMTP_DOWN) + [imap] * (day.imap is Fault.IMAP_DOWN)
        for server in down:
            server.stop()
        yield
        for server in down:
            server.start()
        smtp.behave()
        imap.behave()

    def patience_with_imap_s(self) -> float | None:
        """None for Borderdesk's own, which only one round can afford to wait out."""
        if not self.servers.imap.is_talkative or self._long_waits.pop(Fault.IMAP_TALKATIVE, None):
            return None
        return OUTAGE_S

    @contextmanager
    def during_sweeps(self, blows: Sequence[Fault], within_s: float) -> Iterator[None]:
        """When this ends, every blow has fallen and the database is back."""
        self._traps += [each for each in blows if each in AIMED]
        self._is_armed = bool(blows)
        for blow in blows:
            victim, share = self.random.choice(self.crew.sweepers), self.random.random()
            if blow not in AIMED:
                self._after(share * within_s, self._strike, blow, victim.name)
        try:
            yield
        finally:
            with self._springing:
                self._is_armed = False
            while self._timers:
                self._timers.pop(0).join()

    def _spring_trap(self, sender: str) -> None:
        with self._springing:
            if self._is_armed and self._traps and not self._outage.locked():
                self._strike(self._traps.pop(0), sender)

    def _strike(self, blow: Fault, worker: str) -> None:
        if blow in (Fault.KILL, Fault.KILL_SENDER):
            for each in self.crew.sweepers:
                if each.name == worker:
                    each.kill()
        elif blow is Fault.STALL:
            self.servers.smtp.stall_s = self._long_waits.pop(blow, OUTAGE_S)
        elif blow is Fault.MOVE:
            self.servers.imap.move(*self.random.sample(FOLDERS, 2))
        elif blow is Fault.QUEUE:
            if not self.servers.redis:
                return
            self.servers.redis.flush()
            self.crew.beat.kill()
        elif self._outage.acquire(blocking=False):
            self._take_database_away(self._long_waits.pop(blow, OUTAGE_S))
        else:
            return
        self.tally[blow] += 1

    def _take_database_away(self, lasting_s: float) -> None:
        if postgres := self.servers.postgres:
            postgres.stop_signal = next(self._shutdowns)
            postgres.stop()
            bring_back = postgres.start
        else:
            path = settings.DATABASES["default"]["NAME"]
            holder = sqlite3.connect(path, timeout=60, check_same_thread=False)
            holder.execute("BEGIN EXCLUSIVE")
            bring_back = holder.close

        def end() -> None:
            bring_back()
            self._outage.release()

        self._after(lasting_s, end)

    def _after(self, seconds: float, act: Callable[..., None], *arguments: object) -> None:
        timer = threading.Timer(seconds, act, arguments)
        timer.start()
        self._timers.append(timer)
